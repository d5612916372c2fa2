"""Exact checks on the lists of one-face graphs."""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial

from strebel.graphs.diagrams import Diagrams, graph_of
from strebel.graphs.kontsevich import psi_volume
from strebel.support.tables import Row

# Bacher and Vdovina, Discrete Mathematics 246 (2002) 13, as in the paper's table 1.
PUBLISHED_COUNTS = {1: 1, 2: 9, 3: 1726, 4: 1349005, 5: 2169056374}


def graph_counts(graphs: Sequence[Diagrams]) -> list[Row]:
    """`graphs` holds the lists from genus 1 up. Higher counts are quoted, and test nothing."""
    rows = []
    for genus, published in PUBLISHED_COUNTS.items():
        enumerated = genus <= len(graphs)
        count = len(graphs[genus - 1]) if enumerated else published
        rows.append(
            {
                "method": "exact",
                "genus": genus,
                "edges": 6 * genus - 3,
                "vertices": 4 * genus - 2,
                "graphs": count,
                "source": "enumerated" if enumerated else "quoted",
                "published": published,
                "relative_difference": abs(count / published - 1) if enumerated else None,
                "in_summary": enumerated,
            }
        )
    return rows


def kontsevich_volumes(graphs: Sequence[Diagrams]) -> list[Row]:
    """⟨τ_{3g−2}⟩ summed over the cells, against Witten's 1/(24^g g!)."""
    rows = []
    for genus, diagrams in enumerate(graphs, start=1):
        volume = psi_volume(map(graph_of, diagrams))
        exact = Fraction(1, 24**genus * factorial(genus))
        rows.append(
            {
                "method": "exact",
                "genus": genus,
                "cells": len(diagrams),
                "numerical": volume,
                "analytic": exact,
                "relative_difference": float(abs(volume / exact - 1)),
                "in_summary": True,
            }
        )
    return rows
