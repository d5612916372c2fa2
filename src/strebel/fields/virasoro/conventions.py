"""Between c and b, and between a weight and its momentum."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.special.double_gamma import coupling
from strebel.support.arrays import complex_array, number_array
from strebel.support.limits import MAX_WEIGHT


def c_from_b(b: ArrayLike) -> Any:
    """Return the central charge from Liouville's coupling b.

    .. math:: c = 1 + 6 (b + 1/b)^2

    Parameters
    ----------
    b : array_like
        Real or complex, from 1e-9 to 1e18 in size.

    Returns
    -------
    float, complex or ndarray
        The central charge.

    Examples
    --------
    >>> strebel.c_from_b([1, 2, 1j])
    array([25. , 38.5,  1. ])
    """
    values = _checked("b", b)
    if (np.abs(values) < MAX_WEIGHT**-0.5).any():
        raise ValueError(f"|b| is below the limit of {MAX_WEIGHT**-0.5:g}")
    return _plain(1 + 6 * (values + 1 / values) ** 2)


def b_from_c(c: ArrayLike) -> Any:
    """Return Liouville's coupling b from the central charge.

    .. math:: c = 1 + 6 (b + 1/b)^2

    Parameters
    ----------
    c : array_like
        Real or complex, up to 1e18 in size.

    Returns
    -------
    float, complex or ndarray
        The root with |b| ≤ 1 and Re b ≥ 0.

    Examples
    --------
    >>> print(strebel.b_from_c(38.5))
    0.5
    """
    return _plain(np.vectorize(coupling, otypes=[complex])(_checked("c", c)))


def weight_from_momentum(momentum: ArrayLike, c: ArrayLike) -> Any:
    r"""Return the conformal weight of a momentum.

    .. math:: h = \frac{c - 1}{24} + P^2

    Parameters
    ----------
    momentum, c : array_like
        They broadcast, and are real or complex, up to 1e18 in size.

    Returns
    -------
    float, complex or ndarray
        The weight.

    Examples
    --------
    >>> strebel.weight_from_momentum([0, 0.5, 1j], 25)
    array([1.  , 1.25, 0.  ])
    """
    return _plain((_checked("c", c) - 1) / 24 + _checked("the momentum", momentum) ** 2)


def momentum_from_weight(weight: ArrayLike, c: ArrayLike) -> Any:
    r"""Return the momentum of a conformal weight.

    .. math:: P = \sqrt{h - (c - 1)/24}

    Parameters
    ----------
    weight, c : array_like
        They broadcast, and are real or complex, up to 1e18 in size.

    Returns
    -------
    float, complex or ndarray
        The principal root.

    Examples
    --------
    >>> print(strebel.momentum_from_weight(0, 25))  # the vacuum has iQ/2
    1j
    """
    return _plain(np.sqrt(_checked("the weight", weight) - (_checked("c", c) - 1) / 24 + 0j))


def _checked(name: str, values: ArrayLike) -> NDArray:
    if not (np.abs(array := complex_array(name, values)) <= MAX_WEIGHT).all():
        raise ValueError(f"{name} must be finite, and within the limit of {MAX_WEIGHT:g}")
    return array


def _plain(values: NDArray) -> Any:
    """On the unit circle of b, c is real but for rounding."""
    noise = 4 * np.finfo(float).eps * np.abs(values)
    return number_array("", np.where(np.abs(values.imag) <= noise, values.real, values))[()]
