"""The blocks of four points on the sphere and of one on the torus, in their usual conventions."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.any_precision import (
    Prefactor,
    at_cross_ratio,
    at_nome,
    at_tau,
    precise_blocks,
)
from strebel.fields.virasoro.blocks import (
    checked_charge,
    common_shape,
    distinct_rows,
    require_moderate,
    weight_rows,
)
from strebel.fields.virasoro.degenerate import nearly_degenerate
from strebel.fields.virasoro.four_point_series import in_usual_order
from strebel.fields.virasoro.recursion import Block, Form, elliptic_series, quick_series
from strebel.fields.virasoro.truncation import (
    Series,
    plain_series,
    tail_error,
    times_exponential,
    warn_if_loose,
)
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray, complex_array
from strebel.support.errors import require_integer
from strebel.support.exact_numbers import exact_array
from strebel.support.limits import MAX_NOME, MAX_RECURSION_ORDER, MAX_SERIES_ORDER, MIN_BLOCK_IM_TAU

_GOAL = 1e-14
_ENOUGH = 1e-10  # the relative error of a series at which no other form is tried
_SECOND_TRY = 56  # the highest order of those other forms
_MANY = 8  # weights, from which the series is first tried in doubles
_QUICK = 2e-13  # and the rounding with which it is kept
_LARGE_C = 200  # from which the form for light weights is tried, and first
_EPSILON = np.finfo(float).eps


class _Prefactor(NamedTuple):
    logs: ComplexArray
    sizes: RealArray  # of the terms in `logs`


class _Kind(NamedTuple):
    operators: int
    modulus: str
    require: Callable[[ComplexArray], None]  # refuses a bad modulus
    log_block: Callable[..., Series]
    prefactor: Prefactor  # for any precision


def sphere_block(
    c: Any, external: Any, weight: Any, x: Any, *, digits: int | None = None
) -> Series:
    r"""Return the Virasoro block of V₁(x) V₂(0) V₃(∞) V₄(1), by Zamolodchikov's recursion.

    .. math:: \mathcal F = x^{h - h_1 - h_2} \Bigl(1 + \frac{(h + h_1 - h_2)(h + h_4 - h_3)}{2h} x
       + \ldots\Bigr)

    Parameters
    ----------
    c : complex
        The central charge, up to 1e18 in size, as are the weights.
    external : array_like
        h₁ to h₄, along a last axis. The other axes broadcast with `weight` and x.
    weight : array_like
        h. It may be degenerate, such as the vacuum's 0, where the fusion rules allow that.
    x : array_like
        Off the cut [1, ∞). The power is the principal one.
    digits : int, optional
        Up to 1000. The result is then mpmath's, and input from mpmath, FLINT, fractions or text is
        taken exactly.

    Returns
    -------
    Series
        The block and its error.

    References
    ----------
    S. Ribault, arXiv:1406.4290, reviews the recursion.

    Examples
    --------
    >>> print(f"{strebel.sphere_block(0.1, [1, 2, 3, 4], 0.5, 0.05).value.real:.9f}")
    1679.912188690
    >>> print(f"{strebel.sphere_block(30, [1, 1, 3, 3], 0, 0.3).value.real:.7f}")  # the vacuum
    11.3972572
    """

    def require_off_the_cut(x: ComplexArray) -> None:
        if ((x == 0) | ((x.imag == 0) & (x.real >= 1))).any():
            raise ValueError(
                "x must not be 0, or lie on the cut from 1 to infinity; "
                "sphere_block_in_nome goes past it"
            )

    kind = _Kind(4, "x", require_off_the_cut, log_sphere_block, at_cross_ratio)
    return _blocks(kind, c, external, weight, x, digits)


def sphere_block_in_nome(
    c: Any,
    external: Any,
    weight: Any,
    nome: Any,
    *,
    order: int = MAX_RECURSION_ORDER,
    digits: int | None = None,
) -> Series:
    r"""Return `sphere_block` as a function of the elliptic nome, which continues it past the cut.

    .. math:: x = \theta_2(q)^4 / \theta_3(q)^4

    The power of q is the principal one, and every other factor is continued from q = 0.

    Parameters
    ----------
    c, external, weight, digits
        As in `sphere_block`.
    nome : array_like
        q, with 0 < |q| ≤ 0.999.
    order : int
        The highest order of the series in doubles, at most 1200. A nome near 1 needs a high one.

    Returns
    -------
    Series
        The block and its error.

    Examples
    --------
    >>> data = 30, [1, 1, 3, 3], 0
    >>> print(f"{strebel.sphere_block_in_nome(*data, np.exp(-np.pi)).value.real:.10f}")
    4.4024165769
    >>> print(f"{strebel.sphere_block(*data, 0.5).value.real:.10f}")
    4.4024165769
    """

    def require_in_the_disk(nome: ComplexArray) -> None:
        if ((nome == 0) | (np.abs(nome) > MAX_NOME)).any():
            raise ValueError(f"the nome must not be 0, and its size has the limit {MAX_NOME}")

    highest = require_integer("the order", order, 4, MAX_SERIES_ORDER)
    kind = _Kind(
        4, "the nome", require_in_the_disk, partial(_log_in_nome, highest=highest), at_nome
    )
    return _blocks(kind, c, external, weight, nome, digits)


def log_sphere_block(
    charge: complex,
    outer: ComplexArray,
    h: ComplexArray,
    x: ComplexArray,
    highest: int = MAX_RECURSION_ORDER,
) -> Series:
    """Return the logarithm and its error, for weights and x of one shape."""
    mean = _agm(np.sqrt(1 - x))  # θ₃² is 1/mean
    logs = -np.pi * mean / _agm(np.sqrt(x)), np.log(x), np.log(1 - x), -np.log(mean)
    return _log_on_sphere(charge, outer, h, logs, highest)


def _log_in_nome(
    charge: complex, outer: ComplexArray, h: ComplexArray, q: ComplexArray, highest: int
) -> Series:
    """Every logarithm is continued from q = 0, through Euler's function."""
    even = _log_euler(q * q)
    minus, plus = _log_euler(q) - even, _log_euler(-q) - even  # of ∏(1 ∓ q^(2n−1))
    log_x = np.log(16 * q) - 8 * (minus + 2 * plus)
    logs = np.log(q), log_x, 8 * (minus - plus), 2 * even + 4 * plus
    return _log_on_sphere(charge, outer, h, logs, highest)


