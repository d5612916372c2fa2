"""Kac's degenerate weights. With c = 13 − 6(β² + β⁻²), a weight is h = (c − 1)/24 + P²."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from flint import acb, fmpq

from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.exact_numbers import Exact, ball, exact_array
from strebel.support.limits import MAX_SERIES_ORDER
from strebel.support.precision import working_bits

DEGENERATE = 1e-11  # the distance from a Kac weight within which a block counts as infinite
ROUNDED = 2e-9  # and within which the weight of a CFT's primary is taken to be that one
_LARGEST_DENOMINATOR = 100


@cache
def kac_table(level: int) -> IntArray:
    """Return the pairs (r, s) with rs ≤ level, by rising product."""
    pairs = [(r, s) for r in range(1, level + 1) for s in range(1, level // r + 1)]
    return np.array(sorted(pairs, key=np.prod), dtype=np.int64).reshape(-1, 2)


def beta_squared(c: Any) -> Any:
    """Takes Python's numbers or FLINT's."""
    root = ((c - 1) * (c - 25) + 0j) ** 0.5
    cancels = complex((13 - c) * root.conjugate()).real < 0
    return 12 / (13 - c - root) if cancels else (13 - c + root) / 12


def kac_weight(t: Any, r: Any, s: Any) -> Any:
    """Return h_rs for β² = t."""
    return (r * r - 1) * t / 4 + (s * s - 1) / (4 * t) - (r * s - 1) / 2


def kac_weights(c: complex, level: int) -> ComplexArray:
    return kac_weight(beta_squared(complex(c)), *kac_table(level).T)


def null_states(c: complex, weight: complex, level: int, within: float = DEGENERATE) -> IntArray:
    """Return each (r, s) whose weight this is, up to the level."""
    return kac_table(level)[np.abs(kac_weights(c, level) - weight) < within]


def degenerate(c: complex, weight: complex, level: float) -> str:
    c, weight = (number if np.imag(number) else np.real(number) for number in (c, weight))
    return f"the weight {weight:.9g} is degenerate at level {level:g} for c = {c:.9g}"


def pole_between(c: complex, weight: complex, level: int, first: complex, second: complex) -> str:
    ends = " and ".join(f"{np.real_if_close(end).item():.9g}" for end in (first, second))
    return (
        f"{degenerate(c, weight, level)}, and the block has a pole there: that null state does "
        f"not decouple between the weights {ends}"
    )


def near_miss(c: complex, weight: complex, level: int) -> str:
    r, s = kac_table(level)[np.abs(kac_weights(c, level) - weight).argmin()]
    return f"{degenerate(c, weight, r * s)}, or nearly; give it exactly, or further off"


def rational_beta_squared(c: complex, within: float = DEGENERATE) -> Fraction | None:
    """Return β², if c is that of a simple fraction, as in a minimal model."""
    t = Fraction(beta_squared(complex(c)).real).limit_denominator(_LARGEST_DENOMINATOR)
    return t if t and abs(13 - 6 * (t + 1 / t) - c) < within else None


def exact_values(c: complex, weight: complex, level: int) -> tuple[acb, acb]:
    """Return c and h in FLINT's working precision, with any null state exactly null."""
    t = rational_beta_squared(c)
    square = beta_squared(acb(c)) if t is None else acb(fmpq(t.numerator, t.denominator))
    charge = acb(c) if t is None else 13 - 6 * (square + 1 / square)
    for r, s in null_states(c, weight, level).tolist():
        # Either root may be β², so the pair may be the other way round.
        return charge, min(
            (kac_weight(square, *pair) for pair in ((r, s), (s, r))),
            key=lambda exact: abs(complex(exact) - weight),
        )
    return charge, acb(weight)


def unrounded(c: float, weights: RealArray, level: int) -> tuple[float, RealArray]:
    """Move a c and weights that were typed with ten digits onto Kac's table."""
    if (t := rational_beta_squared(c, ROUNDED)) is not None:
        c = float(13 - 6 * (t + 1 / t))
    table = kac_weights(c, level)
    misses = np.abs(weights[..., None] - table)
    nearest = table[misses.argmin(axis=-1)].real
    return c, np.where(misses.min(axis=-1) < ROUNDED, nearest, weights)


def on_the_table(c: Exact, inner: Exact, outer: Sequence[Exact], bits: int) -> list[Exact]:
    """Return c, the inner weight and the outer ones, for work at any precision.

    A float that misses a degenerate weight only by its rounding stands for that weight. Taken as
    it is, it would keep the null state.
    """
    given = [c, inner, *outer]
    if not (rounding := 16 * max(c.rounding, inner.rounding)):
        return given
    with working_bits(4 * bits + 256):
        t, simple = beta_squared(ball(c)).mid(), rational_beta_squared(complex(c))
        if simple and abs(13 - 6 * (simple + 1 / simple) - c.real) + abs(c.imag) <= 100 * rounding:
            c, t = Exact(13 - 6 * (simple + 1 / simple)), ball(Exact(simple))
        inner, *outer = (_nearest_on_table(t, weight, rounding) for weight in given[1:])
    return given if inner is given[1] else [c, inner, *outer]


def _nearest_on_table(t: acb, weight: Exact, rounding: float) -> Exact:
    pairs, size = kac_table(MAX_SERIES_ORDER), abs(complex(t))
    r, s = pairs[np.abs(kac_weight(complex(t), *pairs.T) - complex(weight)).argmin()].tolist()
    terms = (r * r - 1) * size + (s * s - 1) / size + r * s - 1
    exact = kac_weight(t, r, s) + acb(0)
    if not abs(exact - ball(weight)).mid() <= max(rounding, 16 * weight.rounding) * terms:
        return weight
    return exact_array("", exact.mid()).item()._replace(rounding=0.0)


def fusion_miss(c: complex, r: int, s: int, first: ComplexArray, second: ComplexArray) -> RealArray:
    """Return how far two weights are from letting the null state (r, s) decouple between them."""
    beta, ground = np.sqrt(beta_squared(complex(c))), (c - 1) / 24
    steps = np.subtract.outer(np.arange(1 - r, r, 2) * beta, np.arange(1 - s, s, 2) / beta) / 2
    allowed = (np.sqrt(first - ground + 0j)[..., None] + steps.ravel()) ** 2 + ground
    return np.abs(allowed - second[..., None]).min(axis=-1)
