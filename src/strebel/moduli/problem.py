"""An integral over moduli space, and its integrand at one point of a cell.

A point is a graph, the order of its edges from shortest to longest, and the *gaps* between the
logarithms of consecutive lengths.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from strebel.arrays import ComplexArray, IntArray, RealArray
from strebel.errors import require_integer
from strebel.graphs.ribbon import RibbonGraph
from strebel.limits import MAX_GENUS, MAX_THETA_GENUS
from strebel.moduli.cusps import lengthen_necks, neck_growth, with_necks_as_alpha_cycles
from strebel.moduli.measures import DENSITIES
from strebel.special.siegel import log_det_y
from strebel.surfaces.disks import glue
from strebel.surfaces.solve import checked_tolerance
from strebel.surfaces.spectral.solver import solve_spectral
from strebel.surfaces.surface import Surface

_HIGHEST_GENUS = {"siegel": 3, "kontsevich": MAX_GENUS, "string": MAX_THETA_GENUS}


class Term(NamedTuple):
    """`weight` is the density times the function. It is NaN where the solver failed."""

    period_matrix: ComplexArray
    weight: float


@dataclass(frozen=True)
class Problem:
    """∫ function × measure. Gaps are solved up to `depth`, and continued beyond it."""

    genus: int
    measure: str
    tolerance: float
    function: Callable[[Surface], float] | None = None
    depth: float = 24.0

    def __post_init__(self) -> None:
        if self.measure not in DENSITIES:
            raise ValueError(f"measure must be one of {', '.join(DENSITIES)}, not {self.measure!r}")
        require_integer("genus", self.genus, 1)
        if self.genus > (highest := _HIGHEST_GENUS[self.measure]):
            raise ValueError(f"the {self.measure} measure stops at genus {highest}")
        checked_tolerance(self.tolerance)

    def refined(self) -> "Problem":
        """The same integral on finer nodes and with a deeper cut, to measure what those cost."""
        return replace(self, tolerance=self.tolerance / 100, depth=1.5 * self.depth)

    def term(self, graph: RibbonGraph, order: IntArray, gaps: RealArray) -> Term:
        excess = np.maximum(gaps - self.depth, 0)
        necks = {k: neck_growth(graph, order[: k + 1]) for k in np.flatnonzero(excess).tolist()}
        # Without a neck that carries a cycle, the integrand falls off exponentially.
        negligible = not all(growth.any() for growth in necks.values())
        try:
            lengths = np.exp(log_lengths(order, gaps - excess))
            at_cut = surface = solve_spectral(glue(graph, lengths), self.tolerance)
            if necks and not negligible:
                at_cut = with_necks_as_alpha_cycles(surface, np.sum(list(necks.values()), axis=0))
                growth = np.sum([excess[k] * necks[k] for k in necks], axis=0)
                surface = lengthen_necks(at_cut, growth)
        except ValueError:
            return Term(np.full((self.genus,) * 2, np.nan, dtype=complex), np.nan)
        omega = surface.period_matrix
        value = 1.0 if self.function is None else _real(self.function(surface))
        if value == 0 or negligible:
            return Term(omega, 0.0)
        if necks and self.measure == "string":
            raise ValueError("the string measure diverges in the cusps; return 0 there to cut them")
        density = DENSITIES[self.measure](at_cut)
        if necks and self.measure == "siegel":
            growth_of_y = log_det_y(omega) - log_det_y(at_cut.period_matrix)
            density *= np.exp(-(self.genus + 1) * growth_of_y)
        elif necks:
            density *= float(np.exp(-excess @ np.arange(1, len(order))))
        return Term(omega, density * value)


def log_lengths(order: IntArray, gaps: RealArray) -> RealArray:
    """Return log ℓ for each edge, with the longest at 0."""
    logs = np.zeros(len(order))
    logs[order[:-1]] = -np.cumsum(gaps[::-1])[::-1]
    return logs


def _real(value: object) -> float:
    number = np.asarray(value)
    if number.size != 1 or number.dtype.kind not in "biuf":
        raise ValueError(f"the function must return one real number, but returned {value!r}")
    return float(number.item())
