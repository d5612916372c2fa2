"""The crossing kernels of Ponsot and Teschner (docs/blocks.md).

Here p = iP, Q = b + 1/b, and ± in an argument means the product over both signs. Each kernel is an
integral of double sine functions along a line that keeps their poles on either side.
"""

from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.blocks import checked_charge, checked_weights
from strebel.fields.virasoro.truncation import Series, judged, times_exponential
from strebel.special.barnes import checked_b
from strebel.special.double_gamma import (
    coupling,
    log_double_gamma,
    log_double_sine,
    pole_distances,
    rounding,
)
from strebel.support.arrays import ComplexArray, RealArray, complex_array
from strebel.support.limits import MAX_KERNEL_MOMENTUM

_DECAY = 38.0  # exp(−38) is lost to rounding
_NARROWEST = 0.005  # the distance of the line from a pole, and its least rate of decay over 10
_ENTRIES = 2_000_000
_SAME = 1e-13

# log of the factors of an integrand, at some nodes: those with no P, with each P_s, and each P_t.
Factors = Callable[[RealArray, ComplexArray, ComplexArray], tuple[NDArray, ...]]


class _Barnes(NamedTuple):
    b: complex

    @property
    def q(self) -> complex:
        return self.b + 1 / self.b

    def gamma(self, centre: Any, *signed: Any) -> Any:
        """Return log Γ_b(centre ± signed[0] ± …)."""
        return sum(log_double_gamma(self.b, x) for x in _both_signs(centre, signed))

    def sine(self, centre: Any, *signed: Any) -> Any:
        return sum(log_double_sine(self.b, x) for x in _both_signs(centre, signed))

    def log_density(self, p: ComplexArray) -> ComplexArray:
        """Return log ρ(P), where ρ = 4√2 sinh(2πbP) sinh(2πP/b)."""
        logs = 0j
        for exponent in -2j * np.pi * p * self.b, -2j * np.pi * p / self.b:
            sign = np.where(exponent.real < 0, -1, 1)
            logs = logs + sign * exponent + np.log(-sign * np.expm1(-2 * sign * exponent) + 0j)
        return logs + np.log(2) / 2

    def is_identity(self, p: Any) -> Any:
        return np.abs(p * p - self.q**2 / 4) <= _SAME * abs(self.q) ** 2


def fusion_kernel(c: complex, external: ArrayLike, p_s: ArrayLike, p_t: ArrayLike) -> Series:
    r"""Return the kernel that takes a block of four points to the t channel.

    .. math:: \mathcal F_{1234}(P_s, x) = \int_0^\infty dP_t \; F(P_s, P_t) \,
       \mathcal F_{1432}(P_t, 1 - x)

    The blocks are those of `sphere_block`, with the weights (c − 1)/24 + P². See docs/blocks.md.

    Parameters
    ----------
    c : complex
        Off the half-line c ≤ 1.
    external : array_like
        The momenta at x, 0, ∞ and 1.
    p_s, p_t : array_like
        The inner momenta, which broadcast. The vacuum has :math:`P_s = iQ/2`, and needs operators
        that are equal in pairs.

    Returns
    -------
    Series
        F and its error.

    Notes
    -----
    Momenta are at most 50 in size. Complex ones are refused once the |Im P| that meet on a sphere
    add up to Re Q/2.

    References
    ----------
    B. Ponsot and J. Teschner, arXiv:hep-th/9911110.

    Examples
    --------
    >>> p, outer = np.arange(0.03, 5, 0.06), np.array([0.2, 0.3, 0.4, 0.5])  # at c = 25, h = 1 + P²
    >>> crossed = strebel.sphere_block(25, 1 + outer[[0, 3, 2, 1]] ** 2, 1 + p**2, 0.6).value
    >>> print(f"{0.06 * (strebel.fusion_kernel(25, outer, 0.7, p).value @ crossed).real:.10f}")
    2.6756004379
    >>> print(f"{strebel.sphere_block(25, 1 + outer**2, 1.49, 0.4).value.real:.10f}")
    2.6756004379
    """
    barnes, outer, s, t = _checked(c, external, 4, p_s, p_t)
    vacuum = barnes.is_identity(s)
    return _by_cases(
        barnes,
        (s, t),
        (vacuum, lambda _, t: _vacuum_fusion(barnes, outer, t)),
        (~vacuum, lambda s, t: _fusion(barnes, outer, s, t)),
    )


