"""The surfaces that a user's function sees. Ω is known already; the rest is solved on use."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from strebel.fields.free.boson import log_partition_function
from strebel.graphs.homology import symplectic_basis
from strebel.moduli.cusps.points import Points
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.disks import Disks
from strebel.surfaces.spectral.charged_surface import SpectralSurface, solve_spectral
from strebel.surfaces.spectral.nodes import Resolution, TaperedNodes, place_nodes
from strebel.surfaces.surface import Surface

_SHORTEST = -120.0  # the logarithm of a length, down to which an invariant is solved


class NotContinuedError(Exception):
    """A function asked, past the depth cut, for something that is known only at the cut."""


class SampledSurface(SpectralSurface):
    """Adapts one row of a batch, as far as the depth cut, to the interface of a solved surface."""

    def __init__(self, points: Points, row: int, tolerance: float) -> None:
        self._points, self._row, self._tolerance = points, row, tolerance

    @cached_property
    def disks(self) -> Disks:
        graph, lengths = (
            self._points.at_cut.graphs[self._row],
            self._points.at_cut.lengths[self._row],
        )
        cycles = self._points.cusps.bases.get(self._row)
        return Disks(
            graph, lengths / lengths.max(), symplectic_basis(graph) if cycles is None else cycles
        )

    @cached_property
    def period_matrix(self) -> ComplexArray:
        return self._points.at_cut.period_matrices[self._row].copy()

    @cached_property
    def log_separations(self) -> RealArray:
        return self._points.at_cut.log_separations[self._row].copy()

    @property
    def error_estimate(self) -> float:
        return self._tolerance

    @property
    def tolerance(self) -> float:
        return min(self._tolerance, 1e-3)

    @cached_property
    def nodes(self) -> TaperedNodes:
        return place_nodes(self.disks, Resolution.for_periods(self.tolerance))

    @cached_property
    def charges(self) -> ComplexArray:
        return self.periods.charges


class ContinuedSurface(SampledSurface):
    """Ω, the separations, log Z, φ, δ and the lengths are continued.

    The necks are α cycles, so the one-forms and the Abel map on a disk have reached their limits.
    """

    @cached_property
    def at_cut(self) -> SampledSurface:
        return SampledSurface(self._points, self._row, self._tolerance)

    @cached_property
    def period_matrix(self) -> ComplexArray:
        return self._points.period_matrices[self._row].copy()

    @property
    def log_z_growth(self) -> float:
        points, row = self._points, self._row
        return points.cusps.log_z_growth[row] - points.log_det_y_growth[row] / 2

    @property
    def lengths(self) -> RealArray:
        return np.exp(self._points.log_lengths[self._row])

    @cached_property
    def log_separations(self) -> RealArray:
        if len(self.graph.faces) > 1 and self._points.cusps.handle_modulus[self._row]:
            self.require_solved()
        return self.at_cut.log_separations + self._points.cusps.separation_growth[self._row]

    @cached_property
    def punctures(self) -> ComplexArray:
        return self.at_cut.punctures if len(self.graph.faces) == 1 else self.require_solved()

    def continued(self, invariant: Callable[[Surface], float]) -> float:
        """Solve at the true lengths if doubles hold them, or else go on along a straight line."""
        start = np.log(self.disks.lengths)
        growth = self._points.log_lengths[self._row] - start

        def part_way(share: float) -> float:
            lengths = np.exp(start + share * growth)
            return invariant(solve_spectral(replace(self.disks, lengths=lengths), self.tolerance))

        shrinking = growth < 0
        reach = np.min((_SHORTEST - start[shrinking]) / growth[shrinking], initial=1)
        if reach == 1:
            return part_way(1)
        if reach * np.abs(growth).max() < -_SHORTEST / 4:
            self.require_solved()
        half, far = part_way(reach / 2), part_way(reach)
        return far + (far - half) * (1 - reach) / (reach / 2)

    def require_solved(self, *_: Any, **__: Any) -> NoReturn:
        raise NotContinuedError

    theta = riemann_constant = property(require_solved)
    period_derivatives = require_solved


@log_partition_function.register
def _continued_log_z(surface: ContinuedSurface) -> float:
    return float(log_partition_function(surface.at_cut) + surface.log_z_growth)
