"""An estimate of an integral, and the reasons to doubt its error bar."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from strebel.support.arrays import RealArray
from strebel.support.errors import warn_inaccurate

FEWEST_EFFECTIVE = 100
_LARGEST_SHARE = 0.03
_HEAVIEST_TAIL = 0.7  # the Pareto index past which errors stop falling (Vehtari et al. 2024)
_SLOWEST_CUSP = 3.0  # the mean of log(gap/cut) past the cut, which is 2 for a tail gap^(−3/2)


@dataclass(frozen=True, repr=False)
class Estimate:
    """`error` is one standard error; it includes `systematic_error`, in quadrature.

    `systematic_error` covers the solver's resolution, the depth cut and the samples that `failed`.
    `largest_weight` is the share of the total that one sample carries at most. `doubts` says why
    the estimate is not `trusted`.
    """

    value: float
    error: float
    systematic_error: float
    samples: int
    failed: int
    effective_samples: float
    largest_weight: float
    trusted: bool
    doubts: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.value:.8g} ± {self.error:.2g}" + ("" if self.trusted else " (doubtful)")

    def __repr__(self) -> str:
        return f"<Estimate {'; '.join([f'{self} from {self.samples} points', *self.doubts])}>"


def norm(values: RealArray) -> float:
    """Return √Σx², scaled first, so that the squares neither underflow nor overflow."""
    largest = np.abs(values).max(initial=0)
    return float(largest * np.linalg.norm(values / largest)) if largest else 0.0


def effective_size(weights: RealArray) -> float:
    """Return (Σ|w|)²/Σw²."""
    return float(np.abs(weights).sum() / norm(weights)) ** 2 if weights.any() else 0.0


def sampling_doubts(terms: RealArray, depths: RealArray) -> list[str]:
    """Look for too few samples and for slow tails. `depths` are the largest gaps, over the cut."""
    sizes = np.where(np.isfinite(terms), np.abs(terms), 0)
    doubts = []
    if (effective := effective_size(sizes)) < FEWEST_EFFECTIVE:
        doubts.append(f"the effective sample size is only {effective:.0f}")
    if not sizes.any():
        return doubts
    shares = sizes / sizes.max()
    shares /= shares.sum()
    if shares.max() > _LARGEST_SHARE:
        doubts.append(f"one sample carries {shares.max():.0%} of the weight")
    heaviest = np.sort(shares[shares > 0])[::-1][: int(np.sqrt(len(shares))) + 1]
    if len(heaviest) > 20 and (index := np.log(heaviest / heaviest[-1]).mean()) > _HEAVIEST_TAIL:
        doubts.append(f"the weights have a heavy tail (Pareto index {index:.1f})")
    past, reach = shares[depths > 1].sum(), shares @ np.log(np.maximum(depths, 1))
    if past > effective**-0.5 / 3 and reach > _SLOWEST_CUSP * past:
        doubts.append("the integrand falls too slowly in a cusp, and may diverge")
    return doubts


def make_estimate(
    value: float, terms: RealArray, statistical: float, systematic: float, doubts: Sequence[str]
) -> Estimate:
    """Add the diagnostics of the terms (not finite where one failed), and warn of any doubt."""
    failed = int(np.count_nonzero(~np.isfinite(terms)))
    sizes = np.abs(terms[np.isfinite(terms)])
    effective = effective_size(sizes)
    largest = float(1 / (sizes / sizes.max()).sum()) if effective else 0.0
    # A failed sample enters the sum as zero, and the error as if it had been the largest.
    systematic += failed * largest * abs(value)
    if failed:
        doubts = [f"{failed} of {len(terms)} samples could not be evaluated", *doubts]
    if doubts:
        warn_inaccurate(f"the error bar cannot be trusted: {'; '.join(doubts)}")
    errors = float(np.hypot(statistical, systematic)), float(systematic)
    return Estimate(
        float(value), *errors, len(terms), failed, effective, largest, not doubts, tuple(doubts)
    )
