"""The blocks of four points on the sphere and of one on the torus, in their usual conventions."""

from itertools import count

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from strebel.fields.virasoro.blocks import checked_charge, checked_weights, refuse_degenerate
from strebel.fields.virasoro.recursion import elliptic_series
from strebel.fields.virasoro.truncation import Series, judged, tail_error, times_exponential
from strebel.support.arrays import ComplexArray, complex_array
from strebel.support.limits import MAX_RECURSION_ORDER, MIN_BLOCK_IM_TAU

_GOAL = 1e-14
_EPSILON = np.finfo(float).eps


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
    mean, ground = _agm(np.sqrt(1 - x)), (charge - 1) / 24  # θ₃² is 1/mean
    log_nome = -np.pi * mean / _agm(np.sqrt(x))
    logs = (h - ground) * (np.log(16) + log_nome) + (ground - outer[0] - outer[1]) * np.log(x)
    logs += (ground - outer[0] - outer[3]) * np.log(1 - x)
    logs -= (6 * ground - 2 * outer.sum()) * np.log(mean)
    # These logarithms may cancel, and each brings its own rounding.
    sizes = (abs(ground) + np.abs(h) + np.abs(outer).sum()) * (3 + np.abs(log_nome))
    return _block(charge, outer, h, np.exp(log_nome), logs, sizes)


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
    return _block(charge, outer, h, q, logs, np.abs(tau) * (np.abs(h) + abs(charge)))


def _broadcast(weight: ArrayLike, name: str, place: ArrayLike) -> list[ComplexArray]:
    arrays = complex_array("the inner weight", weight), complex_array(name, place)
    if not all(np.isfinite(array).all() for array in arrays):
        raise ValueError(f"the inner weight and {name} must be finite")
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


def _block(
    c: complex,
    external: ComplexArray,
    weights: ComplexArray,
    nome: ComplexArray,
    logs: ComplexArray,
    log_sizes: ArrayLike,
) -> Series:
    value, error = np.empty(nome.shape, complex), np.empty(nome.shape)
    for weight in np.unique(weights).tolist():
        own = weights == weight
        value[own], error[own] = _summed(c, tuple(external.tolist()), weight, nome[own])
    series = Series(value, error + 8 * _EPSILON * np.multiply(log_sizes, np.abs(value)))
    value, error = times_exponential("the block", series, logs)
    return judged("the block", value, error, "at the highest order of the recursion")


def _summed(c: complex, external: tuple, weight: complex, nome: ComplexArray) -> Series:
    sizes = np.abs(nome)
    order = min(
        4 + int(np.log(_GOAL) / np.log(np.clip(sizes.max(), 1e-9, 0.9))), MAX_RECURSION_ORDER
    )
    while True:
        refuse_degenerate(c, weight, order)
        coefficients = elliptic_series(c, external, weight, order)
        last = np.arange(order - 3, order + 1)[:, None]
        tail = tail_error(np.abs(coefficients[last]) * sizes**last)
        value, largest = polyval(nome, coefficients), polyval(sizes, np.abs(coefficients))
        if (tail <= _GOAL * largest).all() or order == MAX_RECURSION_ORDER:
            # The rounding of the nome counts n times in the term of order n.
            slopes = polyval(sizes, np.abs(coefficients) * np.arange(1, order + 2))
            return Series(value, tail + 8 * _EPSILON * slopes)
        order = min(order + max(4, order // 3), MAX_RECURSION_ORDER)
