"""Surfaces solved by the spectral method."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from strebel.arrays import ComplexArray, IntArray, RealArray
from strebel.errors import warn_inaccurate
from strebel.surfaces.disks import DiskPoints, Disks
from strebel.surfaces.spectral.energy import energy_factor, minimise, solve_energy
from strebel.surfaces.spectral.nodes import Nodes, Resolution, place_nodes
from strebel.surfaces.spectral.periods import period_constraints, solve_periods
from strebel.surfaces.spectral.potentials import cauchy_sums, logarithmic_sums
from strebel.surfaces.spectral.quadratic import QuadraticDifferentials, quadratic_differentials
from strebel.surfaces.spectral.variation import log_length_derivatives
from strebel.surfaces.surface import Surface

_LOOSEST = 1e-3
_TIGHTEST = 1e-14
_REFINEMENTS = 2


@dataclass(frozen=True, eq=False, repr=False)
class SpectralSurface(Surface):
    """Ω and its derivatives come from `charges`. Point values need finer nodes, solved on use."""

    method = "spectral"
    tolerance: float
    nodes: Nodes
    charges: ComplexArray

    def period_derivatives(self) -> ComplexArray:
        return self.log_length_derivatives / self.lengths[:, None, None]

    @cached_property
    def log_length_derivatives(self) -> ComplexArray:
        return log_length_derivatives(self.nodes, self.charges)

    def forms_at(self, points: DiskPoints) -> ComplexArray:
        scales = self.disks.vertex_scales[np.array(self.graph.corner_vertices)[points.corner]]
        if (np.abs(points.offset) < 1e-7 * scales).any():
            warn_inaccurate("one-forms diverge at a vertex, and lose digits within 1e-7 of it")
        return cauchy_sums(self._fine_nodes, self._fine_charges, points) / (2j * np.pi)

    def abel_at(self, points: DiskPoints) -> ComplexArray:
        return logarithmic_sums(self._fine_nodes, self._fine_charges, points) / (-2j * np.pi)

    def puncture_series(self) -> ComplexArray:
        return _fourier_rows(self._fine_nodes, np.arange(1, 4)) @ self._fine_charges

    def puncture_derivatives(self) -> ComplexArray:
        """Central differences. The nodes ride on their edges, so their error varies smoothly."""

        def forms(lengths: RealArray) -> ComplexArray:
            nodes = replace(self.nodes, disks=replace(self.disks, lengths=lengths))
            return _fourier_rows(nodes, np.array([1]))[0] @ solve_periods(nodes).charges

        steps = [1e-5 * self.lengths[move.argmax()] * move for move in self.disks.moves]
        return np.array(
            [(forms(self.lengths + s) - forms(self.lengths - s)) / (2 * s.max()) for s in steps]
        )

    def corner_limits(self) -> ComplexArray:
        limits = []
        for fraction in np.array([1, 2]) * self.tolerance**0.25 / 2:
            points, depths = self.disks.points_near_vertices(fraction)
            factors = -self.disks.coordinates(points) * depths**self.disks.corner_exponents
            limits.append(factors[:, None] * self.forms_at(points))
        return (4 * limits[0] - limits[1]) / 3  # what survives the mean over a vertex is O(r²)

    @cached_property
    def corner_abel(self) -> ComplexArray:
        return self.abel_at(self.disks.points_near_vertices(np.sqrt(self.tolerance) / 10)[0])

    @cached_property
    def quadratic_differentials(self) -> QuadraticDifferentials:
        return quadratic_differentials(self._fine_nodes)

    def mode_covariances(self) -> tuple[complex, float]:
        """Return ⟨X₁X₁⟩ and ⟨X₁X₋₁⟩ of the boson on the circle, whose action is qᵀGq/4π."""
        factor, constraints = energy_factor(self._fine_nodes), period_constraints(self._fine_nodes)
        mode = _fourier_rows(self._fine_nodes, np.array([1]))[0]
        response = solve_energy(factor, np.column_stack([mode.real, mode.imag])) @ [1, 1j]
        response -= minimise(factor, constraints)[0] @ (constraints.T @ response)
        return 2 * np.pi * mode @ response, 2 * np.pi * (mode.conj() @ response).real

    def in_basis(self, change: IntArray) -> "SpectralSurface":
        """Return the same surface with the cycles change·(α, β), for a symplectic `change`."""
        periods = change.astype(complex) @ np.vstack([np.eye(self.genus), self.period_matrix])
        normalise = np.linalg.inv(periods[: self.genus])
        omega = periods[self.genus :] @ normalise
        disks = replace(self.disks, cycles=change @ self.disks.cycles)
        return replace(
            self,
            disks=disk,
            period_matrix=(omega + omega.T) / 2,
            nodes=replace(self.nodes, disks=disks),
            charges=self.charges @ normalise,
        )

    @cached_property
    def _fine_nodes(self) -> Nodes:
        return place_nodes(self.disks, Resolution.for_fields(self.tolerance))

    @cached_property
    def _fine_charges(self) -> ComplexArray:
        return solve_periods(self._fine_nodes).charges


def solve_spectral(disks: Disks, tolerance: float) -> SpectralSurface:
    """Refine until the measured defect meets the tolerance, or rounding stops it."""
    aim = working = min(max(tolerance, _TIGHTEST), _LOOSEST)
    for _ in range(1 + _REFINEMENTS):
        nodes = place_nodes(disks, Resolution.for_periods(aim))
        omega, defect, charges = solve_periods(nodes)
        # The defect can be small by chance, so the design error of the nodes is a floor.
        estimate = max(defect, aim / 2, _TIGHTEST / 2)
        if defect <= working or aim < _TIGHTEST:
            break
        aim *= working / (3 * defect)
    return SpectralSurface(disks, omega, estimate, working, nodes, charges)


def _fourier_rows(nodes: Nodes, orders: IntArray) -> ComplexArray:
    """Return (z_j^−m − z′_j^−m)/2πi for each order m."""
    phases = np.exp(-1j * orders[:, None, None] * nodes.separations[0])
    return (phases[:, 0] - phases[:, 1]) / (2j * np.pi)
