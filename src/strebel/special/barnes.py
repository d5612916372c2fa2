"""Γ_b, S_b and Υ as users call them: with their poles refused, and their rounding judged."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.special.double_gamma import log_double_gamma, pole_distances, rounding
from strebel.support.arrays import complex_array
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_BARNES_ARGUMENT, MAX_BARNES_B, MIN_BARNES_COSINE

_LOOSEST = 1e-9


def double_gamma(x: ArrayLike, b: complex) -> Any:
    r"""Return Barnes's double gamma function.

    .. math:: \Gamma_b(x + b) = \sqrt{2\pi} \, \frac{b^{bx - 1/2}}{\Gamma(bx)} \, \Gamma_b(x),
       \qquad \Gamma_b = \Gamma_{1/b}, \qquad \Gamma_b(Q/2) = 1

    Here Q = b + 1/b. The poles, at −mb − n/b for m, n ≥ 0, are refused.

    Parameters
    ----------
    x : array_like
        Real or complex, up to 1000 in size.
    b : complex
        From 1/500 to 500 in size, with Re b at least 0.005 |b|.

    Returns
    -------
    float, complex or ndarray
        With the shape of x. An error above 1e-9 gets a warning.

    Examples
    --------
    >>> above, below = strebel.double_gamma([2.5, 1.5], 1)
    >>> print(f"{above / below:.12f} {8**0.5:.12f}")
    2.828427124746 2.828427124746
    """
    return _evaluated("Γ_b", x, b, 1, 0)


def double_sine(x: ArrayLike, b: complex) -> Any:
    r"""Return the double sine function.

    .. math:: S_b(x) = \frac{\Gamma_b(x)}{\Gamma_b(Q - x)}, \qquad
       S_b(x + b) = 2 \sin(\pi b x) S_b(x)

    Here Q = b + 1/b, and :math:`\Gamma_b` is `double_gamma`. The poles are refused.

    Parameters
    ----------
    x : array_like
        Real or complex, up to 1000 in size.
    b : complex
        From 1/500 to 500 in size, with Re b at least 0.005 |b|.

    Returns
    -------
    float, complex or ndarray
        With the shape of x. An error above 1e-9 gets a warning.

    Examples
    --------
    >>> print(f"{strebel.double_sine(1.3, 1.3):.12f}")  # at x = b it is b
    1.300000000000
    """
    return _evaluated("S_b", x, b, 1, -1)


def upsilon(x: ArrayLike, b: complex) -> Any:
    r"""Return the function Υ of the Zamolodchikovs, which is entire.

    .. math:: \Upsilon(x) = \frac{1}{\Gamma_b(x) \, \Gamma_b(Q - x)}

    Here Q = b + 1/b, and :math:`\Gamma_b` is `double_gamma`.

    Parameters
    ----------
    x : array_like
        Real or complex, up to 1000 in size.
    b : complex
        From 1/500 to 500 in size, with Re b at least 0.005 |b|.

    Returns
    -------
    float, complex or ndarray
        With the shape of x. An error above 1e-9 gets a warning.

    References
    ----------
    A. and Al. Zamolodchikov, arXiv:hep-th/9506136.

    Examples
    --------
    >>> strebel.upsilon([0, 0.5, 1.25, 2], 2).round(9)  # it is even about Q/2
    array([0.        , 0.44207307, 1.        , 0.44207307])
    """
    return _evaluated("Υ", x, b, -1, -1)


def checked_b(b: Any) -> complex:
    if (given := complex_array("b", b)).size != 1 or not (value := given.item()).real > 0:
        raise ValueError(f"b must be one number with Re b > 0, not {b!r}")
    if not 1 / MAX_BARNES_B <= abs(value) <= MAX_BARNES_B or value.real < MIN_BARNES_COSINE * abs(
        value
    ):
        raise ValueError(
            f"b = {value:g} is past the limits: |b| from 1/{MAX_BARNES_B} to {MAX_BARNES_B}, and "
            f"Re b at least {MIN_BARNES_COSINE} |b|"
        )
    return value


def _evaluated(name: str, x: ArrayLike, given_b: complex, direct: int, reflected: int) -> Any:
    """Return Γ_b(x) and Γ_b(Q − x) to these powers."""
    b, places = checked_b(given_b), complex_array("x", x)
    if not (np.abs(places) <= MAX_BARNES_ARGUMENT).all():
        raise ValueError(f"x must be finite, and within the limit of {MAX_BARNES_ARGUMENT:g}")
    logs, errors = np.zeros(places.shape, dtype=complex), rounding(b, places)
    zeros = np.zeros(places.shape, dtype=bool)
    # The pole at 0 costs no digits, but the others lie on the rounding of their sums.
    for power, arguments, exact in (direct, places, True), (reflected, b + 1 / b - places, False):
        if power:
            distances = pole_distances(b, arguments)
            blur = (
                2
                * np.finfo(float).eps
                * np.where(
                    exact & (distances == np.abs(arguments)), 0, np.abs(places) + abs(b + 1 / b)
                )
            )
            if (on_pole := distances <= blur).any() and power > 0:
                raise ValueError(f"x = {places[on_pole][0]:g} is a pole of {name}")
            zeros |= on_pole
            logs += power * log_double_gamma(b, np.where(on_pole, 1, arguments))
            errors = errors + blur / np.where(on_pole, np.inf, distances)
    return _judged(
        name, logs, errors, zeros, real=not places.imag.any() and abs((b + 1 / b).imag) < 1e-15
    )


def _judged(name: str, logs: NDArray, errors: NDArray, zeros: NDArray, *, real: bool) -> Any:
    if (largest := np.abs(logs.real[~zeros]).max(initial=0)) > 700:
        warn_inaccurate(f"{name} is about exp(±{largest:.6g}), past the range of double precision")
    elif (worst := np.asarray(errors)[~zeros].max(initial=0)) > _LOOSEST:
        warn_inaccurate(f"{name} {verdict(worst)}: x is large, or beside a zero or a pole")
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.exp(logs.real) * np.sign(np.cos(logs.imag)) if real else np.exp(logs)
    return np.where(zeros, 0, values)[()]
