"""The structure constants of Dorn, Otto and the Zamolodchikovs, for the norm πδ(P − P′).

    C = Υ(b) ∏ √[Υ(2iP_k) Υ(−2iP_k)] / ∏ Υ(Q/2 + i(P₁ ± P₂ ± P₃))

A neck has two ends, so the roots remain only on the open legs.
"""

from functools import lru_cache, partial
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.truncation import Series, times_exponential
from strebel.graphs.channels import Channel
from strebel.special.double_gamma import (
    coupling,
    log_double_gamma,
    log_upsilon,
    pole_distances,
    rounding,
)
from strebel.special.patches import Patches, looked_up, tabulate
from strebel.support.arrays import (
    ComplexArray,
    IntArray,
    RealArray,
    complex_array,
    on_axes,
    real_number,
)
from strebel.support.compiling import compilable, compiled
from strebel.support.limits import (
    MAX_IMAGINARY_MOMENTUM,
    MAX_LIOUVILLE_C,
    MAX_MOMENTUM,
    MIN_LIOUVILLE_C,
)
from strebel.support.precision import working_bits

_GOAL = 1e-9  # past this rounding, a structure constant is found again in FLINT's precision
_BITS = 256
_ON_POLE = 1e-14
_LARGEST_PATCH, _MOST_PATCHES = 0.25, 30_000


def liouville_structure_constant(p1: ArrayLike, p2: ArrayLike, p3: ArrayLike, c: float = 25) -> Any:
    r"""Return the three-point coefficient of Liouville theory, for the weights Q²/4 + P².

    .. math:: C = \frac{\Upsilon(b) \prod_i |\Upsilon(2iP_i)|}
       {\prod_{\pm\pm} \Upsilon\bigl(Q/2 + i(P_1 \pm P_2 \pm P_3)\bigr)}

    States are normalised to πδ(P − P′).

    Parameters
    ----------
    p1, p2, p3 : array_like
        Momenta that broadcast, real or imaginary. For imaginary ones the modulus is continued from
        positive P. A pole is refused.
    c : float
        From 1.001 to 1e6.

    Returns
    -------
    float, complex or ndarray
        The structure constant C.

    References
    ----------
    H. Dorn and H.-J. Otto, arXiv:hep-th/9403141. A. and Al. Zamolodchikov, arXiv:hep-th/9506136.

    Examples
    --------
    >>> print(f"{strebel.liouville_structure_constant(0.2, 0.3, 0.5):.12g}")  # 8 P₁P₂P₃ here
    0.24
    """
    charge = checked_liouville_charge(c)
    momenta = np.array(np.broadcast_arrays(*(checked_momenta(p) for p in (p1, p2, p3))))
    require_on_axes(momenta)
    logs = log_structure_constants(charge, momenta.reshape(3, -1)).value.reshape(momenta.shape[1:])
    zeros = np.isneginf(logs.real)  # where a momentum vanishes
    unit = Series(np.where(zeros, 0.0, 1.0), 0.0)
    value = times_exponential("the structure constant", unit, np.where(zeros, 0, logs)).value
    return (on_axes(value) + (0j if momenta.imag.any() else 0))[()]


def log_structure_constants(c: float, momenta: ComplexArray) -> Series:
    """Return log C and its error, for a column of three momenta each."""
    b, logs = coupling(c), _log_unturned(coupling(c), momenta)
    poles = _clearance(b, (b + 1 / b) / 2 + 1j * np.array(_sums(*momenta))).min(axis=0)
    if (poles < _ON_POLE).any():
        raise ValueError("these momenta lie on a pole of the structure constant")
    heights = np.abs(momenta.imag)  # the zero at P = 0 costs no digits
    zeros = np.where(4 * heights > b.real, _clearance(b, -2 * heights + 0j), 1).min(axis=0)
    gaps = np.maximum(np.minimum(poles, zeros), 1e-300)
    errors = (
        8 * rounding(b, 2 * np.abs(momenta).max(axis=0))
        + 1e-15 * (first_pole(c) + heights.sum(axis=0)) / gaps
    )
    if len(lost := np.flatnonzero((errors > _GOAL) & np.isfinite(logs.real))):
        with working_bits(_BITS):
            balls = np.frompyfunc(acb, 1, 1)(momenta[:, lost])
            logs[lost] = _log_unturned(coupling(acb(c)), balls)
        errors[lost] = 100 * rounding(b, 0)
    signs = np.pi * np.rint(np.nan_to_num(logs.imag) / np.pi % 2)
    return Series(logs.real + 1j * (signs + _leg_phases(c, momenta).sum(axis=0)), errors)


def _clearance(b: complex, x: ComplexArray) -> RealArray:
    """Return the distance of each x from the zeros of Υ."""
    q = b + 1 / b
    return pole_distances(b, np.where(x.real > q.real / 2, q - x, x))


