"""The prime form, from the Abel map and the one-forms at a set of points."""

from collections.abc import Callable
from functools import cache

import numpy as np

from strebel.special.theta import Theta, half_characteristics
from strebel.support.arrays import ComplexArray, IntArray, RealArray

_CANDIDATES = 28

# For pairs of indices: z_i − z_j where E is that difference, and NaN for the rest.
CloseDifferences = Callable[[IntArray, IntArray], ComplexArray]


class PrimeForm:
    """E(z, w) = θ[δ](ζ(z) − ζ(w)) / √(h(z) h(w)), with h = ∇θ[δ](0)·f (paper, appendix C).

    E does not depend on the odd spin structure δ, but each h has zeros. The δ taken is the one
    whose h stays largest on the points; `rank` = 1 takes the second best. `amplification`
    is the largest factor by which a value so far has magnified errors in Ω and ζ.
    """

    def __init__(
        self,
        theta: Theta,
        abel: ComplexArray,
        forms: ComplexArray,
        rank: int = 0,
        close: CloseDifferences | None = None,
    ) -> None:
        self._theta, self._abel, self._close = theta, abel, close
        candidates = _odd_candidates(theta.genus)
        origin = np.zeros((len(candidates), theta.genus), dtype=complex)
        exponent, _, gradient = theta.scaled(origin, candidates, gradient=True)
        h = gradient @ forms.T
        sizes = np.sqrt(((forms @ np.linalg.inv(theta.omega.imag)) * forms.conj()).real.sum(axis=1))
        order = np.argsort(-(np.abs(h) / sizes).min(axis=1), kind="stable")
        best = order[min(rank, len(order) - 1)]
        self._characteristic = candidates[best]
        self.log_root_h = (exponent[best] + np.log(h[best])) / 2
        self._h_amplification = (
            np.abs(gradient[best]).max() * np.abs(forms).max(axis=1) / np.abs(h[best])
        )
        self.amplification = 1.0

    def log(self, first: IntArray | int, second: IntArray | int) -> ComplexArray:
        """Return log E between the points with these indices, which broadcast.

        Each point keeps one branch of √h, so the sign of E is consistent but arbitrary.
        """
        count = len(self._abel)
        codes = np.asarray(np.multiply(first, count) + second)
        pairs, inverse = np.unique(codes, return_inverse=True)
        i, j = np.divmod(pairs, count)
        logs, losses = self._theta.log_and_amplification(
            self._abel[i] - self._abel[j], self._characteristic
        )
        logs -= self.log_root_h[i] + self.log_root_h[j]
        losses += self._h_amplification[i] + self._h_amplification[j]
        if (
            self._close is not None
            and (near := np.isfinite(differences := self._close(i, j))).any()
        ):
            branches = np.rint((self.log_root_h[i] - self.log_root_h[j]).imag / np.pi)
            logs[near], losses[near] = np.log(differences[near]) + 1j * np.pi * branches[near], 1
        self.amplification = losses.max(initial=self.amplification)
        return logs[inverse].reshape(codes.shape)

    def log_norm(self, first: IntArray | int, second: IntArray | int) -> RealArray:
        """Return log ‖E‖, which does not depend on the paths of the Abel map."""
        envelope = self._theta.log_envelope(self._abel[first] - self._abel[second])
        return self.log(first, second).real - envelope


class SpherePrimeForm:
    """E(z, w) = (x(z) − x(w))/√(x′(z) x′(w)), for a coordinate x of the whole sphere."""

    def __init__(self, x: ComplexArray, log_slope: ComplexArray, close: CloseDifferences) -> None:
        self._x, self._log_slope, self._close = x, log_slope, close
        self.amplification = 1.0

    def log(self, first: IntArray, second: IntArray) -> ComplexArray:
        gaps, differences = self._x[first] - self._x[second], self._close(first, second)
        near = np.isfinite(differences)
        self.amplification = np.abs(self._x[first] / gaps)[~near].max(initial=self.amplification)
        logs = np.log(gaps) - (self._log_slope[first] + self._log_slope[second]) / 2
        return np.where(near, np.log(differences), logs)


@cache
def _odd_candidates(genus: int) -> RealArray:
    odd = half_characteristics(genus, odd=True)
    return np.random.default_rng(0).permutation(odd)[:_CANDIDATES]
