"""The surfaces that a user's function sees. Ω is known already; the rest is solved on use."""

from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from strebel.fields.free.boson import log_partition_function
from strebel.graphs.homology import symplectic_basis
from strebel.moduli.cusps.points import Points
from strebel.special.siegel import log_det_y
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.disks import Disks
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.spectral.nodes import Resolution, TaperedNodes, place_nodes


class NotContinuedError(Exception):
    """A function asked, past the depth cut, for something that is known only at the cut."""


class SampledSurface(SpectralSurface):
    """The surface of one point, as far as the depth cut."""

    def __init__(self, points: Points, row: int, tolerance: float) -> None:
        batch, graph = points.at_cut, points.at_cut.graphs[row]
        cycles = points.cusps.bases.get(row, symplectic_basis(graph))
        vars(self).update(
            disks=Disks(graph, batch.lengths[row] / batch.lengths[row].max(), cycles),
            period_matrix=batch.period_matrices[row].copy(),
            log_separations=batch.log_separations[row].copy(),
            error_estimate=tolerance,
            tolerance=min(tolerance, 1e-3),
        )

    @cached_property
    def nodes(self) -> TaperedNodes:
        return place_nodes(self.disks, Resolution.for_periods(self.tolerance))

    @cached_property
    def charges(self) -> ComplexArray:
        return self.periods.charges


class ContinuedSurface(SampledSurface):
    """Ω, the separations, log Z and the lengths are continued.

    The necks are α cycles, so the one-forms and the Abel map on a disk have reached their limits.
    """

    def __init__(self, points: Points, row: int, tolerance: float) -> None:
        super().__init__(points, row, tolerance)
        self._point, cusps = (points, row, tolerance), points.cusps
        self._log_lengths = points.log_lengths[row]
        self._separations_known = len(self.graph.faces) == 1 or not cusps.handle_modulus[row]
        self._separations = vars(self).pop("log_separations") + cusps.separation_growth[row]
        vars(self)["period_matrix"] = self.period_matrix + 1j * cusps.y_growth[row]

    @cached_property
    def at_cut(self) -> SampledSurface:
        return SampledSurface(*self._point)

    @property
    def log_z_growth(self) -> float:
        points, row, _ = self._point
        y_growth = log_det_y(self.period_matrix) - log_det_y(self.at_cut.period_matrix)
        return points.cusps.log_z_growth[row] - y_growth / 2

    @property
    def lengths(self) -> RealArray:
        return np.exp(self._log_lengths)

    @property
    def log_separations(self) -> RealArray:
        return self._separations if self._separations_known else self.require_solved()

    @property
    def punctures(self) -> ComplexArray:
        return self.at_cut.punctures if len(self.graph.faces) == 1 else self.require_solved()

    def require_solved(self, *_: Any, **__: Any) -> NoReturn:
        raise NotContinuedError

    theta = riemann_constant = property(require_solved)
    period_derivatives = require_solved


@log_partition_function.register
def _continued_log_z(surface: ContinuedSurface) -> float:
    return float(log_partition_function(surface.at_cut) + surface.log_z_growth)