def _reach(b: complex, x: NDArray) -> int:
    return 2 + int(np.abs(x.real).max(initial=0) / (1 / b).real)


def _log_unturned(b: Any, momenta: NDArray) -> ComplexArray:
    """Return log C with the moduli of the legs. Its phase is a multiple of π."""
    with np.errstate(invalid="ignore"):
        legs = _log_ends(b, 2 * momenta).sum(axis=0) / 2
        rest = log_upsilon(b, [b]) - _log_middle(b, np.array(_sums(*momenta))).sum(axis=0)
        sizes = np.where((momenta == 0).any(axis=0), -np.inf, (legs + rest).astype(complex).real)
    return sizes + 1j * np.nan_to_num(rest.astype(complex).imag)


@compilable
def _sums(p1: Any, p2: Any, p3: Any) -> tuple[Any, Any, Any, Any]:
    return p1 + p2 + p3, p1 + p2 - p3, p1 - p2 + p3, p2 + p3 - p1


def _log_middle(b: Any, y: NDArray) -> NDArray:
    return log_upsilon(b, (b + 1 / b) / 2 + 1j * y)


def _log_ends(b: Any, y: NDArray) -> NDArray:
    return log_upsilon(b, 1j * y) + log_upsilon(b, -1j * y)


def log_legs(c: float, momenta: ComplexArray) -> ComplexArray:
    """Return log √[Υ(2iP) Υ(−2iP)], with the root continued from positive P."""
    with np.errstate(invalid="ignore"):
        sizes = _log_ends(coupling(c), 2 * momenta).real / 2
    return np.where(momenta == 0, -np.inf, sizes) + 1j * _leg_phases(c, momenta)


def _leg_phases(c: float, momenta: ComplexArray) -> RealArray:
    """Each zero of Υ(2iP) or Υ(−2iP) on the way from P = 0 turns the root by a right angle."""
    b, reach = coupling(c), 2 * np.abs(momenta.imag)
    q = (b + 1 / b).real
    if b.imag:  # only the zeros with m = n are real
        passed = 2 * np.ceil(reach / q) - 1
    else:
        starts = np.add.outer([0, q], np.arange(_reach(b, reach)) / b.real).ravel()
        passed = np.maximum(np.ceil((reach[..., None] - starts) / b.real), 0).sum(axis=-1)
    return np.pi / 2 * np.sign(momenta.imag) * passed


def log_continued_legs(c: complex, momenta: ComplexArray) -> ComplexArray:
    """Return `log_legs` at complex c, where the root is √(ρ(P)/√2)/Γ_b(Q ± 2iP).

    Near the imaginary axis ρ has zeros, and no root is continuous everywhere. There the sign is
    the one nearer to that at Re c.
    """
    b, p = coupling(c), np.where(momenta.real < 0, -momenta, momenta)
    x = 2 * np.pi * np.outer([b, 1 / b], np.where(p == 0, 1, p))
    x = np.where(x.real < 0, -x, x)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_sincs = (x + np.log(-np.expm1(-2 * x)) - np.log(2 * x)).sum(axis=0)  # of sinh(x)/x
        logs = (
            np.log(4 * np.pi * p)
            + log_sincs / 2
            + [log_rootless_legs(b, momentum) for momentum in p]
        )
    if c.real >= MIN_LIOUVILLE_C:
        opposite = np.cos(np.nan_to_num(logs.imag) - _leg_phases(c.real, 1j * p.imag)) < 0
        logs += 1j * np.pi * (opposite & (np.abs(p.imag) > 10 * p.real))
    return np.where(np.isfinite(logs), logs, -np.inf)


def log_rootless_legs(b: complex, momenta: NDArray) -> complex:
    """Return log ∏ 1/Γ_b(Q ± 2iP), which takes the place of the legs' roots in C_b."""
    with np.errstate(invalid="ignore"):
        return -log_double_gamma(b, b + 1 / b + np.outer([2j, -2j], momenta)).sum()


@lru_cache(maxsize=64)
def log_rootless_vertex(b: complex) -> complex:
    """Return the logarithm of Γ_b(2Q)/(√2 Γ_b(Q)³) over Υ(b), the constants of C_b and of C."""
    once, twice = log_double_gamma(b, (b + 1 / b) * np.array([1, 2]))
    total = twice - 3 * once - np.log(2) / 2 - log_upsilon(b, b).item()
    return total.real if abs(((b + 1 / b) ** 2).imag) < 1e-14 else total


