"""Surfaces solved by the paper's method: f(z) = P(z)/∏(1 − z/z_i)^(1−2/v) on L sites."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import expit, log_expit

from strebel.graphs.homology import chord_classes
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import verdict, warn_inaccurate
from strebel.surfaces.disks import DiskPoints, Disks
from strebel.surfaces.lattice.matching import Matching
from strebel.surfaces.lattice.sites import lattice_sites
from strebel.surfaces.spectral.charged_surface import solve_spectral
from strebel.surfaces.surface import Surface

_POINTS = 32  # evaluated at a time, so that their powers stay in the cache
_HEAD = 128  # past this power, most nodes of the radial rule add nothing
_ALLOWED = 3e-3  # twice the largest error that the paper reports


@dataclass(frozen=True, eq=False, repr=False)
class LatticeSurface(Surface):
    """`coefficients` holds the polynomial P of each α-normalised one-form: shape (L/2, g)."""

    method = "paper"
    coefficients: ComplexArray

    def period_derivatives(self) -> ComplexArray:
        return self._compared("∂Ω/∂ℓ", self.length_derivatives(), self.twin.period_derivatives())

    @cached_property
    def twin(self) -> Surface:
        return solve_spectral(self.disks, 1e-7)

    def audited(self, name: str, quantity: Callable[[Surface], ComplexArray]) -> ComplexArray:
        return self._compared(name, quantity(self), quantity(self.twin))

    def checked_quotient(
        self, name: str, evaluate: Callable[[Surface, int], tuple[ComplexArray, float]]
    ) -> ComplexArray:
        with np.errstate(all="ignore"):
            logs = evaluate(self, 0)[0]
        truth = self.twin.checked_quotient(name, evaluate)
        warn_if_unresolved(name, np.abs(logs.real - truth.real).max(initial=0))
        return logs

    def _compared(self, name: str, values: ComplexArray, truth: ComplexArray) -> ComplexArray:
        if truth.any():
            warn_if_unresolved(name, np.abs(values - truth).max() / max(np.abs(truth).max(), 1e-9))
        return values

    def length_derivatives(self) -> ComplexArray:
        """Central differences, moving one site at a time between an edge and the longest."""
        along = np.array(
            [(up.period_matrix - down.period_matrix) / 2 for up, down in self._neighbours]
        )
        longest = int(self.lengths.argmax())
        along = np.insert(along, longest, 0, axis=0)
        return along - np.tensordot(self.lengths, along, 1) / self.lengths.sum()

    @cached_property
    def _neighbours(self) -> list[tuple["LatticeSurface", "LatticeSurface"]]:
        """For each edge but the longest, the surfaces with one site more and one fewer on it."""
        if self.lengths.min() < 2:
            raise ValueError("derivatives on the lattice need at least 2 sites on every edge")
        return [
            (
                solve_lattice(replace(self.disks, lengths=self.lengths + move)),
                solve_lattice(replace(self.disks, lengths=self.lengths - move)),
            )
            for move in self.disks.moves
        ]

    def forms_at(self, points: DiskPoints) -> ComplexArray:
        z = self.disks.coordinates(points)
        return _polynomials(z, self.coefficients) * _prefactor(self.disks, z, np.zeros(1))

    def abel_at(self, points: DiskPoints) -> ComplexArray:
        z = self.disks.coordinates(points)
        blocks = np.array_split(z, 1 + len(z) // _POINTS)
        return np.concatenate(
            [_abel_rows(self.disks, block) @ self.coefficients for block in blocks]
        )

    def puncture_series(self) -> ComplexArray:
        exponents, inverse = self.disks.corner_exponents, np.exp(-1j * self.disks.corner_angles)
        first, second = exponents @ inverse, exponents @ inverse**2
        product = [[1, 0, 0], [first, 1, 0], [(first**2 + second) / 2, first, 1]]
        return np.array(product) @ self.coefficients[:3]

    def puncture_derivatives(self) -> ComplexArray:
        return np.array(
            [(up.coefficients[0] - down.coefficients[0]) / 2 for up, down in self._neighbours]
        )

    def corner_limits(self) -> ComplexArray:
        corners = np.exp(1j * self.disks.corner_angles)
        factors = -np.expm1(-1j * self.disks.arcs)
        np.fill_diagonal(factors, 1)
        others = np.exp(-np.log(factors) @ self.disks.corner_exponents)
        return -(corners * others)[:, None] * _polynomials(corners, self.coefficients)

    @cached_property
    def corner_abel(self) -> ComplexArray:
        return self.abel_at(self.disks.points_near_vertices(1e-5)[0])


def warn_if_unresolved(name: str, error: float) -> None:
    """`error` is the distance from the spectral method's value."""
    if not error <= _ALLOWED:
        warn_inaccurate(
            f"{name} {verdict(error)}: the lattice does not resolve the seams; "
            "use more sites, or the spectral method"
        )