def _log_on_sphere(
    charge: complex, outer: ComplexArray, h: ComplexArray, logarithms: tuple, highest: int
) -> Series:
    """The `logarithms` are those of the nome, of x, of 1 − x and of θ₃²."""
    (log_nome, log_x, log_rest, log_square), ground = logarithms, (charge - 1) / 24
    logs = h * (np.log(16) + log_nome) - (outer[0] + outer[1]) * log_x
    logs -= 2 * outer.sum() * log_square + (outer[0] + outer[3]) * log_rest
    # These logarithms may cancel, and each brings its own rounding.
    sizes = np.abs(logarithms).sum(axis=0) + 3
    light = _Prefactor(logs, (np.abs(h) + np.abs(outer).sum()) * sizes)
    product = log_x + log_rest + 6 * log_square - np.log(16) - log_nome
    plain = _Prefactor(logs + ground * product, light.sizes + abs(ground) * sizes)
    forms = {Form.PLAIN: plain, Form.LOGARITHM: light}
    if abs(charge) > _LARGE_C:
        heavy = np.abs(outer).max() > _LARGE_C / 10
        first = (Form.LOGARITHM, Form.LIGHT) if heavy else (Form.LIGHT, Form.LOGARITHM)
        forms = dict.fromkeys(first, light) | forms
    return _log_block(charge, outer, h, np.exp(log_nome), forms, highest)


def log_plumbed_block(
    channel: Channel, c: complex, external: NDArray, weights: NDArray, q: complex, highest: int
) -> Series:
    """Return log|F| of four points in the plumbing frame, and its error, for real c and weights.

    The punctures lie at w = q, −q, −1 and 1, which a Möbius map takes to x, 0, ∞ and 1.
    """
    outer = in_usual_order(channel, external)
    x = np.full(len(weights), 4 * q / (1 + q) ** 2)
    slopes = (
        4 * q * (1 - q) / (1 + q) ** 3,
        4 * q / (1 - q * q),
        (1 + q) / (1 - q),
        (1 - q) / (1 + q),
    )
    logs, errors = log_sphere_block(c, outer + 0j, weights + 0j, x, highest)
    return Series(logs.real + outer @ np.log(np.abs(slopes)) - weights * np.log(abs(4 * q)), errors)


