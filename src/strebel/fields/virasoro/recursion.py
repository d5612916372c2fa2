"""Zamolodchikov's recursion in the inner weight, in FLINT's precision.

H(h) = 1 + Σ_mn x^mn R_mn H(h_mn + mn)/(h − h_mn). At rational b² its poles collide, but their sum
stays finite. So b² is always moved by 2⁻¹⁰⁰, and the precision is raised until that is resolved.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from flint import acb, acb_mat

from strebel.fields.virasoro.kac import beta_squared, kac_table, kac_weight
from strebel.support.arrays import ComplexArray
from strebel.support.precision import working_bits

Momentum = Callable[[int, int], acb]
_FEWEST_BITS, _MOST_BITS = 192, 20_000
_NUDGE = 2.0**-100


@lru_cache(maxsize=256)
def elliptic_series(
    c: complex, external: tuple[complex, ...], weight: complex, order: int
) -> ComplexArray:
    """Return H as a series in the nome: on the sphere for four weights, and the torus for one."""
    bits = _FEWEST_BITS
    while bits <= _MOST_BITS:
        with working_bits(bits):
            balls = _series(beta_squared(acb(c)).mid() * (1 + acb(_NUDGE)), external, weight, order)
            lacking = max(map(_lacking_bits, balls))
        if lacking < 0:
            return np.array([complex(ball) for ball in balls])
        bits = int(min(bits + lacking + 64, 3 * bits))  # far too few bits overstate the lack
    raise ValueError(f"the recursion is not resolved at order {order} with {_MOST_BITS} bits")


def _lacking_bits(ball: acb) -> float:
    if not ball.is_finite():
        return np.inf
    return float((ball.rad() * 1e17 / max(1, ball.abs_lower()) + 1e-9).log()) / np.log(2)


def _series(t: acb, external: tuple[complex, ...], weight: complex, order: int) -> list[acb]:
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
    # Row 0 is for the weight itself, and the others for each h_mn + mn.
    points = [(acb(weight), 0), *((h + n, n) for h, n in zip(poles, levels, strict=True))]
    inverses = acb_mat(
        [
            [1 / (h - pole) if n + m <= order else 0 for pole, m in zip(poles, levels, strict=True)]
            for h, n in points
        ]
    )
    terms = [[acb(1)] * len(points)]  # of H at each point, order by order
    for k in range(1, order + 1):
        column = [
            [residues[i] * terms[k - n][i + 1] if n <= k else 0] for i, n in enumerate(levels)
        ]
        terms.append((inverses * acb_mat(column)).entries())
    return [own[0] for own in terms]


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
