"""The momenta of a continuous spectrum inside a Monte Carlo integral.

Each surface gets a few sets, scaled to the width of exp(−(t + offset)P²). For complex t they lie on
the ray on which that Gaussian is real.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from strebel.support.arrays import RealArray
from strebel.support.compiling import compiled

SETS = 8


def drawn_momenta(
    t: NDArray, offset: float, quantiles: NDArray, uniforms: RealArray
) -> tuple[NDArray, NDArray, NDArray]:
    """Return P, of the shape (necks, surfaces, sets), ∏dP, and −ΣtP².

    The path is the polygon through the `quantiles`, whose sides are equally likely.
    """
    kind = np.result_type(t, quantiles)
    widths = (1 / np.sqrt(t + offset)).astype(kind)
    arguments = np.ascontiguousarray(uniforms), quantiles.astype(kind), _shifts(t.shape[1])
    return _drawn(widths, offset, *arguments)


@cache
def _shifts(necks: int) -> RealArray:
    """The sets form a Latin square."""
    return np.random.default_rng(0).permuted(np.tile(np.arange(SETS), (necks, 1)), axis=1) / SETS


@compiled
def _drawn(
    widths: NDArray, offset: float, uniforms: RealArray, quantiles: NDArray, shifts: RealArray
) -> tuple[NDArray, NDArray, NDArray]:
    (count, necks), sides, sets = widths.shape, len(quantiles) - 1, shifts.shape[1]
    momenta = np.empty((necks, count, sets), widths.dtype)
    volumes, exponents = np.ones((count, sets), widths.dtype), np.zeros((count, sets), widths.dtype)
    for row in range(count):
        for neck in range(necks):
            for k in range(sets):
                u = uniforms[row, neck] + shifts[neck, k]
                u = (u - (u >= 1)) * sides
                step = quantiles[int(u) + 1] - quantiles[int(u)]
                x = quantiles[int(u)] + (u - int(u)) * step
                momenta[neck, row, k] = p = x * widths[row, neck]
                volumes[row, k] *= widths[row, neck] * (step * sides)
                exponents[row, k] += offset * p * p - x * x
    return momenta, volumes, exponents
