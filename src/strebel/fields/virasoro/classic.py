"""The blocks of four points on the sphere and of one on the torus, in their usual conventions."""

from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.blocks import (
    checked_charge,
    checked_weights,
    other_legs,
    refuse_degenerate,
    require_moderate,
)
from strebel.fields.virasoro.kac import kac_weights
from strebel.fields.virasoro.recursion import Form, elliptic_series
from strebel.fields.virasoro.truncation import (
    Series,
    plain_series,
    tail_error,
    times_exponential,
    warn_if_loose,
)
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, RealArray, complex_array
from strebel.support.limits import MAX_RECURSION_ORDER, MIN_BLOCK_IM_TAU

_GOAL = 1e-14
_ENOUGH = 1e-10  # the relative error of a series at which no other form is tried
_SECOND_TRY = 56  # the highest order of those other forms
_LARGE_C = 200  # from which the form for light weights is tried, and first
_EPSILON = np.finfo(float).eps


class _Prefactor(NamedTuple):
    logs: ComplexArray
    sizes: RealArray  # of the terms in `logs`


def sphere_block(c: complex, external: ArrayLike, weight: ArrayLike, x: ArrayLike) -> Series:
    """Return the block x^(h−h₁−h₂)(1 + …) of V₁(x) V₂(0) V₃(∞) V₄(1), with its error.

    x is anywhere off the cut [1, ∞), and the power is the principal one. `weight` and x may be
    arrays that broadcast. The method is Zamolodchikov's recursion, in the elliptic nome.

    >>> print(f"{sphere_block(0.1, [1, 2, 3, 4], 0.5, 0.05).value.real:.9f}")
    1679.912188690
    """
    charge, outer = checked_charge(c), checked_weights("external weights", external, 4, "operator")
    h, x = _broadcast(weight, "x", x)
    if ((x == 0) | ((x.imag == 0) & (x.real >= 1))).any():
        raise ValueError("x must not be 0, or lie on the cut from 1 to infinity")
    return _exponentiated(log_sphere_block(charge, outer, h, x))


def log_sphere_block(
    charge: complex,
    outer: ComplexArray,
    h: ComplexArray,
    x: ComplexArray,
    highest: int = MAX_RECURSION_ORDER,
) -> Series:
    """Return the logarithm and its error, for weights and x of one shape."""
    mean, ground = _agm(np.sqrt(1 - x)), (charge - 1) / 24  # θ₃² is 1/mean
    log_nome = -np.pi * mean / _agm(np.sqrt(x))
    logs = h * (np.log(16) + log_nome) - (outer[0] + outer[1]) * np.log(x)
    logs += 2 * outer.sum() * np.log(mean) - (outer[0] + outer[3]) * np.log(1 - x)
    # These logarithms may cancel, and each brings its own rounding.
    sizes = np.abs(log_nome) + np.abs(np.log(x)) + np.abs(np.log(1 - x)) + 3
    light = _Prefactor(logs, (np.abs(h) + np.abs(outer).sum()) * sizes)
    product = np.log(x) + np.log(1 - x) - 6 * np.log(mean) - np.log(16) - log_nome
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
    near, far = channel.necks[0]
    outer = external[channel.lines[[*other_legs(far), *other_legs(near)[::-1]]] - 1]
    x = np.full(len(weights), 4 * q / (1 + q) ** 2)
    slopes = (
        4 * q * (1 - q) / (1 + q) ** 3,
        4 * q / (1 - q * q),
        (1 + q) / (1 - q),
        (1 - q) / (1 + q),
    )
    logs, errors = log_sphere_block(c, outer + 0j, weights + 0j, x, highest)
    return Series(logs.real + outer @ np.log(np.abs(slopes)) - weights * np.log(abs(4 * q)), errors)


