"""An integral over moduli space, and its integrand at points of the cells."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.cusps.depth_cut import Cut, cut_lengths, log_lengths
from strebel.moduli.cusps.points import NARROWEST, Points
from strebel.moduli.measures import Measure
from strebel.moduli.sampled_surface import ContinuedSurface, NotContinuedError, SampledSurface
from strebel.montecarlo.terms import (
    Columns,
    Terms,
    as_row,
    by_rows,
    finite,
    join_rows,
    join_terms,
)
from strebel.support.arrays import BoolArray, IntArray, RealArray
from strebel.support.errors import require_integer
from strebel.surfaces.solve import checked_tolerance
from strebel.surfaces.spectral.batches.batch import Batch, solve_batch
from strebel.surfaces.spectral.node_pattern import Pattern
from strebel.surfaces.surface import Surface

_BATCH = 256
_SHORTEST = -230.0  # the logarithm of a length at which products of two chords still exist
_DEPTH = 24.0
_FINEST = 1e-13
_NARROWEST_SOLVED = 26.0  # −log|q| at which the rounding of Ω₁₂ equals the error of continuing it


@dataclass(frozen=True)
class Problem:
    """∫ function × measure."""

    genus: int
    faces: int
    measure: Measure
    tolerance: float
    function: Callable[[Surface], Any] | None = None
    depth: float = _DEPTH  # the gap past which surfaces are continued, and not solved

    def __post_init__(self) -> None:
        # Another library's integer would stay in the caches, as a key that equals Python's.
        object.__setattr__(self, "genus", require_integer("genus", self.genus, 0))
        object.__setattr__(self, "faces", require_integer("the number of faces", self.faces, 1))
        self.measure.check(self.genus, self.faces)
        object.__setattr__(self, "tolerance", checked_tolerance(self.tolerance))

    @property
    def key(self) -> str:
        return f"{self.measure.key} on M({self.genus}, {self.faces})"

    @property
    def cut(self) -> Cut:
        """Ω₁₂ ~ q has a noise of about tolerance², and is continued with an error of about 5√q."""
        digits = -np.log(min(self.tolerance, 1e-3))
        return Cut(self.depth, min(2 * digits + 3, _NARROWEST_SOLVED), min(digits, 12))

    def refined(self) -> "Problem":
        """The same integral on finer nodes and with a deeper cut, to measure what those cost."""
        finer = 10 if self.measure.needs_determinants else 100
        measure, tolerance = self.measure.refined(), self.tolerance / finer
        return replace(self, measure=measure, tolerance=tolerance, depth=1.5 * self.depth)

    def terms(self, graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray) -> Terms:
        batches = (slice(start, start + _BATCH) for start in range(0, len(graphs), _BATCH))
        return join_terms(
            [self._terms(self.points(graphs[b], orders[b], gaps[b])) for b in batches]
        )

    @property
    def pattern(self) -> Pattern:
        rule = Pattern.for_determinants if self.measure.needs_determinants else Pattern.for_periods
        return rule(max(self.tolerance, _FINEST))

    def points(self, graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray) -> Points:
        cut = self.cut
        solved, cusps = cut_lengths(graphs, orders, gaps, cut)
        batch = self.solve(graphs, solved, cusps.bases)
        # The nodes of a determinant are fine enough already.
        narrow = np.flatnonzero(cusps.solved_narrowing > cut.narrow).tolist()
        if narrow and not self.measure.needs_determinants:
            finer = replace(self, tolerance=min(self.tolerance, np.exp(-0.9 * cut.narrowest)))
            bases = dict(enumerate(cusps.bases[row] for row in narrow))
            batch.overwrite(narrow, finer.solve([graphs[i] for i in narrow], solved[narrow], bases))
        return Points(batch, cusps, log_lengths(orders, gaps), self.pattern, self.depth)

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
        weights, at_cut = by_rows(weights, points.at_cut.solved), np.zeros(len(weights), dtype=bool)
        if self.function:
            values, at_cut = self._values(points, np.isfinite(weights))
            weights = by_rows(values, weights)
        if finite(weights)[self.measure.diverges(points)].any():
            raise ValueError(
                f"the {self.measure.name} measure diverges in the cusps; return 0 there to cut them"
            )
        if at_cut.any():
            # A measure that grows along a neck is held with the function, and falls as 1/gap².
            held = points.cusps._replace(separating_modulus=np.zeros(len(weights)))
            scales = self.measure.density(replace(points, cusps=held))[1]
            tail = 2 * np.log1p(points.cusps.excess / self.depth)
            log_scales = np.where(at_cut & (scales < log_scales), scales - tail, log_scales)
        observed: Columns = {"period_matrices": points.period_matrices}
        if self.faces > 1:
            observed["log_separations"] = points.log_separations
        underflows = (points.cusps.narrowing > NARROWEST).any(axis=(1, 2)) & bool(self.function)
        return Terms(weights, log_scales, at_cut | underflows, observed)

    def _values(self, points: Points, solved: BoolArray) -> tuple[NDArray, BoolArray]:
        """Return the function's values, and where it had to make do with the surface at the cut."""
        assert self.function is not None
        values, at_cut = [], np.zeros(len(solved), dtype=bool)
        for row, past_cut in enumerate(points.cusps.excess > 0):
            kind = ContinuedSurface if past_cut else SampledSurface
            try:
                value = self.function(kind(points, row, self.tolerance)) if solved[row] else 0
            except NotContinuedError:
                value = self.function(SampledSurface(points, row, self.tolerance))
                at_cut[row] = True
            values.append(as_row(value))
        return join_rows(values), at_cut