def log_couplings(
    c: complex, channel: Channel, momenta: NDArray, *, exact: bool = False
) -> NDArray:
    """Return log ∏_spheres C, without the open legs' roots, and without 4P² on each neck.

    `momenta` has a row for each line. The result is real if they and c are. Υ comes from tables,
    which have no digits beside a multiple zero, unless it is to be `exact`.
    """
    real = not (np.iscomplexobj(momenta) or np.imag(c))
    momenta = np.ascontiguousarray(momenta, dtype=float if real else complex)
    necks, lines = len(channel.necks), channel.lines.reshape(-1, 3)
    reaches = np.array(
        [np.abs(part).max(axis=1, initial=0) for part in (momenta.real, momenta.imag)]
    )
    boxes = _box(2 * reaches[:, :necks]), _box(reaches[:, lines].sum(axis=2))
    sides = _side(c, boxes[0][1], at_ends=True), _side(c, boxes[1][1], at_ends=False)
    if exact or (not real and (np.prod(boxes, axis=1) > _MOST_PATCHES * np.square(sides)).any()):
        b, y = coupling(c), 2 * momenta[:necks]
        below = _log_middle(b, np.array(_sums(*momenta[lines.T]))).sum(axis=(0, 1))
        return (
            (_log_ends(b, y) - 2 * np.log(y)).sum(axis=0) - below + len(lines) * _log_top(c, real)
        )
    ends = _table(c, real, *boxes[0], at_ends=True)
    middle = _table(c, real, *boxes[1], at_ends=False)
    exponents, factors = _products(ends, middle, lines, necks, momenta)
    with np.errstate(divide="ignore"):
        return exponents + np.log(factors) + len(lines) * _log_top(c, real)


def _box(reaches: RealArray) -> list[float]:
    """Round up to powers of two, so that few tables serve all calls."""
    width, height = reaches.max(axis=1, initial=0)
    return [2.0 ** np.ceil(np.log2(extent + 1e-9)) for extent in (max(width, 2), max(height, 1e-4))]


@lru_cache(maxsize=64)
def _log_top(c: complex, real: bool) -> complex:
    top = log_upsilon(coupling(c), coupling(c)).item()
    return top.real if real else top


def _side(c: complex, height: float, *, at_ends: bool) -> float:
    """Among the zeros of Υ, a patch must be smaller than their distance from each other."""
    among_zeros = at_ends or height > first_pole(c) / 2
    nearest = min(first_pole(c), coupling(c).real / 2 if among_zeros else np.inf)
    return min(_LARGEST_PATCH, 0.6 * nearest)  # the series then err by less than their rounding


@lru_cache(maxsize=128)
def _table(c: complex, real: bool, width: float, height: float, *, at_ends: bool) -> Patches:
    def log_reduced_ends(b: complex, y: ComplexArray) -> NDArray:
        return _log_ends(b, y) - 2 * np.log(y)

    function = partial(log_reduced_ends if at_ends else _log_middle, coupling(c))
    table = tabulate(function, _side(c, height, at_ends=at_ends), width, height)
    return table._replace(numbers=table.numbers.real.copy()) if real else table


@compiled
def _products(
    ends: Patches, middle: Patches, lines: IntArray, necks: int, momenta: NDArray
) -> tuple[NDArray, NDArray]:
    exponents, factors = np.zeros_like(momenta[0]), np.ones_like(momenta[0])
    for point in range(momenta.shape[1]):
        total, above, below = exponents[point], factors[point], factors[point]
        for neck in range(necks):
            exponent, factor = looked_up(ends, 2 * momenta[neck, point])
            total, above = total + exponent, above * factor
        for sphere in range(len(lines)):
            first, second, third = lines[sphere, 0], lines[sphere, 1], lines[sphere, 2]
            for y in _sums(momenta[first, point], momenta[second, point], momenta[third, point]):
                exponent, factor = looked_up(middle, y)
                total, below = total - exponent, below * factor
        exponents[point], factors[point] = total, above / below
    return exponents, factors


def checked_liouville_charge(c: Any) -> float:
    if not MIN_LIOUVILLE_C <= (charge := real_number("c", c)) <= MAX_LIOUVILLE_C:
        raise ValueError(
            f"Liouville theory needs c > 1, within the limits of {MIN_LIOUVILLE_C} and "
            f"{MAX_LIOUVILLE_C:g}, not {c!r}"
        )
    return charge


def checked_momenta(momenta: Any) -> ComplexArray:
    values = complex_array("the momenta", momenta)
    for bad in np.abs(values)[~(np.abs(values) <= MAX_MOMENTUM)]:
        raise ValueError(
            f"a momentum must be finite, and within the limit of {MAX_MOMENTUM:g}, not {bad:g}"
        )
    return values


def require_on_axes(momenta: NDArray) -> None:
    for bad in momenta[(momenta.real != 0) & (momenta.imag != 0)]:
        raise ValueError(f"at real c a momentum must be real or imaginary, not {bad:g}")
    if (largest := np.abs(momenta.imag).max(initial=0)) > MAX_IMAGINARY_MOMENTUM:
        raise ValueError(
            f"the momentum {largest:g}i is past the limit of {MAX_IMAGINARY_MOMENTUM}i"
        )


def first_pole(c: complex) -> float:
    return float(np.sqrt((c - 1 + 0j) / 24).real)
