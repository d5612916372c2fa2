"""The momenta of Liouville theory inside a Monte Carlo integral.

Each surface gets a few sets from P² exp(−(t + 1.5)P²). For complex t they lie on the ray on which
that Gaussian is real.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv

from strebel.support.arrays import RealArray
from strebel.support.compiling import compiled

SETS = 8
_OFFSET = 1.5
_QUANTILES, _FARTHEST = 2048, 5.5


def drawn_momenta(t: NDArray, uniforms: RealArray) -> tuple[NDArray, NDArray, NDArray]:
    """Return P, of the shape (necks, surfaces, sets), and the weights of ∫₀^∞ ∏dP 4P² exp(−tP²).

    Each weight is a factor and an exponent.
    """
    arguments = np.ascontiguousarray(uniforms), _maxwell_quantiles(), _shifts(t.shape[1])
    return _drawn(1 / np.sqrt(t + _OFFSET), *arguments)


@cache
def _maxwell_quantiles() -> RealArray:
    return np.append(np.sqrt(gammaincinv(1.5, np.arange(_QUANTILES) / _QUANTILES)), _FARTHEST)


@cache
def _shifts(necks: int) -> RealArray:
    """The sets form a Latin square."""
    return np.random.default_rng(0).permuted(np.tile(np.arange(SETS), (necks, 1)), axis=1) / SETS


@compiled
def _drawn(
    widths: NDArray, uniforms: RealArray, quantiles: RealArray, shifts: RealArray
) -> tuple[NDArray, NDArray, NDArray]:
    count, necks = widths.shape
    momenta = np.empty((necks, count, SETS), widths.dtype)
    factors, exponents = np.ones((count, SETS), widths.dtype), np.zeros((count, SETS), widths.dtype)
    for row in range(count):
        for neck in range(necks):
            for k in range(SETS):
                u = uniforms[row, neck] + shifts[neck, k]
                u = (u - (u >= 1)) * _QUANTILES
                step = quantiles[int(u) + 1] - quantiles[int(u)]
                x = quantiles[int(u)] + (u - int(u)) * step
                momenta[neck, row, k] = p = x * widths[row, neck]
                factors[row, k] *= 4 * p * p * widths[row, neck] * (step * _QUANTILES)
                exponents[row, k] += _OFFSET * p * p - x * x
    return momenta, factors, exponents
