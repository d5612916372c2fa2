"""Zamolodchikov's recursion in the inner weight, in FLINT's precision.

H(h) = 1 + Σ_mn x^mn R_mn H(h_mn + mn)/(h − h_mn). At rational b² its poles collide, but their sum
stays finite. So c is always moved by 2⁻⁷⁰, and the precision is raised until that is resolved.
"""

from collections.abc import Callable
from enum import Enum
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat

from strebel.fields.virasoro.kac import beta_squared, kac_table, kac_weight
from strebel.support.arrays import ComplexArray
from strebel.support.precision import working_bits

Momentum = Callable[[int, int], acb]
_FEWEST_BITS, _MOST_BITS = 256, 20_000
_DOUBLE = 57
_NUDGE = 2.0**-70  # of c


class Form(Enum):
    """At large c or weights, H cancels against the factors beside it, and other series do not."""

    PLAIN = "H"
    LIGHT = "H ∏(1 − q²ⁿ)^((c−1)/2) on the sphere, which has a limit as c grows"
    LOGARITHM = "the logarithm of that, which grows only linearly with c and the weights"


class Poles(NamedTuple):
    """H = 1 + Σ_k x^k Σ_i residues[i, k]/(h − weights[i]), for β² = t."""

    t: acb
    weights: list[acb]
    residues: acb_mat


def elliptic_series(
    c: complex, external: tuple[complex, ...], weights: ComplexArray, order: int, form: Form
) -> ComplexArray:
    """Return a series in the nome, with a column for each weight.

    It is that of the sphere for four external weights, and of the torus for one.
    """
    bits = _FEWEST_BITS
    while bits <= _MOST_BITS:
        with working_bits(bits):
            poles = _poles(c, external, order, bits)
            inverses = [
                [1 / (h - pole) for pole in poles.weights] for h in map(acb, weights.tolist())
            ]
            rows = (acb_mat(inverses) * poles.residues).tolist()
            rows = _in_form(form, [[acb(1), *row] for row in rows], poles.t, len(external) == 4)
            lacking = max(_lacking_bits(ball) for row in rows for ball in row)
        if lacking <= 0:
            return np.array(rows, dtype=complex).T
        # Far too few bits overstate the lack. Round numbers let the next call find the poles again.
        bits = 128 * int(min(bits + lacking + 128, 3 * bits) // 128)
    raise ValueError(f"the recursion is not resolved at order {order} with {_MOST_BITS} bits")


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


def _lacking_bits(ball: acb) -> float:
    """A coefficient needs the digits of a double, or as many after the point."""
    if (relative := _DOUBLE - ball.rel_accuracy_bits()) <= 0 or not ball.is_finite():
        return relative
    return min(relative, _DOUBLE - (ball - ball.mid() + 1).rel_accuracy_bits())


@lru_cache(maxsize=64)
def _poles(c: complex, external: tuple[complex, ...], order: int, _bits: int) -> Poles:
    t = beta_squared(acb(c)).mid()
    t *= 1 + acb(_NUDGE / max(abs(complex(t - 1 / t)), _NUDGE**0.5))  # dc/dlog t = 6(1/t − t)
    beta, ground, pairs = t.sqrt(), (2 - t - 1 / t) / 4, kac_table(order).tolist()

    @cache
    def momentum(r: int, s: int) -> acb:
        return (beta * r - s / beta) / 2

    # The square root of a ball round a negative number is useless, and either sign will do.
    p = [(acb(h) - ground).mid().sqrt() for h in external]
    if len(p) == 4:
        residues = [_sphere_fusion(p, momentum, m, n) * 16 ** (m * n) for m, n in pairs]
    else:
        residues = [_torus_fusion(p[0], momentum, m, n) for m, n in pairs]
    residues = [own / _norm(momentum, m, n) for own, (m, n) in zip(residues, pairs, strict=True)]
    poles, levels = [kac_weight(t, m, n) for m, n in pairs], [m * n for m, n in pairs]
    places = list(zip(poles, levels, strict=True))
    inverses = acb_mat(
        [[1 / (h + n - pole) if n + m <= order else 0 for pole, m in places] for h, n in places]
    )
    terms, columns = [[acb(1)] * len(poles)], []  # of H at each h_mn + mn, order by order
    for k in range(1, order + 1):
        columns.append(
            [residues[i] * terms[k - n][i] if n <= k else 0 for i, n in enumerate(levels)]
        )
        terms.append((inverses * acb_mat(len(poles), 1, columns[-1])).entries())
    return Poles(t, poles, acb_mat(columns).transpose())


def _norm(momentum: Momentum, m: int, n: int) -> acb:
    """Return the slope in h of the norm of the null state."""
    product = acb(-2)
    for r in range(1 - m, m + 1):
        for s in range(1 - n, n + 1):
            if (r, s) not in ((0, 0), (m, n)):
                product *= 2 * momentum(r, s)
    return product


def _sphere_fusion(p: list[acb], momentum: Momentum, m: int, n: int) -> acb:
    product = acb(1)
    for r in range(1 - m, m, 2):
        for s in range(1 - n, n, 2):
            left, right = p[1] + momentum(r, s), p[2] + momentum(r, s)
            product *= (left + p[0]) * (left - p[0]) * (right + p[3]) * (right - p[3])
    return product


def _torus_fusion(p: acb, momentum: Momentum, m: int, n: int) -> acb:
    product = acb(1)
    for r in range(1 - 2 * m, 2 * m, 2):
        for s in range(1 - 2 * n, 2 * n, 2):
            product *= p + momentum(r, s)
    return product
