"""An integral over moduli space, and its integrand at points of the cells."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.cusps.depth_cut import cut_lengths, log_lengths
from strebel.moduli.cusps.points import Points
from strebel.moduli.measures import Measure
from strebel.moduli.sampled_surface import ContinuedSurface, NotContinuedError, SampledSurface
from strebel.support.arrays import BoolArray, ComplexArray, IntArray, RealArray, complex_array
from strebel.support.errors import require_integer
from strebel.surfaces.solve import checked_tolerance
from strebel.surfaces.spectral.batch import Batch, solve_batch
from strebel.surfaces.spectral.matched import Pattern
from strebel.surfaces.surface import Surface

_BATCH = 256
_SHORTEST = -230.0  # the logarithm of a length at which products of two chords still exist


class Terms(NamedTuple):
    """The integrand is weights × exp(log_scales). A weight is NaN where the solver failed."""

    period_matrices: ComplexArray
    log_separations: RealArray
    weights: RealArray
    log_scales: RealArray
    frozen: BoolArray  # the function saw the surface at the cut, and not the true one


@dataclass(frozen=True)
class Problem:
    """∫ function × measure."""

    genus: int
    faces: int
    measure: Measure
    tolerance: float
    function: Callable[[Surface], float] | None = None
    deepening: float = 1.0  # of the measure's cut

    def __post_init__(self) -> None:
        genus = require_integer("genus", self.genus, 0)
        self.measure.check(genus, require_integer("the number of faces", self.faces, 1))
        checked_tolerance(self.tolerance)

    def __str__(self) -> str:
        return f"{self.measure} on M({self.genus}, {self.faces})"

    @property
    def depth(self) -> float:
        return self.deepening * self.measure.depth

    def refined(self) -> "Problem":
        """The same integral on finer nodes and with a deeper cut, to measure what those cost."""
        finer = 10 if self.measure.needs_determinants else 100
        measure, tolerance = self.measure.refined(), self.tolerance / finer
        return replace(self, measure=measure, tolerance=tolerance, deepening=1.5 * self.deepening)

    def terms(self, graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray) -> Terms:
        batches = (slice(start, start + _BATCH) for start in range(0, len(graphs), _BATCH))
        parts = [self._terms(self.points(graphs[b], orders[b], gaps[b])) for b in batches]
        return Terms(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    @property
    def pattern(self) -> Pattern:
        rule = Pattern.for_determinants if self.measure.needs_determinants else Pattern.for_periods
        return rule(max(self.tolerance, 1e-13))

    def points(self, graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray) -> Points:
        solved, cusps = cut_lengths(graphs, orders, gaps, self.depth)
        batch = self.solve(graphs, solved, cusps.bases)
        return Points(batch, cusps, log_lengths(orders, gaps), self.pattern)

    def solve(
        self, graphs: list[RibbonGraph], logs: RealArray, bases: dict[int, IntArray]
    ) -> Batch:
        lengths = np.exp(np.maximum(logs, _SHORTEST))
        wanted = {
            "determinants": self.measure.needs_determinants,
            "slopes": self.measure.needs_slopes,
        }
        return solve_batch(graphs, lengths, self.pattern, bases, **wanted)

    def _terms(self, points: Points) -> Terms:
        weights, log_scales = self.measure.density(points)
        weights = weights * points.at_cut.solved
        frozen = np.zeros(len(weights), dtype=bool)
        for row in np.flatnonzero(np.isfinite(weights)).tolist() if self.function else ():
            value, frozen[row] = self._value(points, row)
            weights[row] *= value
        if weights[self.measure.diverges(points) & np.isfinite(weights)].any():
            raise ValueError(
                f"the {self.measure.name} measure diverges in the cusps; return 0 there to cut them"
            )
        if frozen.any():
            # A measure that grows along a neck is held with the function, and falls as 1/gap².
            held = points.cusps._replace(separating_modulus=np.zeros(len(weights)))
            at_cut = self.measure.density(points._replace(cusps=held))[1]
            tail = 2 * np.log1p(points.cusps.excess / self.depth)
            log_scales = np.where(frozen & (at_cut < log_scales), at_cut - tail, log_scales)
        return Terms(points.period_matrices, points.log_separations, weights, log_scales, frozen)

    def _value(self, points: Points, row: int) -> tuple[float, bool]:
        assert self.function is not None
        past_cut = bool(points.cusps.excess[row])
        if past_cut:
            try:
                return _real(self.function(ContinuedSurface(points, row, self.tolerance))), False
            except NotContinuedError:
                pass
        return _real(self.function(SampledSurface(points, row, self.tolerance))), past_cut


def _real(value: object) -> float:
    if isinstance(value, float | int | np.bool_):
        return float(value)
    try:
        number = complex_array("", value)
    except ValueError:
        number = np.zeros(0, dtype=complex)
    if number.size != 1 or number.imag.any() or isinstance(value, str):
        raise ValueError(f"the function must return one real number, but returned {value!r}")
    return float(number.real.item())