def torus_block(
    c: Any, external: Any, weight: Any, tau: Any, *, digits: int | None = None
) -> Series:
    r"""Return the Virasoro block of one operator on a torus.

    .. math:: \mathcal F = \operatorname{tr}_h \bigl[q^{L_0 - c/24} \, V(1)\bigr]
       = q^{h - c/24} (1 + \ldots), \qquad q = e^{2\pi i \tau}

    Parameters
    ----------
    c : complex
        The central charge, up to 1e18 in size, as are the weights.
    external : array_like
        The weight of V. With 0, the block is a character.
    weight : array_like
        h. It may be degenerate, where the fusion rules allow that; null states are then left out.
    tau : array_like
        With Im τ ≥ 0.04. It broadcasts with the weights.
    digits : int, optional
        As in `sphere_block`.

    Returns
    -------
    Series
        The block and its error.

    References
    ----------
    L. Hadasz, Z. Jaskólski and P. Suchanek, arXiv:0911.2353, for the recursion.

    Examples
    --------
    >>> print(f"{strebel.torus_block(7, 0, 0.25, 1j).value.real:.9f}")  # 1/η(i)
    1.301701260
    """

    def require_upper_half(tau: ComplexArray) -> None:
        if not (tau.imag > 0).all():
            raise ValueError("Im τ must be positive")
        if (least := tau.imag.min(initial=1)) < MIN_BLOCK_IM_TAU:
            raise ValueError(f"Im τ = {least:g} is below the limit of {MIN_BLOCK_IM_TAU}")

    return _blocks(
        _Kind(1, "τ", require_upper_half, _log_torus_block, at_tau),
        c,
        external,
        weight,
        tau,
        digits,
    )


def _log_torus_block(
    charge: complex, outer: ComplexArray, h: ComplexArray, tau: ComplexArray
) -> Series:
    q = np.exp(2j * np.pi * (tau - np.rint(tau.real)))
    logs = 2j * np.pi * tau * (h - charge / 24) - _log_euler(q)
    prefactor = _Prefactor(logs, np.abs(tau) * (np.abs(h) + abs(charge)) + 1 / tau.imag)
    return _log_block(charge, outer, h, q, dict.fromkeys([Form.PLAIN, Form.LOGARITHM], prefactor))


def _log_euler(q: ComplexArray) -> ComplexArray:
    """Return log ∏(1 − qⁿ)."""
    logs, power = 0 * q, q
    while np.abs(power).max(initial=0) > _EPSILON / 100:
        logs, power = logs + np.log(1 - power), power * q
    return logs


def _blocks(
    kind: _Kind, c: Any, external: Any, weight: Any, place: Any, digits: int | None
) -> Series:
    given = {
        "c": c,
        "the external weights": external,
        "the inner weight": weight,
        kind.modulus: place,
    }
    exact = [] if digits is None else [exact_array(*named) for named in given.items()]
    if exact:  # their nearest doubles are checked like any others
        c, external, weight, place = (
            np.vectorize(complex, otypes=[complex])(array) for array in exact
        )
    if kind.operators == 1:  # one weight may come as a list of one
        external = complex_array("the external weight", external)
        external = external.reshape(1) if external.size == 1 else external[..., None]
    charge = checked_charge(c)
    outer = weight_rows("external weights", external, kind.operators, "operator")
    h, place = complex_array("the inner weight", weight), complex_array(kind.modulus, place)
    if not (np.isfinite(h).all() and np.isfinite(place).all()):
        raise ValueError(f"the inner weight and {kind.modulus} must be finite")
    require_moderate("the inner weight", h)
    kind.require(place)
    shapes = {
        "external weights": outer.shape[:-1],
        "inner weights": h.shape,
        kind.modulus: place.shape,
    }
    shape, wide = common_shape(shapes), (*common_shape(shapes), kind.operators)
    if digits is not None:
        h, place = (np.broadcast_to(array, shape) for array in exact[2:])
        legs = np.broadcast_to(exact[1].reshape(outer.shape), wide)
        return precise_blocks(kind.prefactor, exact[0].item(), legs, h, place, digits)
    h, place = (np.broadcast_to(array, shape).ravel() for array in (h, place))
    logs, errors = np.zeros(len(h), complex), np.zeros(len(h))
    for legs, rows in distinct_rows(np.broadcast_to(outer, wide).reshape(-1, kind.operators)):
        logs[rows], errors[rows] = kind.log_block(charge, legs, h[rows], place[rows])
    return _exponentiated(Series(logs.reshape(shape), errors.reshape(shape)))


