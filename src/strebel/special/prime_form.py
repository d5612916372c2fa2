"""The prime form, from the Abel map and the one-forms at a set of points."""

from functools import cache

import numpy as np

from strebel.arrays import ComplexArray, IntArray, RealArray
from strebel.special.theta import Theta, half_characteristics

_CANDIDATES = 28


class PrimeForm:
    """E(z, w) = θ[δ](ζ(z) − ζ(w)) / √(h(z) h(w)), with h = ∇θ[δ](0)·f (paper, appendix C).

    E does not depend on the odd spin structure δ, but each h has zeros. The δ taken is the one
    whose h stays largest on the points; `rank` = 1 takes the second best.
    """

    def __init__(
        self, theta: Theta, abel: ComplexArray, forms: ComplexArray, rank: int = 0
    ) -> None:
        self._theta, self._abel = theta, abel
        candidates = _odd_candidates(theta.genus)
        origin = np.zeros((len(candidates), theta.genus), dtype=complex)
        exponent, _, gradient = theta.scaled(origin, candidates, gradient=True)
        h = gradient @ forms.T
        sizes = np.sqrt(((forms @ np.linalg.inv(theta.omega.imag)) * forms.conj()).real.sum(axis=1))
        order = np.argsort(-(np.abs(h) / sizes).min(axis=1), kind="stable")
        best = order[min(rank, len(order) - 1)]
        self._characteristic = candidates[best]
        self.log_root_h = (exponent[best] + np.log(h[best])) / 2

    def log(self, first: IntArray | int, second: IntArray | int) -> ComplexArray:
        """Return log E between the points with these indices, which broadcast.

        Each point keeps one branch of √h, so the sign of E is consistent but arbitrary.
        """
        count = len(self._abel)
        codes = np.asarray(np.multiply(first, count) + second)
        pairs, inverse = np.unique(codes, return_inverse=True)
        i, j = np.divmod(pairs, count)
        numerators = self._theta.log(self._abel[i] - self._abel[j], self._characteristic)
        return (numerators - self.log_root_h[i] - self.log_root_h[j])[inverse].reshape(codes.shape)

    def log_norm(self, first: IntArray | int, second: IntArray | int) -> RealArray:
        """Return log ‖E‖, which does not depend on the paths of the Abel map."""
        envelope = self._theta.log_envelope(self._abel[first] - self._abel[second])
        return self.log(first, second).real - envelope


@cache
def _odd_candidates(genus: int) -> RealArray:
    odd = half_characteristics(genus, odd=True)
    return np.random.default_rng(0).permutation(odd)[:_CANDIDATES]
