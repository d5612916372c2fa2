"""Barnes's double gamma function Γ_b, and the function Υ of the Zamolodchikovs, for Re b > 0.

Here Q = b + 1/b, Γ_b(Q/2) = 1 and Υ(x) = 1/Γ_b(x)Γ_b(Q − x). The arguments are arrays of complex
numbers, or else of FLINT's balls, and then b is a ball too.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray
from scipy.special import bernoulli, factorial, loggamma

from strebel.support.arrays import ComplexArray, RealArray

_TERMS = 14
_CHEBYSHEV = 24  # nodes on a panel, which is as long as the nearest pole is far
_FAR = 7.0  # in units of the larger period, from which the asymptotic series is exact in doubles


def coupling(c: Any) -> Any:
    """Return b with |b| ≤ 1, for c = 1 + 6Q²."""
    half = ((c - 1 + 0j) / 24) ** 0.5
    root = ((c - 25 + 0j) / 24) ** 0.5
    return 1 / max(half + root, half - root, key=lambda b: round(abs(complex(b)), 12))


def log_upsilon(b: Any, x: ArrayLike) -> NDArray:
    """Return a logarithm of Υ(x), which is −∞ at a zero.

    At b = 1, Υ(x) = G(x) G(2 − x), with Barnes's G.

    >>> print(f"{np.exp(log_upsilon(1, 0.5)).real:.9f}")  # G(1/2) G(3/2)
    0.645002449
    """
    return -log_double_gamma(b, x) - log_double_gamma(b, b + 1 / b - np.asarray(x))


def log_double_gamma(b: Any, x: ArrayLike) -> NDArray:
    values = np.append(x, (b + 1 / b) / 2)
    logs = _unnormalised(b, values if values.dtype == object else values + 0j)
    return (logs[:-1] - logs[-1]).reshape(np.shape(x))


def log_double_sine(b: complex, x: ArrayLike) -> ComplexArray:
    """Many points on one vertical line between the poles and the zeros are interpolated."""
    x, q = np.asarray(x, dtype=complex), b + 1 / b
    start, low = x.flat[0].real, x.imag.min()
    width = min(start, q.real - start, 1)
    panels = int((x.imag.max() - low) / width) + 1 if width > 0 else x.size
    if x.size < 4 * _CHEBYSHEV * panels or (x.real != start).any():
        return log_double_gamma(b, x) - log_double_gamma(b, q - x)
    nodes = chebyshev.chebpts1(_CHEBYSHEV)
    places = start + 1j * (low + width * (np.arange(panels) + (nodes[:, None] + 1) / 2))
    series = np.linalg.solve(
        chebyshev.chebvander(nodes, _CHEBYSHEV - 1), log_double_sine(b, places)
    )
    share, panel = np.modf((x.imag - low) / width)
    panel, twice, last, before = panel.astype(int), 4 * share - 2, 0j, 0j
    for coefficients in series[:0:-1]:  # Clenshaw's recurrence
        last, before = coefficients[panel] + twice * last - before, last
    return series[0][panel] + twice / 2 * last - before


def pole_distances(b: complex, x: ComplexArray) -> RealArray:
    """Return the distance of each x from the poles of Γ_b, at −mb − n/b."""
    b = b if abs(b) <= 1 + 1e-12 else 1 / b
    reach = 2 + int(max(-x.real.min(initial=0), 0) / (1 / b).real)
    left = -np.asarray(x)[..., None] - np.arange(reach) / b
    return np.abs(left - b * np.maximum(np.rint((left / b).real), 0)).min(axis=-1)


def rounding(b: complex, x: ArrayLike) -> RealArray:
    """Bound the error that log Υ(x) has in doubles, away from its zeros."""
    size = np.abs(x) + (_FAR + 2) * max(abs(b), 1 / abs(b))
    return 2 * np.finfo(float).eps * size**2 * np.log(size) / np.sqrt(b.real / abs(b))


def _unnormalised(b: Any, x: NDArray) -> NDArray:
    """Move each x away from the poles, to where the asymptotic series holds."""
    q, logs = b + 1 / b, 0 * x
    steps = _steps(complex(b), (x - q / 2).astype(complex))
    for step in range(steps.max()):
        moving = steps > step
        for period in b, 1 / b:
            # Γ_b(x + b) = √(2π) b^(bx − ½) Γ_b(x)/Γ(bx), and likewise with 1/b.
            y = period * x[moving]
            logs[moving] += _log_gamma(y) - np.log(2 * np.pi) / 2 - (y - 0.5) * np.log(period)
            x[moving] += period
    return logs + _asymptotic(complex(b), x - q / 2)


def _steps(b: complex, y: ComplexArray) -> NDArray:
    """The poles fill a cone round the negative axis, whose half-angle is arg b."""
    far = _FAR * max(abs(b), 1 / abs(b))
    clear = (y.real >= 0) & (np.abs(y.imag) * b.real / abs(b) >= far)
    return np.where(clear, 0, np.ceil((far - y.real) / (b + 1 / b).real)).astype(int)


def _log_gamma(x: NDArray) -> NDArray:
    if x.dtype == object:
        return np.array([entry.lgamma() for entry in x])
    logs = loggamma(x)
    return np.where(np.isnan(logs), np.inf, logs)


def _asymptotic(b: complex, y: NDArray) -> NDArray:
    """Return log Γ_b(Q/2 + y), up to a constant."""
    a, k = _kernel_series(b), np.arange(2, _TERMS)
    series = np.append(0, a[2:] * factorial(2 * k - 3))
    tail = np.polynomial.polynomial.polyval(y.astype(complex) ** -2, series)
    return y * y * (3 / 4 - np.log(y) / 2) - a[1] * np.log(y) + tail


@lru_cache(maxsize=16)
def _kernel_series(b: complex) -> ComplexArray:
    """Return a_k in 1/[4 sinh(bt/2) sinh(t/2b)] = Σ a_k t^(2k−2)."""
    even = 2 * np.arange(_TERMS)
    one = (2.0 ** (1 - even) - 1) * bernoulli(even[-1])[::2] / factorial(even)
    return np.convolve(one * b**even, one / b**even)[:_TERMS]
