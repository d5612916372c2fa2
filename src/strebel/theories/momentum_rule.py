"""Rules for ∫₀^∞ exp(−t p²) g(p²) dp whose nodes serve every t, so that g is tabulated once.

They are the trapezoid rule in log p. Near p = 0, where a long neck has all its weight, g is
replaced by the powers of p² that fit it at a few nodes, and the rest of the sum is done exactly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import factorial, gamma

from strebel.support.arrays import IntArray, RealArray

_TERMS = np.arange(50)
_LONG = 40.0
_NARROW = 6.0  # t p² at the innermost trapezoid node, past which the Gaussian's series cancels


class MomentumRule(NamedTuple):
    """The contour is the mean of rays at these `angles`. Inside `radius`, g has these `powers`."""

    step: float
    radius: float
    reach: float
    angles: tuple[float, ...]
    inner_squares: NDArray
    powers: IntArray

    @property
    def outer(self) -> NDArray:
        count = int(np.log(self.reach / self.radius) / self.step + 0.5)
        return np.outer(
            self._turns, self.radius * np.exp(self.step * (1 + np.arange(count)))
        ).ravel()

    @property
    def squares(self) -> NDArray:
        """The values of p² at which g is needed."""
        return np.concatenate([self.inner_squares, self.outer**2])

    def weights(self, t: RealArray) -> NDArray:
        """Return the weight of each node for each t: shape t.shape + (nodes,)."""
        t, outer = t[..., None], self.outer
        trapezoid = self.step * outer * np.exp(-t * outer**2) / len(self.angles)
        inner = self._inner_weights(t, self.powers, trapezoid)
        if (pole := min(self.powers.min(), 0)) < 0:
            # Poles come with a power of q, so on a long neck a fit would find only noise in them.
            regular = self._inner_weights(t, self.powers - pole, trapezoid)
            inner = np.where(t > _LONG, regular, inner)
        return np.concatenate([inner, trapezoid], axis=-1)

    def _inner_weights(self, t: RealArray, k: IntArray, trapezoid: NDArray) -> NDArray:
        """Share the moments ∫ p^2k exp(−tp²) that the outer nodes leave among the inner ones."""
        narrow = t * self.radius**2 > _NARROW
        moments = np.where(
            narrow,
            self._narrow_moments(np.where(narrow, t, 1), k, trapezoid),
            self._wide_moments(np.where(narrow, 0, t), k),
        )
        return moments @ np.linalg.inv(self.inner_squares[:, None] ** k)

    def _narrow_moments(self, t: RealArray, k: IntArray, trapezoid: NDArray) -> NDArray:
        """The whole integral Γ(k + ½)/2t^(k+½), less the sum over the outer nodes."""
        return gamma(k + 0.5) / 2 * t ** -(k + 0.5) - trapezoid @ self.outer[:, None] ** (2 * k)

    def _wide_moments(self, t: RealArray, k: IntArray) -> NDArray:
        """Σ_n (−t)ⁿ/n! × the trapezoid sum of p^(2k+2n) inside the radius, a geometric series.

        For a negative power that is Hadamard's finite part, as on a contour that passes above 0.
        """
        odd = 2 * (k + _TERMS[:, None]) + 1
        phases = np.cos(np.multiply.outer(self.angles, odd)).mean(axis=0)
        sums = self.step * self.radius**odd * phases / -np.expm1(-self.step * odd)
        taylor = np.polynomial.polynomial.polyvander(-t[..., 0], _TERMS[-1]) / factorial(_TERMS)
        return taylor @ sums

    @property
    def _turns(self) -> NDArray:
        return np.exp(1j * np.array(self.angles)) if any(self.angles) else np.ones(1)
