"""An estimate of an integral, and what went into its error."""

from dataclasses import dataclass

import numpy as np

from strebel.arrays import RealArray
from strebel.errors import warn_inaccurate

_FEWEST_EFFECTIVE = 100
_LARGEST_SHARE = 0.03


@dataclass(frozen=True)
class Estimate:
    """`error` is one standard error; it includes `systematic_error`, in quadrature.

    `systematic_error` covers the solver's resolution, the depth cut and the samples that `failed`.
    `largest_weight` is the share of the total that one sample carries at most.
    """

    value: float
    error: float
    systematic_error: float
    samples: int
    failed: int
    effective_samples: float
    largest_weight: float
    trusted: bool

    def __str__(self) -> str:
        return f"{self.value:.8g} ± {self.error:.2g}" + ("" if self.trusted else " (doubtful)")


def effective_size(weights: RealArray) -> float:
    """Return (Σ|w|)²/Σw²."""
    sizes = np.abs(weights)
    if not sizes.any():
        return 0.0
    sizes = sizes / sizes.max()
    return float(sizes.sum() ** 2 / (sizes @ sizes))


def make_estimate(
    value: float, terms: RealArray, statistical: float, systematic: float, *, random: bool
) -> Estimate:
    """Add the diagnostics of the terms (NaN where one failed), and warn if they are poor."""
    failed = int(np.count_nonzero(~np.isfinite(terms)))
    sizes = np.abs(terms[np.isfinite(terms)])
    effective = effective_size(sizes)
    largest = float(sizes.max() / sizes.sum()) if effective else 0.0
    # A failed sample enters the sum as zero, and the error as if it had been the largest.
    systematic += failed * largest * abs(value)
    doubts = [f"{failed} of {len(terms)} samples could not be evaluated"] if failed else []
    if random and effective < _FEWEST_EFFECTIVE:
        doubts.append(f"the effective sample size is only {effective:.0f}")
    if random and largest > _LARGEST_SHARE:
        doubts.append(f"one sample carries {largest:.0%} of the weight")
    if doubts:
        warn_inaccurate(f"the error bar cannot be trusted: {'; '.join(doubts)}")
    error = float(np.hypot(statistical, systematic))
    return Estimate(
        float(value), error, float(systematic), len(terms), failed, effective, largest, not doubts
    )
