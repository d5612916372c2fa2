"""Surfaces solved by the spectral method."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from strebel.special.power_series import exponential
from strebel.special.prime_form import PrimeForm, SpherePrimeForm
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.errors import verdict, warn_inaccurate
from strebel.surfaces.disks import DiskPoints, Disks
from strebel.surfaces.spectral.drowned_edges import Slopes, continued_slopes, noise_in
from strebel.surfaces.spectral.energy import energy_factor, minimise, solve_energy
from strebel.surfaces.spectral.nodes import Nodes, Resolution, TaperedNodes, place_nodes
from strebel.surfaces.spectral.periods import (
    Periods,
    changed_basis,
    solve_periods,
    sphere_logarithms,
    sphere_positions,
    transport,
)
from strebel.surfaces.spectral.potentials import cauchy_sums, logarithmic_sums
from strebel.surfaces.spectral.quadratic import QuadraticDifferentials, quadratic_differentials
from strebel.surfaces.spectral.variation import log_length_derivatives
from strebel.surfaces.surface import RADIAL_STEPS, Surface

_LOOSEST = 1e-3
_TIGHTEST = 1e-14
_REFINEMENTS = 2


@dataclass(frozen=True, eq=False, repr=False)
class SpectralSurface(Surface):
    """Ω and its derivatives come from `charges`. Point values need finer nodes, solved on use."""

    method = "spectral"
    tolerance: float
    nodes: TaperedNodes
    charges: ComplexArray

    @cached_property
    def periods(self) -> Periods:
        return solve_periods(self.nodes)

    @cached_property
    def log_separations(self) -> RealArray:
        return self.periods.log_separations if len(self.graph.faces) > 1 else np.zeros((1, 1))

    @cached_property
    def punctures(self) -> ComplexArray:
        if self.genus == 0:
            return sphere_positions(sphere_logarithms(self.nodes, self.periods))
        return transport(self.nodes) @ self.charges

    def period_derivatives(self) -> ComplexArray:
        shares = self.disks.scaled_lengths

        def shortfall(slopes: ComplexArray, errors: RealArray) -> float:
            sizes = np.maximum(np.abs(slopes).max(axis=(1, 2), initial=0), shares / np.pi)
            return float((errors / sizes).max())

        allowed = max(1e-7, 30 * self.error_estimate)
        slopes, errors = self.log_length_slopes
        if shortfall(slopes, errors) > allowed:
            slopes, errors = continued_slopes(
                self.disks, lambda d: solve_spectral(d, 1e-13).log_length_slopes
            )
            if (error := shortfall(slopes, errors)) > max(1e-4, allowed):
                warn_inaccurate(
                    f"∂Ω/∂ℓ on the shortest edges {verdict(error)}: their charges are lost to "
                    "rounding; ℓ ∂Ω/∂ℓ is still accurate, relative to Ω"
                )
        return slopes / self.lengths[:, None, None]

    @cached_property
    def log_length_slopes(self) -> Slopes:
        slopes = log_length_derivatives(self.nodes, self.charges)
        return slopes, noise_in(slopes, self.error_estimate)

    @cached_property
    def twin(self) -> "SpectralSurface":
        return solve_spectral(self.disks, max(self.tolerance, 30 * _TIGHTEST) / 7)

    def forms_at(self, points: DiskPoints) -> ComplexArray:
        if (
            self.genus
            and (np.abs(points.offset) < 1e-7 * self.disks.corner_scales[points.corner]).any()
        ):
            warn_inaccurate("one-forms diverge at a vertex, and lose digits within 1e-7 of it")
        return cauchy_sums(self._fine_nodes, self._fine_charges, points) / (2j * np.pi)

    def abel_at(self, points: DiskPoints) -> ComplexArray:
        local = logarithmic_sums(self._fine_nodes, self._fine_charges, points) / (-2j * np.pi)
        if self.genus and len(self.graph.faces) > 1:
            return local + self.punctures[self.disks.corner_faces[points.corner]]
        return local

    def continued_prime_form(self, z: ComplexArray, face: int = 0) -> PrimeForm | SpherePrimeForm:
        if self.genus:
            return super().continued_prime_form(z, face)
        # The sphere's coordinate x = z + … is the exponential of a form with two simple poles.
        ends, z = self.disks.locate(z, face), np.outer(z, RADIAL_STEPS)
        residues = self._fine_periods.residue_charges
        charges = (residues[:, [face]] - residues[:, [face - 1]]).astype(complex)
        points = self.disks.locate(z, face)
        log_stretch = -2 * logarithmic_sums(self._fine_nodes, charges, points).reshape(z.shape)
        slope = 1 + 2 * z * cauchy_sums(self._fine_nodes, charges, points).reshape(z.shape)
        log_slope = np.log(np.abs(slope)) + 1j * np.unwrap(np.angle(slope))
        return SpherePrimeForm(
            (z * np.exp(log_stretch))[:, -1],
            (log_stretch + log_slope)[:, -1],
            partial(self.disks.close_differences, ends),
        )

    def puncture_series(self) -> ComplexArray:
        return fourier_rows(self._fine_nodes, np.arange(1, 4)) @ self._fine_charges

    def disk_series(self, order: int) -> ComplexArray:
        """On a sphere, (z − z_a)/(z − z_b) is the exponential of a form with those two poles."""
        n, places, rows = np.arange(1, order + 1), np.ravel(self.punctures), []
        for face, place in enumerate(places):
            integrals = fourier_rows(self._fine_nodes, n, face) / n[:, None]
            if self.genus:
                rows.append([place, *integrals @ self._fine_charges[:, 0]])
                continue
            a, b, factor = {0: (1, 2, -1), 2: (1, 0, -1)}.get(face, (0, 2, place))
            residues = self._fine_periods.residue_charges
            logs = np.append(0, 4j * np.pi * integrals @ (residues[:, a] - residues[:, b]))
            rows.append([0 if face == 2 else place, *factor * exponential(logs)[1:]])
        return np.array(rows)

    def pole_forms_at_punctures(self) -> ComplexArray:
        """On a sphere: entry (k, j) is dz/(z − z_j) − dz/(z − z₀) at puncture k, up to a phase."""
        modes = [
            fourier_rows(self._fine_nodes, np.ones(1, int), k)[0]
            for k in range(len(self.graph.faces))
        ]
        return 4 * np.pi * np.array(modes) @ self._fine_periods.residue_charges

    def puncture_derivatives(self) -> ComplexArray:
        """Central differences. The nodes ride on their edges, so their error varies smoothly."""

        def forms(lengths: RealArray) -> ComplexArray:
            nodes = replace(self.nodes, disks=replace(self.disks, lengths=lengths))
            return fourier_rows(nodes, np.array([1]))[0] @ solve_periods(nodes).charges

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
        nodes = self._fine_nodes
        factor, constraints = energy_factor(nodes), self.disks.constraints[nodes.edge]
        mode = fourier_rows(self._fine_nodes, np.array([1]))[0]
        response = solve_energy(factor, np.column_stack([mode.real, mode.imag])) @ [1, 1j]
        response -= minimise(factor, constraints)[0] @ (constraints.T @ response)
        return 2 * np.pi * mode @ response, 2 * np.pi * (mode.conj() @ response).real

    def in_basis(self, change: IntArray) -> "SpectralSurface":
        """Return the same surface with the cycles change·(α, β), for a symplectic `change`."""
        omega, normalise = changed_basis(self.period_matrix, change)
        disks = replace(self.disks, cycles=change @ self.disks.cycles)
        return replace(
            self,
            disks=disks,
            period_matrix=omega,
            nodes=replace(self.nodes, disks=disks),
            charges=self.charges @ normalise,
        )

    @cached_property
    def _fine_nodes(self) -> TaperedNodes:
        return place_nodes(self.disks, Resolution.for_fields(self.tolerance))

    @cached_property
    def _fine_periods(self) -> Periods:
        return solve_periods(self._fine_nodes)

    @property
    def _fine_charges(self) -> ComplexArray:
        return self._fine_periods.charges


def solve_spectral(disks: Disks, tolerance: float) -> SpectralSurface:
    """Refine until the measured defect meets the tolerance, or rounding stops it."""
    aim = working = min(max(tolerance, _TIGHTEST), _LOOSEST)
    for _ in range(1 + _REFINEMENTS):
        nodes = place_nodes(disks, Resolution.for_periods(aim))
        periods = solve_periods(nodes)
        defect = periods.defect
        if len(disks.graph.faces) > 1:
            # The punctures obey no identity that is as telling as Ω's, so they are solved twice.
            coarse, nodes = (nodes, periods), place_nodes(disks, Resolution.for_periods(aim / 100))
            periods = solve_periods(nodes)
            defect = max(periods.defect, _puncture_difference(coarse, (nodes, periods)))
        # The defect can be small by chance, so the design error of the nodes is a floor.
        estimate = max(defect, aim / 2, _TIGHTEST / 2)
        if defect <= working or aim < _TIGHTEST:
            break
        aim *= working / (3 * defect)
    surface = SpectralSurface(disks, periods.omega, estimate, working, nodes, periods.charges)
    vars(surface)["periods"] = periods  # spares the cached property a second solve
    return surface


def _puncture_difference(*solves: tuple[Nodes, Periods]) -> float:
    """Compare the separations and the places, each relative to the larger of 1 and its size."""
    first, second = (
        np.hstack(
            [
                transport(nodes) @ periods.charges
                if periods.omega.size
                else sphere_logarithms(nodes, periods),
                periods.log_separations,
            ]
        )
        for nodes, periods in solves
    )
    return float(np.abs(first - second).max() / max(1, np.abs(second).max()))


def fourier_rows(nodes: Nodes, orders: IntArray, face: int = 0) -> ComplexArray:
    """Return (z_j^−m − z′_j^−m)/2πi for each order m, counting only the sides on one disk."""
    corner = nodes.disks.face_corners[face].start
    phases = np.exp(-1j * orders[:, None, None] * nodes.separations[corner])
    phases *= nodes.disks.same_face[corner, nodes.corners]
    return (phases[:, 0] - phases[:, 1]) / (2j * np.pi)
