"""Kontsevich's two-form ψ on the cell of a one-face graph."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import factorial

import numpy as np

from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import IntArray


@lru_cache(maxsize=4096)
def kontsevich_form(graph: RibbonGraph) -> IntArray:
    """Return W with ψ(u, v) = uᵀWv, for changes u, v of the lengths at unit perimeter.

    ψ = Σ_{i<j} dx_i ∧ dx_j over the lengths x of the segments (Kontsevich 1992).
    """
    segments = np.arange(len(graph.word))
    incidence = np.eye(graph.edge_count, dtype=np.int64)[list(graph.segment_edges)]
    return incidence.T @ np.sign(segments - segments[:, None]) @ incidence


@lru_cache(maxsize=4096)
def cell_pfaffian(graph: RibbonGraph) -> int:
    """Return p with ψ^d/d! ∧ d(Σℓ) = p dℓ₁ ∧ … ∧ dℓ_E. Its sign orients the cell."""
    bordered = np.pad(kontsevich_form(graph), (0, 1))
    bordered[:-1, -1], bordered[-1, :-1] = 1, -1
    return _pfaffian(bordered)


def psi_volume(graphs: Iterable[RibbonGraph]) -> Fraction:
    """Return the integral of ψ^(3g−2) over the cells of these graphs.

    >>> psi_volume([RibbonGraph.from_word([1, 2, 3, 1, 2, 3])])
    Fraction(1, 24)
    """
    total = Fraction(0)
    for graph in graphs:
        dimension = graph.edge_count - 1
        simplex = Fraction(1, 2**dimension * factorial(dimension))  # the edges sum to 1/2
        density = factorial(dimension // 2) * abs(cell_pfaffian(graph))
        total += density * simplex / graph.automorphism_count
    return total


def _pfaffian(matrix: IntArray) -> int:
    """Eliminate two rows at a time, without fractions: every entry is a smaller Pfaffian."""
    rest = matrix.astype(object)
    sign, previous = 1, 1
    while len(rest):
        columns = np.flatnonzero(rest[0])
        if not len(columns):
            return 0
        if (column := columns[0]) != 1:
            rest[[1, column]] = rest[[column, 1]]
            rest[:, [1, column]] = rest[:, [column, 1]]
            sign = -sign
        pivot, update = rest[0, 1], np.outer(rest[1, 2:], rest[0, 2:])
        rest, previous = (pivot * rest[2:, 2:] + update - update.T) // previous, pivot
    return sign * previous