def modular_kernel(c: complex, external: ArrayLike, p_s: ArrayLike, p_t: ArrayLike) -> Series:
    r"""Return the kernel that takes a block of the torus from τ to −1/τ.

    .. math:: (-i\tau)^{h_0} \, \mathcal F(P_s, \tau) = \int_0^\infty dP_t \; S(P_s, P_t) \,
       \mathcal F(P_t, -1/\tau)

    The blocks are those of `torus_block`, with the weights (c − 1)/24 + P². See docs/blocks.md.

    Parameters
    ----------
    c : complex
        Off the half-line c ≤ 1.
    external : complex
        The momentum of the operator, whose weight is h₀. The identity has iQ/2, and gives the
        kernel of the characters.
    p_s, p_t : array_like
        The inner momenta, which broadcast. The vacuum has :math:`P_s = iQ/2`, and needs the
        identity. So does any degenerate weight, whose character leaves out the null states.

    Returns
    -------
    Series
        S and its error.

    Notes
    -----
    Momenta are at most 50 in size. Complex ones are refused once the |Im P| that meet on a sphere
    add up to Re Q/2.

    References
    ----------
    J. Teschner, arXiv:hep-th/0308031.

    Examples
    --------
    >>> p = np.arange(0.03, 5, 0.06)  # at c = 25, h = 1 + P²
    >>> crossed = strebel.torus_block(25, 1.09, 1 + p**2, 0.8j).value
    >>> print(f"{0.06 * (strebel.modular_kernel(25, 0.3, 0.5, p).value @ crossed).real:.10f}")
    0.2484245668
    >>> print(f"{1.25**1.09 * strebel.torus_block(25, 1.09, 1.25, 1.25j).value.real:.10f}")
    0.2484245668
    """
    barnes, (p,), s, t = _checked(c, external, 1, p_s, p_t)
    vacuum = barnes.is_identity(s)
    if not barnes.is_identity(p):
        if vacuum.any():
            raise ValueError("the vacuum's block has a pole, unless the operator is the identity")
        return _by_cases(barnes, (s, t), (~vacuum, lambda s, t: _modular(barnes, p, s, t)))

    def of_characters(s: ComplexArray, t: ComplexArray) -> tuple[Series, Any]:
        """Each Verma module in the character of P_s gives a cosine."""
        value, size = np.zeros_like(s), np.zeros(s.shape)
        for momentum in np.unique(s):
            rows = s == momentum
            for level, sign in _verma_modules(barnes.b, momentum).items():
                angle = 4 * np.pi * np.sqrt(momentum**2 - level) * t[rows]
                value[rows] += sign * np.cos(angle)
                size[rows] += np.cosh(angle.imag) * (1 + np.abs(angle))
        return Series(value, 1e-15 * size), 1.5 * np.log(2) + 0 * s

    closed = vacuum, lambda _, t: (Series(1.0, 0.0), barnes.log_density(t))
    return _by_cases(barnes, (s, t), closed, (~vacuum, of_characters))


def _verma_modules(b: complex, p: complex) -> Counter[int]:
    """Return how often the Verma module on each level counts in the irreducible character.

    Where 2p = rb + s/b there is a null state on the level rs, with 2p = rb − s/b. A Verma module
    holds the irreducible module of each such state once.
    """

    def null_levels(level: int) -> set[int]:
        twice = 2 * np.sqrt(p * p - level + 0j)
        s = np.arange(1, twice.real / (1 / b).real + 1)
        r = np.rint(((twice - s / b) / b).real)
        null = (r > 0) & (np.abs((r * b + s / b) ** 2 - twice**2) <= _SAME * abs(2 * p) ** 2)
        first = {level + int(product) for product in (r * s)[null]}
        return first.union(*map(below, first))

    below, counts = cache(null_levels), Counter({0: 1})
    for level in sorted({0} | below(0)):
        for deeper in below(level):
            counts[deeper] -= counts[level]
    return counts


