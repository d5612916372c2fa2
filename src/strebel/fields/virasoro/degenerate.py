"""The block of a degenerate weight, as a limit along which its null states drop out.

On the sphere the weight stays on Kac's table, and each side on its fusion rule, while c moves. On
the torus a null state meets the operator at both ends, so the operator's momentum must move twice
as far as the inner one. A minimal model has two null states, which then fix both moves.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import acb

from strebel.fields.virasoro.kac import DEGENERATE, kac_table, kac_weight, kac_weights, pole_between
from strebel.fields.virasoro.residues import Momentum, kac_momenta

Pair = tuple[int, int]


class Fusion(NamedTuple):
    """One momentum is sign × the other + P_step."""

    sign: int
    step: Pair


def nearly_degenerate(c: complex, weights: np.ndarray, order: int) -> np.ndarray:
    table = kac_weights(c, order)
    near = np.abs(weights[:, None] - table) < DEGENERATE * np.maximum(1, np.abs(table) / 100)
    return near.any(axis=1)


def null_pairs(t: acb, weight: acb, order: int, within: float) -> list[Pair]:
    """Return each (r, s) that this weight is, to within a share of the terms of h_rs."""
    pairs, size = kac_table(order), abs(complex(t))
    scales = (pairs**2 - 1) @ [size, 1 / size] + pairs.prod(axis=1) - 1
    close = np.abs(kac_weight(complex(t), *pairs.T) - complex(weight)) <= 1e-6 * (1 + scales)
    return [
        (r, s)
        for (r, s), scale in zip(pairs[close].tolist(), scales[close].tolist(), strict=True)
        if abs(kac_weight(t, r, s) - weight).mid() <= within * acb(scale).real
    ]


def limit_point(
    exact_t: acb,
    t: acb,
    weight: acb,
    external: list[acb],
    nulls: list[Pair],
    small: acb,
    within: float,
) -> tuple[acb, list[acb]]:
    """Return the inner and the external momenta at β² = t, from those at `exact_t`."""
    exact, momentum, first = kac_momenta(exact_t), kac_momenta(t), nulls[0]

    def rules(null: Pair, one: acb, other: acb) -> list[Fusion]:
        if found := list(_fusions(exact, null, one, other, within)):
            return found
        c, ground = 13 - 6 * (exact_t + 1 / exact_t), (2 - exact_t - 1 / exact_t) / 4
        ends = (_plain(ground + momentum * momentum) for momentum in (one, other))
        raise ValueError(pole_between(_plain(c), _plain(weight), null[0] * null[1], *ends))

    if len(external) == 4:
        moved = list(external)
        for fixed, other in (0, 1), (3, 2):
            rule, *_ = (rules(null, external[fixed], external[other])[0] for null in nulls)
            moved[other] = rule.sign * external[fixed] + momentum(*rule.step)
        return momentum(*first) + small, moved
    # The pairs may be those of −P. Turn them, so that all are the same momentum.
    turned = [
        max((r, s), (-r, -s), key=lambda label: _along(exact(*label), exact(*first)))
        for r, s in nulls
    ]
    choices = [rules(null, exact(*first), external[0]) for null in nulls]

    def offset(null: Pair, rule: Fusion) -> acb:
        """The operator's momentum must be this + 2 sign P."""
        return momentum(*rule.step) - rule.sign * momentum(*null)

    inner, rule = momentum(*first) + small, choices[0][0]
    if (second := _second_null(exact_t, nulls)) is not None:
        for rule, opposite in product(choices[0], choices[second]):
            if rule.sign != opposite.sign:
                inner = (offset(turned[second], opposite) - offset(first, rule)) / (4 * rule.sign)
                break
        else:
            raise ValueError("the two null states of this weight leave the torus no limit")
    return inner, [offset(first, rule) + 2 * rule.sign * inner]


def _fusions(
    momentum: Momentum, null: Pair, one: acb, other: acb, within: float
) -> Iterator[Fusion]:
    """Weights are compared, since a momentum near zero has only half their digits."""
    (r, s), wanted = null, other * other
    for sign, *step in product((1, -1), range(1 - r, r, 2), range(1 - s, s, 2)):
        found = sign * one + momentum(*step)
        size = (abs(one) + abs(momentum(*step)) + abs(momentum(1, 1)) + 1) ** 2
        if (
            abs(found * found - wanted).mid() <= within * size.mid()
            and _along(found, other) > -1e-9
        ):
            yield Fusion(sign, (step[0], step[1]))


def _second_null(t: acb, nulls: list[Pair]) -> int | None:
    """Return the place of the first null state that is no descendant of the lowest, if any is."""
    order, (r, s) = nulls[-1][0] * nulls[-1][1], nulls[0]
    inside, waiting = set(), [r * s]
    while waiting:
        inside.add(level := waiting.pop())
        if level < order:
            pairs = null_pairs(t, kac_weight(t, r, s) + level, order - level, 1e-12)
            waiting += {level + m * n for m, n in pairs} - inside
    return next((place for place, (m, n) in enumerate(nulls) if m * n not in inside), None)


def _along(one: acb, other: acb) -> float:
    return complex(one * other.conjugate()).real


def _plain(number: acb) -> complex:
    return np.real_if_close(complex(number)).item()
