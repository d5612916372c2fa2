"""The two classic blocks at any precision, from input that is taken exactly."""

from collections.abc import Callable
from math import log

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

from strebel.fields.virasoro.kac import on_the_table
from strebel.fields.virasoro.recursion import Block, resolved_series
from strebel.fields.virasoro.truncation import Series
from strebel.support.errors import require_integer, warn_inaccurate
from strebel.support.exact_numbers import Exact, ball
from strebel.support.limits import MAX_DIGITS, MAX_PRECISE_ORDER
from strebel.support.precision import working_bits

# From c, the external weights, h and the modulus: the nome, and the logarithm of the prefactor.
Prefactor = Callable[[acb, list[acb], acb, acb], tuple[acb, acb]]
_SPARE = 24  # bits


def wanted_bits(digits: int) -> int:
    return max(int(3.33 * require_integer("digits", digits, 1, MAX_DIGITS)) + _SPARE, 64)


def precise_blocks(
    prefactor: Prefactor, c: Exact, external: NDArray, weight: NDArray, place: NDArray, digits: int
) -> Series:
    """The arrays hold exact numbers, and have one shape but for the last axis of `external`."""
    from strebel.support.long_numbers import as_mpmath  # slow to import

    bits = wanted_bits(digits)
    digits = int(digits)
    values, errors = (np.empty(weight.shape, dtype=object) for _ in range(2))
    for at in np.ndindex(weight.shape):
        charge, inner, *outer = on_the_table(c, weight.item(at), list(external[at]), bits)
        value, error = _summed(prefactor, Block(charge, tuple(outer), bits), inner, place.item(at))
        values[at], errors[at] = as_mpmath(value, digits), as_mpmath(acb(error), 3).real
        if not error <= abs(value) * arb(10) ** -digits:
            found = max(0, -float((error / abs(value)).mid().log()) / log(10))
            warn_inaccurate(
                f"the block has only {found:.0f} digits at the highest order of the recursion"
            )
    return Series(values[()], errors[()])


def at_cross_ratio(c: acb, external: list[acb], h: acb, x: acb) -> tuple[acb, acb]:
    mean = acb(1).agm((1 - x).sqrt())
    log_nome = -acb.pi() * mean / acb(1).agm(x.sqrt())
    return log_nome.exp(), _sphere(c, external, h, log_nome, x.log(), (1 - x).log(), -mean.log())


def at_nome(c: acb, external: list[acb], h: acb, q: acb) -> tuple[acb, acb]:
    """Every logarithm is continued from q = 0, through Euler's function."""
    minus, even, plus = _log_euler(q), _log_euler(q * q), _log_euler(-q)
    odd_minus, odd_plus = minus - even, plus - even  # of ∏(1 ∓ q^(2n−1))
    log_x = acb(16).log() + q.log() - 8 * (odd_minus + 2 * odd_plus)
    logs = log_x, 8 * (odd_minus - odd_plus), 2 * even + 4 * odd_plus
    return q, _sphere(c, external, h, q.log(), *logs)


def at_tau(c: acb, _: list[acb], h: acb, tau: acb) -> tuple[acb, acb]:
    log_q = 2j * acb.pi() * tau
    return log_q.exp(), log_q * (h - c / 24) - _log_euler(log_q.exp())


def _sphere(
    c: acb, external: list[acb], h: acb, log_nome: acb, log_x: acb, log_rest: acb, log_square: acb
) -> acb:
    """Return log (16q)^(h−g) x^(g−h₁−h₂) (1 − x)^(g−h₁−h₄) θ₃^(12g−4Σh), with g = (c − 1)/24."""
    ground, (first, second, _, fourth) = (c - 1) / 24, external
    logs = (h - ground) * (acb(16).log() + log_nome) + (ground - first - second) * log_x
    return (
        logs + (ground - first - fourth) * log_rest + (6 * ground - 2 * sum(external)) * log_square
    )


def _log_euler(q: acb) -> acb:
    total, power = acb(0), q
    while abs(power).mid() > arb(2) ** -ctx.prec:
        total, power = total + (-power).log1p(), (q * power).mid()
    return total


def _summed(prefactor: Prefactor, block: Block, weight: Exact, place: Exact) -> tuple[acb, arb]:
    """Raise the order until the tail is small, and the precision where the series cancels."""
    wanted, order = block.bits, 0
    while True:
        with working_bits(2 * block.bits + 128):
            nome, logs = prefactor(
                ball(block.c), list(map(ball, block.external)), ball(weight), ball(place)
            )
            rate = max(-float(abs(nome).mid().log()), 1e-3) / log(2)  # bits for each order
        order = min(max(order, 8 + int(1.05 * wanted / rate)), MAX_PRECISE_ORDER)
        ((series,), _) = resolved_series(block, [weight], order)
        with working_bits(2 * block.bits + 128):
            sizes = [
                (abs(coefficient) * abs(nome) ** k).mid() for k, coefficient in enumerate(series)
            ]
            total, last, earlier = acb_poly(series)(nome.mid()), sum(sizes[-2:]), sum(sizes[-4:-2])
            ratio = min(max(float(last / earlier) if earlier > 0 else 0, 4**-rate), 0.95)
            tail = last * max(1, ratio / (1 - ratio))
            noise = (sum(sizes) + len(sizes)) * arb(2) ** (6 - block.bits)
            allowed = abs(total).mid() * arb(2) ** (_SPARE // 2 - wanted)
            value = total * logs.exp()
            error = ((tail + noise) * abs(logs.exp())).mid() + value.rad()
        if tail > allowed and order < MAX_PRECISE_ORDER:
            order += max(4, order // 4)
        elif noise > allowed > tail and block.bits < 8 * wanted:
            block = block._replace(
                bits=block.bits + 8 + int(float((noise / allowed).log()) / log(2))
            )
        else:
            return value.mid(), error.mid()
