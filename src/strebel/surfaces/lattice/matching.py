"""The paper's matching equations Ba = 0, solved with FFTs instead of a dense SVD."""

import numpy as np
from scipy import fft
from scipy.linalg import qr_multiply, solve_triangular

from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.lattice.sites import Sites

_RESIDUAL = 1e-12
_STEPS = 1500


class Matching:
    """(Ba)_k = z f(z) at site k plus the same at its partner, for f = prefactor × Σ a_n z^n."""

    def __init__(self, sites: Sites, exponents: RealArray) -> None:
        self._sites = sites
        count = sites.size
        angles = 2 * np.pi * (np.arange(count) + 0.5) / count
        log_factor = np.log(2 * np.sin(angles / 2)) + 0.5j * (angles - np.pi)  # log(1 − z)
        log_prefactor = -sum(
            exponent * np.roll(log_factor, corner)
            for corner, exponent in zip(sites.corners, exponents, strict=True)
        )
        self._weight = np.exp(1j * angles + log_prefactor)
        self._conjugate_weight = self._weight.conj()
        self._flattening = np.exp(-2 * log_prefactor.real).astype(complex)
        self._partner = np.empty(count, dtype=np.intp)
        self._partner[sites.first], self._partner[sites.second] = sites.second, sites.first

    def dense(self) -> ComplexArray:
        """Return B itself."""
        count = self._sites.size
        roots = np.exp(1j * np.pi * np.arange(2 * count) / count)
        first, second = (
            self._weight[k, None] * roots[np.outer(2 * k + 1, np.arange(count // 2)) % (2 * count)]
            for k in (self._sites.first, self._sites.second)
        )
        return first + second

    def kernel(self, pins: ComplexArray) -> ComplexArray:
        """Return the a that minimise |Ba| at fixed values of pins·a, one column for each pin.

        They span (B†B + pins†pins)⁻¹ pins†.
        """
        pins = pins * np.sqrt(self._sites.size) / np.linalg.norm(pins, axis=1, keepdims=True)
        solution = self._conjugate_gradients(pins)
        return self._least_squares(pins) if solution is None else solution

    def _least_squares(self, pins: ComplexArray) -> ComplexArray:
        """The slow way, for when many vertices lie within a few sites of each other."""
        matrix = np.vstack([self.dense(), pins])
        targets = np.eye(len(pins), len(matrix), len(matrix) - len(pins))
        rotated, triangle = qr_multiply(matrix, targets, overwrite_a=True)
        return solve_triangular(triangle, rotated.conj().T)

    def _conjugate_gradients(self, pins: ComplexArray) -> ComplexArray | None:
        def inner(a: ComplexArray, b: ComplexArray) -> RealArray:
            return np.vecdot(a, b).real[:, None]

        # The sites lie half a step past the roots of unity. Turning the unknowns allows plain FFTs.
        twist = np.exp(-1j * np.pi * np.arange(pins.shape[1]) / self._sites.size)
        pins = pins * twist
        adjoint = pins.conj()
        residual = adjoint.copy()
        solution = np.zeros_like(residual)
        direction = self._precondition(residual)
        size = initial = inner(residual, direction)
        for _ in range(_STEPS):
            image = self._normal(direction) + direction @ pins.T @ adjoint
            stride = size / inner(direction, image)
            solution += stride * direction
            residual -= stride * image
            search = self._precondition(residual)
            previous, size = size, inner(residual, search)
            if (size < _RESIDUAL**2 * initial).all():
                return (solution * twist).T
            direction = search + size / previous * direction
        return None

    def _normal(self, rows: ComplexArray) -> ComplexArray:
        """Apply B†B to each row."""
        values = self._on_sites(rows, self._weight)
        values += values.take(self._partner, axis=1)
        values *= self._conjugate_weight
        return self._from_sites(values)

    def _precondition(self, rows: ComplexArray) -> ComplexArray:
        """Undo the prefactor, which spans many orders of magnitude where vertices crowd."""
        return self._from_sites(self._on_sites(rows, self._flattening))

    def _on_sites(self, rows: ComplexArray, factor: ComplexArray) -> ComplexArray:
        values = fft.ifft(rows, self._sites.size, norm="forward")
        values *= factor
        return values

    def _from_sites(self, values: ComplexArray) -> ComplexArray:
        return fft.fft(values, overwrite_x=True)[:, : self._sites.size // 2]
