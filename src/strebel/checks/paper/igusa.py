"""Ghost correlators and the string integrand against Igusa's forms, at genus 2 and 3."""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

import numpy as np

from strebel.checks.rows import Family, sides, surface_columns
from strebel.fields.free.ghosts import bc_correlator
from strebel.fields.free.integrand import log_integrand
from strebel.fields.free.mumford import igusa_correlator, period_matrix_integrand
from strebel.support.tables import Row
from strebel.surfaces.surface import Surface


def igusa_form(paper: Family, spectral: Family, points: list[list[float]]) -> list[Row]:
    """|⟨b…b⟩|² against |det S|² over |χ₁₀|² or |χ₁₈| (paper, sections 5.5 and 5.6)."""
    z = np.array(points) @ [1, 1j]

    def squares(surface: Surface) -> tuple[float, float]:
        return abs(bc_correlator(surface, z)) ** 2, igusa_correlator(surface, z) ** 2

    return ratios_to_last(_edge_column(s) | sides(*squares(s)) for (s,) in [*paper, *spectral])


def measure_along_family(paper: Family, spectral: Family) -> list[Row]:
    """The integrand along one family, with no ratio taken to cancel the lattice's errors."""
    return [
        _edge_column(surface) | sides(*_integrands(surface)) for (surface,) in [*paper, *spectral]
    ]


def ratios_to_last(table: Iterable[Row]) -> list[Row]:
    """Divide both sides of each method's rows by those of its last (paper, section 5.5)."""
    rows = []
    for method, group in groupby(table, key=itemgetter("method")):
        series = list(group)
        for row in series:
            ratios = (
                float(row[side]) / float(series[-1][side]) for side in ("numerical", "analytic")
            )
            where = {"method": method, "edge": row["edge"]}
            rows.append(where | sides(*ratios, in_summary=row is not series[-1]))
    return rows


def absolute_measure(spectral: Family) -> list[Row]:
    """The integrand with its constant, and no ratio taken."""
    return [surface_columns(surface) | sides(*_integrands(surface)) for (surface,) in spectral]


def _integrands(surface: Surface) -> tuple[float, float]:
    return np.exp(log_integrand(surface)), period_matrix_integrand(surface)


def _edge_column(surface: Surface) -> Row:
    return {"method": surface.method, "edge": round(surface.lengths[0])}
