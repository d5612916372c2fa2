"""The series of Zamolodchikov's recursion in the inner weight.

At rational b² its poles collide, but their sum stays finite. So c is always moved by far less than
the last digit that is wanted, and FLINT's precision is raised until that is resolved.
"""

from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from strebel.fields.virasoro.degenerate import limit_point, nearly_degenerate, null_pairs
from strebel.fields.virasoro.kac import beta_squared, near_miss
from strebel.fields.virasoro.residues import Poles, poles_of
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.exact_numbers import Exact, ball
from strebel.support.precision import working_bits

Number = Exact | complex
DOUBLE = 57  # bits
_MOST_BITS = 60_000
_NUDGE = 13  # bits past the wanted ones, by which c is moved
_FORESEEN = 100  # the order from which a run at half of it foretells the precision
_ROUNDED = 2e-15  # by this share of its terms, a weight in doubles may miss Kac's table
_COLLIDING = 1e-9


class Form(Enum):
    """At large c or weights, H cancels against the factors beside it, and other series do not."""

    PLAIN = "H"
    LIGHT = "H ∏(1 − q²ⁿ)^((c−1)/2) on the sphere, which has a limit as c grows"
    LOGARITHM = "the logarithm of that, which grows only linearly with c and the weights"


class Block(NamedTuple):
    """It is on the sphere for four external weights, and on the torus for one."""

    c: Number
    external: tuple[Number, ...]
    bits: int = DOUBLE  # that are wanted, of each coefficient or after its point


def elliptic_series(block: Block, weights: ComplexArray, order: int, form: Form) -> ComplexArray:
    """Return a series in the nome, with a column for each weight."""
    rows, special = (
        np.empty((len(weights), order + 1), complex),
        nearly_degenerate(complex(block.c), weights, order),
    )
    for chosen in np.flatnonzero(~special), *np.flatnonzero(special)[:, None]:
        if len(chosen):
            rows[chosen] = resolved_series(block, weights[chosen].tolist(), order, form)[0]
    return rows.T


