"""What one pair of pants knows by itself, and the plumbing that follows for long necks.

A boundary of the length 2πa, beside two of 2πb and 2πc, has the mapping radius r:

    a log r = 2 Im log Γ(1 + ia) − π/2 − Σ± Σ± Im log Γ(½ + i(a ± b ± c)/2).

A neck then has log|4q| ≈ log r + log r′. Lengths are λ = ℓ/2π here, with the necks first.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray
from scipy.special import digamma, loggamma

from strebel.graphs.channels import Channel
from strebel.support.arrays import RealArray

_SIGNS = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]])


def log_radii(channel: Channel, lines: NDArray, legs: NDArray) -> RealArray:
    """Return log r of these legs, for rows of λ."""
    around = lines[..., _around(channel, legs)]
    a = around[..., 0].real
    spread = loggamma(0.5 + 0.5j * around @ _SIGNS.T).imag.sum(axis=-1)
    return (2 * loggamma(1 + 1j * a).imag - np.pi / 2 - spread) / a


def rough_log_sizes(channel: Channel, lines: NDArray) -> RealArray:
    """Return log|q| of each neck."""
    return log_radii(channel, lines, np.array(channel.necks, dtype=int)).sum(axis=-1) - np.log(4)


def rough_slopes(channel: Channel, lines: NDArray, sizes: RealArray) -> RealArray:
    """Return ∂log|q|/∂λ among the necks, where log|q| has these `sizes`."""
    necks, around = len(channel.necks), _around(channel, np.array(channel.necks, dtype=int))
    a = lines[:, :necks].real
    spread = digamma(0.5 + 0.5j * lines[:, around] @ _SIGNS.T).real @ _SIGNS / 2
    slopes = -np.einsum("nejk,ejkf->nef", spread, around[..., None] == np.arange(necks))
    slopes[:, range(necks), range(necks)] += 4 * digamma(1 + 1j * a).real - sizes - np.log(4)
    return slopes / a[..., None]


def rough_lengths(channel: Channel, log_sizes: RealArray, boundaries: NDArray) -> RealArray:
    """Return λ for rows of log|q| and of the boundaries' λ, by Newton's method in 1/λ."""
    wide = np.sqrt(np.abs(boundaries).max(axis=1, initial=0))[:, None]
    inverses = np.maximum(-log_sizes - np.log(4) + 2.5 - wide, 1) / np.pi
    active = np.arange(len(log_sizes))
    for _ in range(40):
        a = 1 / inverses[active]
        lines = np.hstack([a, boundaries[active]])
        sizes = rough_log_sizes(channel, lines)
        slopes = -rough_slopes(channel, lines, sizes) * (a**2)[:, None]
        step = np.linalg.solve(slopes, (log_sizes[active] - sizes)[..., None])[..., 0] * a
        inverses[active] *= 1 + np.clip(step, -0.4, 1)
        if not len(active := active[np.abs(step).max(axis=1) > 1e-2]):
            break
    return 1 / inverses


def action(lengths: RealArray) -> float:
    """Return the classical Liouville action of a pair of pants with these three λ."""

    def integral(x: float, ends: RealArray) -> float:
        """Return the sum of −2 ∫ Im log Γ(x + it) dt, from 0 to each end."""
        nodes, weights = leggauss(96)
        return -ends @ loggamma(x + 0.5j * np.outer(ends, nodes + 1)).imag @ weights

    return integral(1, lengths) + np.pi * lengths.sum() / 2 - integral(0.5, _SIGNS @ lengths / 2)


def _around(channel: Channel, legs: NDArray) -> NDArray:
    """Return the lines of each leg and of the next two, along a new axis."""
    return channel.lines[legs[..., None] // 3 * 3 + (legs[..., None] + np.arange(3)) % 3]
