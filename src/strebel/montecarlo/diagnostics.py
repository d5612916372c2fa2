"""Reasons to doubt the error bar of a mean."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.montecarlo.terms import failures, require_few_entries
from strebel.support.arrays import RealArray

FEWEST_EFFECTIVE = 100
NO_DIGIT = "the value has no significant digit, since it is less than three times its error"
AT_CUT = "the function needs more than can be continued past the depth cut, which holds {:.1%}"
_LARGEST_SHARE = 0.03
_HEAVIEST_TAIL = 0.7  # the Pareto index past which errors stop falling (Vehtari et al. 2024)
_TAIL = 1025  # the most samples from which that index is found
_SLOWEST_CUSP = 3.0  # the mean of log(depth) past the depth 1, which is 2 for a tail depth^(−3/2)


class Sizes(NamedTuple):
    """How |w| is spread over some samples, for each entry of the integrand.

    It keeps means and not sums, which could overflow.
    """

    samples: int
    failed: int
    mean: RealArray
    root_mean_square: RealArray
    heaviest: RealArray  # in falling order, along the first axis
    in_cusp: RealArray  # the mean of |w| past the depth 1
    reach: RealArray  # the same, times log(depth)

    @classmethod
    def of(cls, terms: NDArray, depths: RealArray | None = None) -> "Sizes":
        require_few_entries(terms.shape[1:])
        count, failed = len(terms), failures(terms)
        sizes = np.where(failed[:, None], 0.0, np.abs(terms).reshape(count, -1))
        heaviest = _heaviest(sizes)
        unit = np.where(heaviest[0] > 0, heaviest[0], 1)
        shares, depths = sizes / unit, np.zeros(count) if depths is None else depths
        return cls(
            count,
            int(failed.sum()),
            unit * shares.mean(axis=0),
            unit * np.sqrt((shares**2).mean(axis=0)),
            heaviest,
            unit * ((depths > 1) @ shares / count),
            unit * (np.log(np.maximum(depths, 1)) @ shares / count),
        )

    def joined(self, other: "Sizes") -> "Sizes":
        count = self.samples + other.samples
        a, b = self.samples / count, other.samples / count
        return Sizes(
            count,
            self.failed + other.failed,
            a * self.mean + b * other.mean,
            np.hypot(a**0.5 * self.root_mean_square, b**0.5 * other.root_mean_square),
            _heaviest(stacked(self.heaviest, other.heaviest)),
            a * self.in_cusp + b * other.in_cusp,
            a * self.reach + b * other.reach,
        )

    def times(self, factors: RealArray) -> "Sizes":
        """Rescale the first entries, and drop the rest."""
        return Sizes(*self[:2], *(field[..., : len(factors)] * factors for field in self[2:]))

    @property
    def effective_samples(self) -> float:
        """The least (Σ|w|)²/Σ|w|² of any entry that is not zero."""
        return float(min(self._effective()[self.mean > 0], default=0))

    @property
    def largest_share(self) -> float:
        live = self.mean > 0
        return float(max(self.heaviest[0, live] / self.mean[live] / self.samples, default=0))

    def doubts(self) -> list[str]:
        """Look for too few samples and for slow tails, in the worst entry of the integrand."""
        doubts, live = [], self.mean > 0
        if self.effective_samples < FEWEST_EFFECTIVE:
            doubts.append(f"the effective sample size is only {self.effective_samples:.0f}")
        if self.largest_share > _LARGEST_SHARE:
            doubts.append(f"one sample carries {self.largest_share:.0%} of the weight")
        tails = self.heaviest[: int(np.sqrt(self.samples)) + 1].T
        if (index := max(map(_pareto_index, tails))) > _HEAVIEST_TAIL:
            doubts.append(f"the weights have a heavy tail (Pareto index {index:.1f})")
        deep = self.in_cusp[live] > self.mean[live] * self._effective()[live] ** -0.5 / 3
        if (deep & (self.reach / _SLOWEST_CUSP > self.in_cusp)[live]).any():
            doubts.append("the integrand falls too slowly in a cusp, and may diverge")
        return doubts

    def _effective(self) -> RealArray:
        return self.samples * (self.mean / np.where(self.mean > 0, self.root_mean_square, 1)) ** 2


def stacked(one: NDArray, other: NDArray) -> NDArray:
    """One column, as from a function that returned a plain 0, stands for all."""
    width = max(one.shape[1], other.shape[1])
    return np.vstack([np.broadcast_to(part, (len(part), width)) for part in (one, other)])


def effective_size(weights: NDArray) -> float:
    """Return (Σ|w|)²/Σ|w|²."""
    if not weights.any():
        return 0.0
    sizes = np.abs(weights) / np.abs(weights).max()
    return float(sizes.sum() ** 2 / (sizes @ sizes))


def overreach_doubts(sizes: RealArray, products: RealArray) -> list[str]:
    """Doubt if a weighted mean of the overreach is clearly past 1. `products` hold the sizes."""
    totals = np.maximum(sizes.sum(axis=0), np.finfo(float).tiny)
    means = products.sum(axis=0) / totals
    errors = np.linalg.norm((products - sizes * means) / totals, axis=0)
    if (means - 2 * errors > 1).any():
        return ["the weight lies at larger momenta than are drawn, so some of it may be missed"]
    return []


def _heaviest(sizes: RealArray) -> RealArray:
    return np.sort(sizes, axis=0)[: -_TAIL - 1 : -1].copy()


def _pareto_index(heaviest: RealArray) -> float:
    logs = np.log(heaviest[heaviest > 0])
    return float((logs - logs[-1]).mean()) if len(logs) > 20 else 0.0


def bias_direction(value: NDArray, shift: NDArray) -> NDArray:
    """The entries share their solves, so their biases go together, each the way its audit went."""
    return np.sign(np.where(shift != 0, shift, np.where(value != 0, value, 1)))
