"""The structure constants of Dorn, Otto and the Zamolodchikovs, for the norm πδ(P − P′)."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import BSpline, make_interp_spline

from strebel.fields.virasoro.truncation import Series, times_exponential
from strebel.special.upsilon import coupling, log_upsilon
from strebel.support.arrays import ComplexArray, RealArray, complex_array, real_number
from strebel.support.limits import MIN_LIOUVILLE_C

SIGNS = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [-1, 1, 1]])
_KNOTS = 48  # of the spline, within the distance of the nearest zero of Υ


def liouville_structure_constant(p1: ArrayLike, p2: ArrayLike, p3: ArrayLike, c: float = 25) -> Any:
    """Return C = Υ(b) ∏|Υ(2iP_i)| / ∏ Υ(Q/2 + i(P₁ ± P₂ ± P₃)), for the weights Q²/4 + P².

    The momenta are arrays that broadcast. They are real, or imaginary short of the first pole; then
    the modulus is continued from positive P.

    >>> print(f"{liouville_structure_constant(0.2, 0.3, 0.5):.12g}")  # 8 P₁P₂P₃, when they add up
    0.24
    """
    charge = checked_liouville_charge(c)
    momenta = np.array(np.broadcast_arrays(*(checked_momenta(p, charge) for p in (p1, p2, p3))))
    require_short_of_poles(np.abs(momenta.imag).sum(axis=0), charge, "the three operators")
    logs = log_legs(charge, momenta).sum(axis=0) + log_vertex(charge, momenta)
    zeros = np.isneginf(logs.real)  # where a momentum vanishes
    unit = Series(np.where(zeros, 0.0, 1.0), 0.0)
    value = times_exponential("the structure constant", unit, np.where(zeros, 0, logs)).value
    return (value if momenta.imag.any() else value.real)[()]


def checked_liouville_charge(c: Any) -> float:
    if not MIN_LIOUVILLE_C <= (charge := real_number("c", c)) < np.inf:
        raise ValueError(
            f"Liouville theory needs a finite c > 1, from {MIN_LIOUVILLE_C} on, not {c!r}"
        )
    return charge


def checked_momenta(momenta: Any, c: float) -> ComplexArray:
    values = complex_array("the momenta", momenta)
    for bad in values[~np.isfinite(values) | ((values.real != 0) & (values.imag != 0))]:
        raise ValueError(f"a momentum must be finite, and real or imaginary, not {bad:g}")
    require_short_of_poles(np.abs(values.imag), c, "one operator")
    return values


def require_short_of_poles(sums: RealArray, c: float, where: str) -> None:
    if (worst := np.max(sums, initial=0)) >= (pole := first_pole(c)):
        raise ValueError(
            f"Σ|Im P| of {where} is {worst:.6g}, which is past the first pole, at Q/2 = {pole:.6g}"
        )


def first_pole(c: float) -> float:
    return float(np.sqrt((c - 1) / 24))


def log_legs(c: float, momenta: NDArray) -> NDArray:
    """Return log √[Υ(2iP) Υ(−2iP)], with the root continued from positive P."""
    shift = 1j * first_pole(c)
    if not np.iscomplexobj(momenta):
        return _log_modulus(c, 2 * momenta)
    with np.errstate(invalid="ignore"):
        sizes = sum(log_upsilon(c, sign * 2 * momenta + shift).real for sign in (1, -1)) / 2
    # Each zero of Υ(2iP) on the way from P = 0 turns the root by a right angle.
    b, reach = coupling(c), 2 * np.abs(momenta.imag)
    passed = 0 if b.imag else np.floor(reach / b.real) + (reach > 1 / b.real)
    phases = 1j * np.pi / 2 * np.sign(momenta.imag) * (1 + passed)
    return np.where(momenta == 0, -np.inf, sizes) + phases


def _log_modulus(c: float, x: RealArray) -> RealArray:
    """Return log|Υ(ix)|, for x > 0."""
    return _splined(c, x, at_edge=True) + np.log(x)


def log_vertex(c: float, momenta: NDArray | list[NDArray]) -> NDArray:
    """Return log C without its legs. The first axis has the three momenta."""
    sums = [a * momenta[0] + b * momenta[1] + d * momenta[2] for a, b, d in SIGNS.tolist()]
    top = log_upsilon(c, -1j * (coupling(c) - first_pole(c))).real
    if any(np.imag(own).any() for own in momenta):
        distinct, which = np.unique(sums, return_inverse=True)
        return top - log_upsilon(c, distinct)[which].sum(axis=0)
    return top - _splined(c, np.abs(sums), at_edge=False).sum(axis=0)


def _splined(c: float, y: RealArray, *, at_edge: bool) -> RealArray:
    """Use a table, if that takes fewer values of Υ than there are points."""
    reach = 2.0 ** np.ceil(np.log2(max(y.max(initial=0), 1)))
    if 4 * y.size < reach / _step(c, at_edge):
        return _smooth(c, y, at_edge)
    return _spline(c, reach, at_edge)(y)


def _smooth(c: float, y: RealArray, at_edge: bool) -> RealArray:
    if at_edge:
        return log_upsilon(c, y + 1j * first_pole(c)).real - np.log(y)
    return log_upsilon(c, y).real


def _step(c: float, at_edge: bool) -> float:
    return (coupling(c).real if at_edge else min(first_pole(c), 1)) / _KNOTS


@lru_cache(maxsize=16)
def _spline(c: float, reach: float, at_edge: bool) -> BSpline:
    y = np.arange(0.5, reach / _step(c, at_edge) + 8) * _step(c, at_edge)
    values = _smooth(c, y, at_edge)
    return make_interp_spline(np.append(-y[7::-1], y), np.append(values[7::-1], values), k=5)
