"""Liouville theory at c = 25 inside a Monte Carlo integral, with its momenta drawn as well.

Each surface gets a few sets of momenta from P² exp(−(t + 1.5)P²), where t = −2 log|4q|. All give
the primaries' share, and one, chosen by its weight, goes on to the blocks. For complex t the
momenta lie on the ray on which that Gaussian is real.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import NDArray
from scipy.special import gammaincinv

from strebel.fields.virasoro.sampled_blocks import HIGHEST_LEVEL, sampled_blocks
from strebel.graphs.channels import Channel
from strebel.special.upsilon import log_upsilon
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.compiling import compiled
from strebel.surfaces.plumbing.few_modes import powers_above

_SETS = 8
_OFFSET = 1.5
_QUANTILES, _FARTHEST = 2048, 5.5
_RANGE = -0.1, 0.8  # of v, which covers y from i to 18


def sampled_liouville(
    channel: Channel,
    left: ComplexArray,
    right: ComplexArray,
    external: NDArray,
    uniforms: RealArray,
    tolerance: float,
) -> NDArray:
    """Return unbiased samples of Z_L/∏|4q|², without the factors of the open legs.

    `left` is log q, and `right` the conjugate of log q̄. `external` has each surface's momenta, and
    `uniforms` a number for each neck and one more.
    """
    physical = left is right
    t = -2 * (left.real + np.log(4)) if physical else -(left + right.conj() + 2 * np.log(4))
    kind = np.result_type(t, external)
    necks, external = t.shape[1], external.astype(kind)
    momenta = np.hstack([np.empty_like(t, dtype=kind), external])
    lines, arguments = (
        channel.lines.reshape(-1, 3),
        (*_tables(necks), np.ascontiguousarray(uniforms)),
    )
    mean, chosen = _drawn(lines, (t + _OFFSET).astype(kind) ** -0.5, *arguments, momenta)
    weights, levels = 1 + momenta**2, powers_above(left, tolerance, HIGHEST_LEVEL)
    if physical:
        blocks = sampled_blocks(channel, 25.0, weights.real, np.exp(left)[:, None], levels)
        return mean.real + chosen.real * (np.abs(blocks[:, 0]) ** 2 - 1)
    q = np.exp(np.stack([left, right.conj()], axis=1))
    return mean + chosen * (sampled_blocks(channel, 25.0, weights, q, levels).prod(axis=1) - 1)


@cache
def _tables(necks: int) -> tuple[RealArray, RealArray, RealArray]:
    """Return the quantiles of x² exp(−x²), the shifts of a Latin square, and p's coefficients.

    With s = y², Υ(1 + iy) = (1 + s) exp((4 + s) p(v)), where v = (√(4 + s) − 2)/(√(4 + s) + 2) maps
    the plane without the other zeros onto the unit disk.
    """

    def exponent(v: RealArray) -> RealArray:
        s = 4 * ((1 + v) / (1 - v)) ** 2 - 4
        return (log_upsilon(25, np.sqrt(s + 0j)) - np.log(1 + s + 0j)).real / (4 + s)

    series = Chebyshev.interpolate(exponent, 18, domain=_RANGE).convert(kind=Polynomial)
    quantiles = np.append(np.sqrt(gammaincinv(1.5, np.arange(_QUANTILES) / _QUANTILES)), _FARTHEST)
    shifts = np.random.default_rng(0).permuted(np.tile(np.arange(_SETS), (necks, 1)), axis=1)
    return quantiles, shifts / _SETS, np.array(series.coef[::-1], float)


@compiled
def _drawn(
    lines: IntArray,
    widths: NDArray,
    quantiles: RealArray,
    shifts: RealArray,
    series: RealArray,
    uniforms: RealArray,
    momenta: NDArray,
) -> tuple[NDArray, NDArray]:
    """Put the chosen set into `momenta`. Return the mean weight, and that of the chosen set."""
    count, necks = widths.shape
    means, chosen = np.zeros(count, widths.dtype), np.zeros(count, widths.dtype)
    p = np.empty((momenta.shape[1], _SETS), widths.dtype)
    weights, logs = np.empty(_SETS, widths.dtype), np.empty(_SETS, widths.dtype)
    arguments = necks + 4 * len(lines)
    s, v = np.empty(arguments * _SETS, widths.dtype), np.empty(arguments * _SETS, widths.dtype)
    exponents = np.empty(arguments * _SETS, widths.dtype)
    for row in range(count):
        for k in range(_SETS):
            weights[k], logs[k] = 1, 0
            for line in range(necks, len(p)):
                p[line, k] = momenta[row, line]
            for neck in range(necks):
                u = uniforms[row, neck] + shifts[neck, k]
                u = (u - (u >= 1)) * _QUANTILES
                step = quantiles[int(u) + 1] - quantiles[int(u)]
                x = quantiles[int(u)] + (u - int(u)) * step
                p[neck, k] = x * widths[row, neck]
                s[neck * _SETS + k] = square = 4 * p[neck, k] * p[neck, k]
                weights[k] *= (
                    square * (1 + square) ** 2 * widths[row, neck] * (step * _QUANTILES / np.pi)
                )
                logs[k] += _OFFSET / 4 * square - x * x
            for sphere in range(len(lines)):
                a, b, c = p[lines[sphere, 0], k], p[lines[sphere, 1], k], p[lines[sphere, 2], k]
                for i, y in enumerate((a + b + c, a + b - c, a - b + c, b + c - a)):
                    s[(necks + 4 * sphere + i) * _SETS + k] = y * y
        for i in range(len(s)):
            root = np.sqrt(4 + s[i])
            v[i], exponents[i] = (root - 2) / (root + 2), 0
        for coefficient in series:
            for i in range(len(s)):
                exponents[i] = exponents[i] * v[i] + coefficient
        total = 0.0
        for k in range(_SETS):
            poles = 1 + 0 * s[0]
            for i in range(k, len(s), _SETS):
                logs[k] += (2 if i < necks * _SETS else -1) * (4 + s[i]) * exponents[i]
                if i >= necks * _SETS:
                    poles *= 1 + s[i]
            weights[k] *= np.exp(logs[k]) / (poles * _SETS)
            means[row] += weights[k]
            total += abs(weights[k])
        k, left = 0, uniforms[row, necks] * total - abs(weights[0])
        while left > 0 and k < _SETS - 1:
            k += 1
            left -= abs(weights[k])
        chosen[row] = weights[k] * (total / abs(weights[k])) if weights[k] != 0 else weights[k]
        for neck in range(necks):
            momenta[row, neck] = p[neck, k]
    return means, chosen