def _agm(b: ComplexArray) -> ComplexArray:
    """Return the arithmetic-geometric mean of 1 and b, which lies in the right half-plane."""
    a = np.ones_like(b)
    while (np.abs(a - b) > 1e-8 * np.abs(a)).any():
        a, b = (a + b) / 2, np.sqrt(a * b)
    return (a + b) / 2


def _log_block(
    c: complex,
    external: ComplexArray,
    weights: ComplexArray,
    nome: ComplexArray,
    forms: dict[Form, _Prefactor],
    highest: int = MAX_RECURSION_ORDER,
) -> Series:
    """Try the forms of the series in turn, and keep the best at each point."""
    logs, errors = np.zeros(nome.shape, complex), np.full(nome.shape, np.inf)
    unsettled = np.ones(nome.shape, dtype=bool)
    for form, prefactor in forms.items():
        if not (rows := unsettled.copy()).any():
            break
        with np.errstate(all="ignore"):
            block = Block(c, tuple(external.tolist()))
            found, error = _summed(block, weights[rows], nome[rows], form, highest)
        unsettled[rows], highest = ~(error <= _ENOUGH), min(highest, _SECOND_TRY)
        error += 8 * _EPSILON * np.asarray(prefactor.sizes)[rows]
        better = error < errors[rows]
        logs[rows] = np.where(better, found + np.asarray(prefactor.logs)[rows], logs[rows])
        errors[rows] = np.where(better, error, errors[rows])
    return Series(logs, errors)


def _exponentiated(found: Series) -> Series:
    logs, errors = found
    value, error = times_exponential("the block", Series(np.ones(logs.shape), errors), logs)
    warn_if_loose("the block", errors, "at the highest order of the recursion")
    return plain_series(value, error)


def _summed(
    block: Block, weights: ComplexArray, nome: ComplexArray, form: Form, highest: int
) -> tuple[ComplexArray, NDArray]:
    """Return the logarithm of the series, and the relative error of the series."""
    sizes, (distinct, which) = np.abs(nome), np.unique(weights, return_inverse=True)
    order = 4 + int(np.log(_GOAL) / np.log(np.clip(sizes.max(), 1e-9, 0.9)))
    while True:
        order = min(order, highest)
        series, noise = _series(block, distinct, which, nome, order, form)
        last = np.arange(order - 3, order + 1)[:, None]
        tail = tail_error(np.abs(series[-4:, which]) * sizes**last)
        largest = _horner(np.abs(series), which, sizes)
        # Terms that still rise fast will not have fallen by the highest order.
        hopeless = ~(tail < largest) & (order > max(highest, MAX_RECURSION_ORDER) // 4)
        settled = (tail <= _GOAL * np.maximum(largest, 1)) | hopeless
        if settled.all() or order == highest:
            break
        order += max(4, order // 3)
    value = _horner(series, which, nome)
    # The rounding of the nome counts n times in the term of order n.
    error = (
        tail
        + noise
        + 8 * _EPSILON * _horner(np.abs(series) * np.arange(1, order + 2)[:, None], which, sizes)
    )
    if form == Form.LOGARITHM:
        return value, np.expm1(error)
    return np.log(value), error / np.abs(value)


def _series(
    block: Block, weights: ComplexArray, which: IntArray, nome: ComplexArray, order: int, form: Form
) -> tuple[ComplexArray, RealArray]:
    """Return a column for each weight, and what its rounding adds to the sum at each nome."""
    if len(weights) < _MANY or form != Form.PLAIN:
        return elliptic_series(block, weights, order, form), np.zeros(len(nome))
    series, sizes = quick_series(block, weights, order)
    noise = 2 * _EPSILON * _horner(sizes, which, np.abs(nome))
    again = nearly_degenerate(complex(block.c), weights, order)
    again[which[~(noise <= _QUICK * np.abs(_horner(series, which, nome)))]] = True
    series[:, again] = elliptic_series(block, weights[again], order, form)
    return series, np.where(again[which], 0, noise)


def _horner(series: NDArray, columns: NDArray, x: NDArray) -> NDArray:
    total = 0 * x
    for coefficients in series[::-1]:
        total = total * x + coefficients[columns]
    return total