def resolved_series(
    block: Block, weights: Sequence[Number], order: int, form: Form = Form.PLAIN
) -> tuple[list[list[acb]], int]:
    """Return a row for each weight, and the bits that were lost. A degenerate one comes alone."""
    bits = 2 * block.bits + 128
    if order >= _FORESEEN:
        bits = (
            block.bits + 64 + int(2.15 * resolved_series(block, weights[:1], order // 2, form)[1])
        )
    while (bits := 128 * -(-bits // 128)) <= _MOST_BITS:  # round, so that poles are found again
        with working_bits(bits):
            poles, inner = _poles_and_weights(block, weights, order, bits)
            rows = _in_form(form, _rows(poles, inner), poles.t, len(block.external) == 4)
            lacking = max(
                _lacking_bits(coefficient, block.bits) for row in rows for coefficient in row
            )
        if lacking <= 0:
            return rows, max(bits - block.bits + lacking, 0)
        bits = min(bits + lacking + 32, 3 * bits)  # far too few bits overstate the lack
    raise ValueError(f"the recursion is not resolved at order {order} with {_MOST_BITS} bits")


def quick_series(block: Block, weights: ComplexArray, order: int) -> tuple[ComplexArray, RealArray]:
    """Return H in doubles, for weights off Kac's table, and the sums of the moduli of its terms."""
    centres, powers, moments = _partial_fractions(block, order)
    with np.errstate(all="ignore"):
        gaps = weights - centres[:, None]
        terms = (1 / gaps) ** powers[:, None]
        rounding = 1 + powers[:, None] * np.abs(centres[:, None] / gaps)
        series, sizes = moments @ terms, np.abs(moments) @ (np.abs(terms) * rounding)
    return np.vstack([np.ones(len(weights)), series]), np.vstack([np.ones(len(weights)), sizes])


@lru_cache(maxsize=64)
def _partial_fractions(block: Block, order: int) -> tuple[ComplexArray, np.ndarray, ComplexArray]:
    """Poles that collide are one of a higher order, whose coefficients are their moments."""
    generic = complex(0.7371, 1.3189)
    bits = block.bits + 64 + resolved_series(block, [generic], order)[1]
    with working_bits(bits := 128 * -(-bits // 128)):
        poles = _poles(block, order, bits)
        places, columns, terms = np.array(poles.weights, dtype=complex), [], []
        firsts = [int(np.argmax(np.abs(places - place) < _COLLIDING)) for place in places]
        for first in sorted(set(firsts)):
            for power in range(1, firsts.count(first) + 1 + (firsts.count(first) > 1)):
                centre = poles.weights[first]
                offsets = [
                    pole - centre if i == first else None
                    for pole, i in zip(poles.weights, firsts, strict=True)
                ]
                columns.append(
                    [0 if offset is None else offset ** (power - 1) for offset in offsets]
                )
                terms.append((places[first], power))
        if not terms:
            return places, np.zeros(0, int), np.zeros((order, 0), complex)
        moments = (_padded(poles) * acb_mat(columns).transpose()).tolist()
    centres, powers = map(np.array, zip(*terms, strict=True))
    return centres, powers, np.array(moments, dtype=complex)


def _poles_and_weights(
    block: Block, weights: Sequence[Number], order: int, bits: int
) -> tuple[Poles, list[acb]]:
    inner = list(map(ball, weights))
    rough = complex(block.c), np.array([complex(weights[0])])
    if not nearly_degenerate(*rough, order).item():
        return _poles(block, order, bits), inner
    # Here the block is linear in the move of β², and not in that of c.
    exact_t, last_digit = beta_squared(ball(block.c)).mid(), arb(2) ** -block.bits
    t = (exact_t * (1 + last_digit / 4 / (1 + abs(exact_t) + 1 / abs(exact_t)))).mid()
    within = _ROUNDED if block.bits == DOUBLE else last_digit
    if not (nulls := null_pairs(exact_t, inner[0], order, within)):
        if block.bits > DOUBLE:  # then the input is exact
            return _poles(block._replace(bits=2 * block.bits), order, bits), inner
        raise ValueError(near_miss(rough[0], rough[1].item(), order))
    external, small = _momenta(exact_t, block), (t - exact_t) ** 2
    momentum, external = limit_point(exact_t, t, inner[0], external, nulls, small, within)
    return poles_of(t, external, order), [(2 - t - 1 / t) / 4 + momentum**2]


@lru_cache(maxsize=16)
def _poles(block: Block, order: int, _bits: int) -> Poles:
    t, nudge = beta_squared(ball(block.c)).mid(), arb(2) ** -(block.bits + _NUDGE)
    slope = max(abs(t - 1 / t).mid(), nudge.sqrt().mid())  # dc/dlog t = 6(1/t − t)
    t = (t * (1 + nudge / slope)).mid()
    return poles_of(t, _momenta(t, block), order)


def _momenta(t: acb, block: Block) -> list[acb]:
    # The square root of a ball round a negative number is useless, and either sign will do.
    return [(ball(h) - (2 - t - 1 / t) / 4).mid().sqrt().mid() for h in block.external]


def _rows(poles: Poles, weights: list[acb]) -> list[list[acb]]:
    inverses = [[1 / (h - pole) for pole in poles.weights] for h in weights]
    if len(weights) == 1 or not poles.weights:
        return [
            [acb(1), *(sum(map(mul, inverse_row, column), acb(0)) for column in poles.residues)]
            for inverse_row in inverses
        ]
    return [[acb(1), *row] for row in (acb_mat(inverses) * _padded(poles).transpose()).tolist()]


def _padded(poles: Poles) -> acb_mat:
    return acb_mat([column + [0] * (len(poles.weights) - len(column)) for column in poles.residues])


def _in_form(form: Form, rows: list[list[acb]], t: acb, on_sphere: bool) -> list[list[acb]]:
    size = len(rows[0])
    if form != Form.PLAIN and on_sphere:
        # q d/dq of the product's logarithm is −(c − 1) Σ σ₁(n) q²ⁿ.
        sums = [0 if k % 2 else sum(d for d in range(1, k) if k // 2 % d == 0) for k in range(size)]
        factor = [acb(1)]
        for n in range(1, size):
            terms = (sums[k] * factor[n - k] for k in range(1, n + 1))
            factor.append(6 * (t + 1 / t - 2) * sum(terms) / n)
        shifted = acb_mat([[0] * k + factor[: size - k] for k in range(size)])
        rows = (acb_mat(rows) * shifted).tolist()
    return list(map(_logarithm, rows)) if form == Form.LOGARITHM else rows


def _logarithm(series: list[acb]) -> list[acb]:
    logs = [acb(0)]
    for n in range(1, len(series)):
        logs.append(series[n] - sum((k * logs[k] * series[n - k] for k in range(n)), acb(0)) / n)
    return logs


def _lacking_bits(number: acb, wanted: int) -> int:
    """A coefficient needs so many bits, or as many after the point."""
    if not number.is_finite():
        return _MOST_BITS
    return wanted - max(number.rel_accuracy_bits(), (number - number.mid() + 1).rel_accuracy_bits())