def torus_block(c: complex, external: ArrayLike, weight: ArrayLike, tau: ArrayLike) -> Series:
    """Return the block q^(h−c/24)(1 + …), the trace of q^(L₀−c/24) V(1), where q = exp(2πiτ).

    `external` is the weight of V. `weight` and τ may be arrays that broadcast.

    >>> print(f"{torus_block(7, 0, 0.25, 1j).value.real:.9f}")  # 1/η(i)
    1.301701260
    """
    charge, outer = checked_charge(c), checked_weights("external weights", external, 1, "operator")
    h, tau = _broadcast(weight, "τ", tau)
    if not (tau.imag > 0).all():
        raise ValueError("Im τ must be positive")
    if tau.imag.min(initial=1) < MIN_BLOCK_IM_TAU:
        raise ValueError(f"Im τ = {tau.imag.min():g} is below the limit of {MIN_BLOCK_IM_TAU}")
    q, logs = np.exp(2j * np.pi * (tau - np.rint(tau.real))), 2j * np.pi * tau * (h - charge / 24)
    for n in count(1):
        if np.abs(q).max(initial=0) ** n < _EPSILON:
            break
        logs = logs - np.log1p(-(q**n))
    prefactor = _Prefactor(logs, np.abs(tau) * (np.abs(h) + abs(charge)))
    forms = dict.fromkeys([Form.PLAIN, Form.LOGARITHM], prefactor)
    return _exponentiated(_log_block(charge, outer, h, q, forms))


def _broadcast(weight: ArrayLike, name: str, place: ArrayLike) -> list[ComplexArray]:
    arrays = complex_array("the inner weight", weight), complex_array(name, place)
    if not all(np.isfinite(array).all() for array in arrays):
        raise ValueError(f"the inner weight and {name} must be finite")
    require_moderate("the inner weight", arrays[0])
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(f"the shapes of the inner weight and {name}, {shapes}, differ") from None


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
        if not (own := unsettled.copy()).any():
            break
        with np.errstate(all="ignore"):
            found, error = _summed(
                c, tuple(external.tolist()), weights[own], nome[own], form, highest
            )
        unsettled[own], highest = ~(error <= _ENOUGH), min(highest, _SECOND_TRY)
        error += 8 * _EPSILON * np.asarray(prefactor.sizes)[own]
        better = error < errors[own]
        logs[own] = np.where(better, found + np.asarray(prefactor.logs)[own], logs[own])
        errors[own] = np.where(better, error, errors[own])
    return Series(logs, errors)


def _exponentiated(found: Series) -> Series:
    logs, errors = found
    value, error = times_exponential("the block", Series(np.ones(logs.shape), errors), logs)
    warn_if_loose("the block", errors, "at the highest order of the recursion")
    return plain_series(value, error)


def _summed(
    c: complex, external: tuple, weights: ComplexArray, nome: ComplexArray, form: Form, highest: int
) -> tuple[ComplexArray, NDArray]:
    """Return the logarithm of the series, and the relative error of the series."""
    sizes, (distinct, which) = np.abs(nome), np.unique(weights, return_inverse=True)
    order = 4 + int(np.log(_GOAL) / np.log(np.clip(sizes.max(), 1e-9, 0.9)))
    while True:
        order = min(order, highest)
        for weight in distinct[np.abs(distinct[:, None] - kac_weights(c, order)).min(axis=1) < 1]:
            refuse_degenerate(c, weight, order)
        series = elliptic_series(c, external, distinct, order, form)
        last = np.arange(order - 3, order + 1)[:, None]
        tail = tail_error(np.abs(series[-4:, which]) * sizes**last)
        largest = _horner(np.abs(series), which, sizes)
        # Terms that still rise fast will not have fallen by the highest order.
        hopeless = ~(tail < largest) & (order > MAX_RECURSION_ORDER // 4)
        settled = (tail <= _GOAL * np.maximum(largest, 1)) | hopeless
        if settled.all() or order == highest:
            break
        order += max(4, order // 3)
    value = _horner(series, which, nome)
    # The rounding of the nome counts n times in the term of order n.
    error = tail + 8 * _EPSILON * _horner(
        np.abs(series) * np.arange(1, order + 2)[:, None], which, sizes
    )
    if form == Form.LOGARITHM:
        return value, np.expm1(error)
    return np.log(value), error / np.abs(value)


def _horner(series: NDArray, columns: NDArray, x: NDArray) -> NDArray:
    total = 0 * x
    for coefficients in series[::-1]:
        total = total * x + coefficients[columns]
    return total