def _fusion(
    barnes: _Barnes, outer: ComplexArray, s: ComplexArray, t: ComplexArray
) -> tuple[Series, Any]:
    q, (p2, p1, p4, p3) = barnes.q, outer

    def line(signs: tuple[int, ...]) -> tuple[float, float]:
        """Return half the gap between the poles on the two sides, and its middle."""
        two, four = signs[0] * p2.real, signs[1] * p4.real
        left = max(abs(p1.real) - two, abs(p3.real) + four)
        right = q.real / 2 - max(np.abs(s.real).max(), np.abs(t.real).max() + two - four)
        return (right - left) / 2, (right + left) / 2

    signs = max(product((1, -1), repeat=2), key=line)  # the kernel is even in each momentum
    (gap, middle), p2, p4 = line(signs), signs[0] * p2, signs[1] * p4

    def factors(xi: RealArray, s: ComplexArray, t: ComplexArray) -> tuple[NDArray, ...]:
        u = middle + 1j * xi
        shared = barnes.sine(u + p2, p1) + barnes.sine(u - p4, p3)
        return shared, -barnes.sine(u + q / 2, s), -barnes.sine(u + q / 2 + p2 - p4, t)

    def ends(p: ComplexArray, x: complex, y: complex, z: complex, w: complex) -> ComplexArray:
        return barnes.gamma(q / 2 + x, p, y) + barnes.gamma(q / 2 - z, p, w)

    reach = np.abs(outer).sum() + max(np.abs(s).max(), np.abs(t).max()) + abs(q.imag)
    integral, logs = _line_integral(barnes, factors, s, t, gap, reach, 2 * np.pi * q.real)
    logs += _once(lambda s: barnes.gamma(q, 2 * s) - ends(s, p2, p1, p4, p3), s)
    return integral, logs + _once(lambda t: ends(t, p2, p3, p4, p1) - barnes.gamma(0, 2 * t), t)


def _vacuum_fusion(barnes: _Barnes, outer: ComplexArray, t: ComplexArray) -> tuple[Series, Any]:
    """Return ρ(P_t) C_b(P₁, P₃, P_t). The integral on a straight line would tend to zero."""
    q, (p2, p1, p4, p3) = barnes.q, outer
    if max(abs(p1**2 - p2**2), abs(p3**2 - p4**2)) > _SAME * (1 + np.abs(outer).max() ** 2):
        raise ValueError("the vacuum's block has a pole, unless the operators are equal in pairs")
    if (pole_distances(barnes.b, np.array(_both_signs(q / 2, (p1, p3, t)))) < 1e-6).any():
        raise ValueError("P_t lies on a pole of the vacuum's kernel")
    logs = (
        barnes.gamma(2 * q) - 3 * barnes.gamma(q) - np.log(2) / 2 + barnes.gamma(q / 2, p1, p3, t)
    )
    logs = logs - sum(barnes.gamma(q, 2 * p) for p in (p1, p3, t))
    return Series(1.0, 0.0), logs + barnes.log_density(t)


def _modular(barnes: _Barnes, p: complex, s: ComplexArray, t: ComplexArray) -> tuple[Series, Any]:
    q = barnes.q

    def room(p: complex) -> tuple[float, float]:
        """Return the distance of the line from the poles, and the rate at which it decays."""
        rate = np.pi * (q.real - 2 * p.real - 4 * np.abs(s.real).max())
        return q.real / 4 + p.real / 2 - np.abs(t.real).max(), rate

    # The kernel is even in p.
    p = max(p, -p, key=lambda signed: min(room(signed)[0], room(signed)[1] / 10))

    def factors(xi: RealArray, s: ComplexArray, t: ComplexArray) -> tuple[NDArray, ...]:
        below = xi - 1j * drop
        return 0 * xi, -4 * np.pi * s * below, barnes.sine(q / 4 + p / 2, 1j * below, t)

    def ends(momenta: ComplexArray) -> ComplexArray:
        return barnes.gamma(q / 2 - p, 2 * momenta) - barnes.gamma(q, 2 * momenta)

    reach, (gap, rate) = abs(p) + max(np.abs(s).max(), np.abs(t).max()) + abs(q.imag), room(p)
    # For a large P_s the integral cancels, and less so on a line near the poles below it.
    s, drop = np.where(s.imag < 0, -s, s), max(gap - 0.3 / max(np.abs(s.imag).max(), 1e-9), 0)
    integral, logs = _line_integral(barnes, factors, s, t, gap - drop, reach, rate)
    logs += _once(lambda t: barnes.log_density(t) + ends(t), t) - _once(ends, s)
    return integral, logs - barnes.sine(q / 2 + p)


