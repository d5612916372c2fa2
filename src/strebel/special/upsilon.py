"""The function Υ of Zamolodchikov and Zamolodchikov, for any real c > 1.

Here c = 1 + 6Q² and Q = b + 1/b, so that b is a phase below c = 25. Υ(x) = 1/Γ_b(x)Γ_b(Q − x), with
Barnes's double gamma function, and Υ(Q/2) = 1.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bernoulli, factorial, loggamma

from strebel.support.arrays import ComplexArray

_TERMS = 14
_FAR = 7.0  # in units of the larger period, from which the asymptotic series is exact in doubles


def coupling(c: float) -> complex:
    """Return b, with |b| ≤ 1."""
    half = np.sqrt((c - 1) / 24)
    return complex(1 / (half + np.sqrt(half**2 - 1 + 0j)))


def log_upsilon(c: float, y: ArrayLike) -> ComplexArray:
    """Return a logarithm of Υ(Q/2 + iy). It is real for real y, and −∞ at a zero.

    At c = 25, Υ(x) = G(x) G(2 − x), with Barnes's G.

    >>> print(f"{np.exp(log_upsilon(25, 0.5j)).real:.9f}")  # G(1/2) G(3/2)
    0.645002449
    """
    b, shift = coupling(c), 1j * np.asarray(y)
    up, down, centre = (_log_double_gamma(b, x) for x in (shift, -shift, np.zeros((), complex)))
    return 2 * centre - up - down


def _log_double_gamma(b: complex, y: ComplexArray) -> ComplexArray:
    """Return log Γ_b(Q/2 + y), up to a constant, from its value far to the right."""
    q = (b + 1 / b).real
    steps = int(np.ceil((_FAR / abs(b) - y.real.min(initial=0)) / q))
    logs, x = _asymptotic(b, y + steps * q), y + q / 2
    for _ in range(steps):
        for period in b, 1 / b:
            # Γ_b(x + b) = √(2π) b^(bx − ½) Γ_b(x)/Γ(bx), and likewise with 1/b.
            gamma = loggamma(period * x)
            logs = logs + np.where(np.isnan(gamma), np.inf, gamma)
            logs -= np.log(2 * np.pi) / 2 + (period * x - 0.5) * np.log(period)
            x = x + period
    return logs


def _asymptotic(b: complex, y: ComplexArray) -> ComplexArray:
    a, k = _kernel_series(b), np.arange(2, _TERMS)
    tail = np.polynomial.polynomial.polyval(y**-2, np.append(0, a[2:] * factorial(2 * k - 3)))
    return y**2 * (3 / 4 - np.log(y) / 2) - a[1] * np.log(y) + tail


@lru_cache(maxsize=16)
def _kernel_series(b: complex) -> ComplexArray:
    """Return a_k in 1/[4 sinh(bt/2) sinh(t/2b)] = Σ a_k t^(2k−2)."""
    even = 2 * np.arange(_TERMS)
    one = (2.0 ** (1 - even) - 1) * bernoulli(even[-1])[::2] / factorial(even)
    return np.convolve(one * b**even, one / b**even)[:_TERMS]
