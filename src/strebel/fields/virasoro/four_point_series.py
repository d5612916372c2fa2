"""The block of four points as a series in the plumbing's q, from Zamolodchikov's recursion.

The cross ratio is x = 4q/(1 + q)², so by Landen's transformation its nome n is the root of the nome
of q². With k = (c − 1)/24, Σ the sum of the external weights, and K = ₂F₁(½, ½; 1; q²),

    F = (4n/q)^(h − k) (1 − q²)^(2k − Σ) K^(6k − 2Σ) H(n).
"""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from strebel.fields.virasoro.blocks import other_legs
from strebel.fields.virasoro.recursion import Block, Form, elliptic_series
from strebel.graphs.channels import Channel
from strebel.special.power_series import exponential, logarithm, product
from strebel.support.arrays import ComplexArray, RealArray

_LONG = 400  # powers of q in the factors before H, which serve up to |q| = 0.9


def in_usual_order(channel: Channel, external: NDArray) -> NDArray:
    """Return the weights at x, 0, ∞ and 1, which lie at w = q, −q, −1 and 1."""
    near, far = channel.necks[0]
    return external[channel.lines[[*other_legs(far), *other_legs(near)[::-1]]] - 1]


def plumbed_series(
    channel: Channel, c: complex, external: NDArray, weights: NDArray, highest: int
) -> ComplexArray:
    """Return a row for each power of q up to the `highest`, and a column for each inner weight."""
    outer, k = in_usual_order(channel, external) + 0j, (c - 1) / 24
    log_nome, log_rest, log_k = _logarithms(highest)
    fixed = (2 * k - outer.sum()) * log_rest + (6 * k - 2 * outer.sum()) * log_k
    prefactor = exponential(np.outer(log_nome, weights - k) + fixed[:, None])
    # The nome is about q/4, so H needs half as many terms.
    h = elliptic_series(Block(c, tuple(outer.tolist())), weights + 0j, highest // 2, Form.PLAIN)
    return product(prefactor, _nome_powers(highest) @ h)


def nome_terms(
    series: NDArray, k: complex, total: complex, weights: NDArray, q: NDArray
) -> NDArray:
    """Rearrange a block's series in q as the terms of H, each with the factors before it.

    That converges far faster, for any algebra. The axes of `series` are the power, a label, and
    the inner weights. `total` is Σ.
    """
    count, logs = len(series), _logarithms(_LONG)
    exponents = np.array(np.broadcast_arrays(weights - k, 2 * k - total, 6 * k - 2 * total))
    reduced = product(exponential(-logs[:, :count].T @ exponents)[:, None], series)
    h = np.tensordot(np.linalg.inv(_nome_powers(2 * count - 2)[:count]), reduced, 1)
    at_q = polyval(q, logs.T)
    powers = (q / 4 * np.exp(at_q[0])) ** np.arange(count)[:, None, None]
    return np.exp((exponents * at_q).sum(axis=0)) * h * powers


@cache
def _logarithms(highest: int) -> RealArray:
    """Return the series of log(4n/q), log(1 − q²) and log K."""
    n = np.arange(1, highest // 2 + 1)
    k = np.append(1, np.cumprod(((n - 0.5) / n) ** 2))
    # With m = q², d log n/d log m = 1/[2(1 − m)K²].
    log_k = logarithm(k)
    slope = exponential(np.append(0, 1 / n) - 2 * log_k)
    series = np.zeros((3, highest + 1))
    series[:, 2::2] = slope[1:] / (2 * n), -1 / n, log_k[1:]
    return series


@cache
def _nome_powers(highest: int) -> RealArray:
    """Return the series of n^j in column j."""
    j = np.arange(highest // 2 + 1)
    series = exponential(np.outer(_logarithms(highest)[0], j)) / 4.0**j
    return np.column_stack([np.append(np.zeros(i), series[:, i])[: highest + 1] for i in j])