def _line_integral(
    barnes: _Barnes,
    factors: Factors,
    s: ComplexArray,
    t: ComplexArray,
    gap: float,
    reach: float,
    rate: float,
) -> tuple[Series, ComplexArray]:
    """The trapezoid rule, whose error is squared when the step is halved."""
    if min(gap, rate / 10) < _NARROWEST:
        raise ValueError(
            "for these complex momenta no straight line keeps the poles of the kernel apart: "
            "the |Im P| that meet on one sphere must add up to less than Re Q/2"
        )
    step = 2 * np.pi / (1.2 * _DECAY / min(gap, 1) + 6 * np.pi * reach)
    count = 2 * int((reach + _DECAY / rate + 2 * np.sqrt(abs(barnes.q))) / step / 2 + 1)
    xi = step * np.arange(-count, count + 1)
    (s, at_s), (t, at_t) = (np.unique(momenta, return_inverse=True) for momenta in (s, t))
    shared, *sides = factors(xi, s[:, None], t[:, None])
    sides[1] = sides[1] + shared
    tops = [logs.real.max(axis=1) for logs in sides]
    left, right = (np.exp(logs - top[:, None]) for logs, top in zip(sides, tops, strict=True))

    def paired(first: NDArray, second: NDArray) -> NDArray:
        if len(s) * len(t) <= 16 * len(at_s):
            return (first @ second.T)[at_s, at_t]
        rows = np.array_split(np.arange(len(at_s)), 1 + len(at_s) * len(xi) // _ENTRIES)
        return np.concatenate([(first[at_s[k]] * second[at_t[k]]).sum(axis=1) for k in rows])

    fine, coarse = paired(left, right), 2 * paired(left[:, ::2], right[:, ::2])
    noise = rounding(barnes.b, np.abs(xi) + reach) / 4 + 1e-300
    noise[[0, -1]] += 1 + 1 / (rate * step)
    change, size = np.abs(fine - coarse), paired(np.abs(left), np.abs(right)) + 1e-300
    error = change * np.minimum(100 * change / size, 1) + paired(
        np.abs(left), np.abs(right) * noise
    )
    return Series(fine, error + 1e-300), np.log(step) + tops[0][at_s] + tops[1][at_t] + 0j


def _by_cases(barnes: _Barnes, momenta: tuple[ComplexArray, ComplexArray], *cases: tuple) -> Series:
    """Each case is a mask, and a function that gives a value with an error, and a logarithm."""
    s, t = momenta
    value, error, logs = np.zeros_like(s), np.zeros(s.shape), np.zeros_like(s)
    for mask, function in cases:
        if mask.any():
            with np.errstate(divide="ignore", invalid="ignore"):
                (value[mask], error[mask]), logs[mask] = function(s[mask], t[mask])
    zeros = np.isneginf(logs.real) | ((t == 0) & ~np.isfinite(logs))
    if not np.isfinite(logs[~zeros]).all():
        raise ValueError("these momenta lie on a pole of the kernel")
    error += 4 * rounding(barnes.b, 2 * (np.abs(s) + np.abs(t))) * np.abs(value)
    parts = (np.where(zeros, 0, array) for array in (value, error, logs))
    value, error = times_exponential("the kernel", Series(next(parts), next(parts)), next(parts))
    return judged("the kernel", value, error, "here: its integral cancels")


def _checked(
    c: complex, external: ArrayLike, count: int, p_s: ArrayLike, p_t: ArrayLike
) -> tuple[_Barnes, ComplexArray, ComplexArray, ComplexArray]:
    """Return p = iP for the operators, and for the two channels in one shape."""
    if not (charge := checked_charge(c)).imag and charge.real <= 1:
        raise ValueError(
            f"a crossing kernel needs Re b > 0, so c off the half-line c ≤ 1, not {c!r}"
        )
    outer = checked_weights("external momenta", external, count, "operator")
    inner = complex_array("p_s", p_s), complex_array("p_t", p_t)
    if not all((np.abs(momenta) <= MAX_KERNEL_MOMENTUM).all() for momenta in (outer, *inner)):
        raise ValueError(
            f"a momentum must be finite, and within the limit of {MAX_KERNEL_MOMENTUM}"
        )
    try:
        s, t = np.broadcast_arrays(*inner)
    except ValueError:
        shapes = " and ".join(str(momenta.shape) for momenta in inner)
        raise ValueError(f"p_s and p_t have the shapes {shapes}, which do not broadcast") from None
    return _Barnes(checked_b(coupling(charge))), 1j * outer, np.asarray(1j * s), np.asarray(1j * t)


def _both_signs(centre: Any, signed: tuple) -> list:
    signs = product((1, -1), repeat=len(signed))
    return [
        centre + sum(sign * x for sign, x in zip(choice, signed, strict=True)) for choice in signs
    ]


def _once(function: Callable[[ComplexArray], ComplexArray], values: ComplexArray) -> ComplexArray:
    distinct, which = np.unique(values, return_inverse=True)
    return function(distinct)[which]