def solve_lattice(disks: Disks) -> LatticeSurface:
    sites, genus = lattice_sites(disks), disks.graph.genus
    midpoints = _abel_rows(disks, np.exp(1j * (disks.corner_angles + disks.segment_angles / 2)))
    first, second = np.array(disks.graph.edge_segments).T
    chord_rows = midpoints[second] - midpoints[first]
    alpha_rows, beta_rows = np.split(disks.cycles @ chord_rows, 2)
    coefficients = Matching(sites, disks.corner_exponents).kernel(alpha_rows)
    coefficients = coefficients @ np.linalg.inv(alpha_rows @ coefficients)
    omega = beta_rows @ coefficients
    # Nothing makes Ω symmetric, or the periods round the vertices vanish: both measure the error.
    expected = chord_classes(disks.graph, disks.cycles) @ np.vstack([np.eye(genus), omega])
    defect = max(np.abs(omega - omega.T).max(), np.abs(chord_rows @ coefficients - expected).max())
    return LatticeSurface(disks, (omega + omega.T) / 2, defect / np.abs(omega).max(), coefficients)


def _power_tables(z: ComplexArray, count: int) -> tuple[ComplexArray, ComplexArray]:
    """Return two short rows for each z, whose outer product holds z⁰…z^(count−1)."""
    width = int(np.sqrt(count)) + 1
    return np.vander(z**width, width, increasing=True), np.vander(z, width, increasing=True)


def _polynomials(z: ComplexArray, coefficients: ComplexArray) -> ComplexArray:
    high, low = _power_tables(z, len(coefficients))
    width = low.shape[1]
    padded = np.pad(coefficients, ((0, width**2 - len(coefficients)), (0, 0)))
    inner = (high @ padded.reshape(width, -1)).reshape(len(z), width, coefficients.shape[1])
    return np.einsum("zn,zng->zg", low, inner)


def _prefactor(disks: Disks, z: ComplexArray, shortfalls: RealArray) -> ComplexArray:
    """Return ∏(1 − z/z_i)^(2/v−1) at z·(1 − shortfall): shape (points, shortfalls)."""
    turned = np.outer(np.exp(-1j * disks.corner_angles), z)[..., None]
    x, y = 1 - turned.real + turned.real * shortfalls, turned.imag * (shortfalls - 1)
    # In the disk x ≥ 0, and arctan takes half the time of arctan2.
    parts = np.log(x * x + y * y) / 2, np.arctan(y / np.maximum(x, 1e-300))
    sizes, phases = (np.tensordot(disks.corner_exponents, part, 1) for part in parts)
    return np.exp(-sizes - 1j * phases)


def _abel_rows(disks: Disks, z: ComplexArray) -> ComplexArray:
    """Return ∫₀^z w^n × prefactor dw for every power n, by the tanh-sinh rule."""
    count = int(disks.lengths.sum())
    shortfalls, decay = _tanh_sinh_rule(count)
    prefactor = np.ascontiguousarray(_prefactor(disks, z, shortfalls).T).view(float)
    outer = np.count_nonzero(shortfalls > 0.3)  # the first node at which t^_HEAD may exceed 1e-20
    high, low = (table.T for table in _power_tables(z, count))
    rows = np.zeros((len(high), len(low), len(z)), dtype=complex)
    radial = rows.reshape(len(high) * len(low), len(z))[:count].view(float)
    np.matmul(decay[:_HEAD], prefactor, out=radial[:_HEAD])
    np.matmul(decay[_HEAD:, outer:], prefactor[outer:], out=radial[_HEAD:])
    rows *= np.ascontiguousarray(z * high)[:, None]
    rows *= np.ascontiguousarray(low)
    return radial.view(complex).T


@lru_cache(maxsize=2)
def _tanh_sinh_rule(count: int) -> tuple[RealArray, RealArray]:
    """Return 1 − t at the nodes t in (0, 1), and a row of weights × tⁿ for each power n."""
    step = 0.06
    x = np.arange(-3, 3.3, step)
    stretched = np.pi * np.sinh(x)
    shortfalls = expit(-stretched)
    weights = step * np.pi * np.cosh(x) * shortfalls * (1 - shortfalls)
    decay = np.exp(np.maximum(np.outer(np.arange(count), log_expit(stretched)), -200))
    return shortfalls, decay * weights
