"""The values of blocks, with errors that cover their tails and their rounding."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.coefficients import (
    affordable,
    block_coefficients,
    block_cost,
    monomials,
    powers,
    require_affordable,
)
from strebel.fields.virasoro.kac import fusion_miss, kac_table, kac_weights, null_states
from strebel.fields.virasoro.truncation import Series, judged, tail_error
from strebel.graphs.channels import Channel, read_channel
from strebel.support.arrays import ComplexArray, RealArray, as_vectors, complex_array
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_BLOCK_LEVEL, MAX_WEIGHT
from strebel.surfaces.plumbing.plumb import checked_q

LIGHT = 0.05  # a neck below this weight carries almost nothing on level 1
_EPSILON = np.finfo(float).eps
_EXTENDED_SLOWDOWN = 1000  # of an operation in FLINT
_FARTHEST_POLE = 16  # levels past the last


def virasoro_block(
    channel: Any,
    c: complex,
    weights: ArrayLike,
    q: ArrayLike,
    level: int = 8,
    *,
    external: ArrayLike = (),
) -> Series:
    """Return the block F, which is 1 at q = 0, to this total level, with its error.

    `weights` go in the order of the necks, and `external` in that of the open legs. `q` may be a
    batch, of shape (..., necks).

    >>> block = virasoro_block("theta", 25, [1.3, 1.7, 2], [0.01, 0.01, 0.005])
    >>> bool(block.error < 1e-6 * abs(block.value))
    True
    """
    graph, charge = read_channel(channel), checked_charge(c)
    inner = checked_weights("weights", weights, len(graph.necks), "neck")
    outer = checked_weights("external weights", external, len(graph.legs), "open leg")
    level, q = require_integer("the level", level, 1, MAX_BLOCK_LEVEL), checked_q(graph, q)
    if not (np.abs(q) < 1).all():
        raise ValueError("each |q| must be below 1")
    require_affordable(block_cost(graph, level), level)
    for weight in inner:
        refuse_degenerate(charge, weight, level)
    rows = q.reshape(np.prod(q.shape[:-1], dtype=int), len(inner))
    value, error = (
        own[:, 0] for own in blocks_at(graph, charge, inner[:, None], outer, rows, level)
    )
    error *= 1 + _poles_past(graph, charge, np.append(inner, outer), rows, level)
    shape = q.shape[:-1]
    return judged("the block", value.reshape(shape), error.reshape(shape), f"at level {level}")


def checked_charge(c: Any) -> complex:
    if (charge := complex_array("c", c)).size != 1 or not np.isfinite(charge).all():
        raise ValueError(f"c must be one finite number, not {c!r}")
    require_moderate("c", charge)
    return charge.item()


def require_moderate(name: str, values: NDArray) -> None:
    if (largest := np.abs(values).max(initial=0)) > MAX_WEIGHT:
        raise ValueError(f"{name} of the size {largest:.3g} is past the limit of {MAX_WEIGHT:g}")


def checked_weights(name: str, given: Any, count: int, place: str) -> ComplexArray:
    weights = np.atleast_1d(as_vectors(complex_array(f"the {name}", given), given))
    if weights.shape != (count,):
        number = {3: "three"}.get(count, count)
        raise ValueError(
            f"this needs {number} {name}, one for each {place}, but got the shape {weights.shape}"
        )
    if not np.isfinite(weights).all():
        raise ValueError(f"the {name} must be finite")
    require_moderate(f"one of the {name}", weights)
    return weights


def refuse_degenerate(c: complex, weight: complex, level: int) -> None:
    for r, s in null_states(c, weight, level):
        raise ValueError(
            f"{degenerate(c, weight, r * s)}; cft_partition_function leaves out null states"
        )


def degenerate(c: complex, weight: complex, level: int) -> str:
    c, weight = (number if np.imag(number) else np.real(number) for number in (c, weight))
    return f"the weight {weight:.9g} is degenerate at level {level} for c = {c:.9g}"


def blocks_at(
    channel: Channel, c: complex, weights: NDArray, external: NDArray, q: ComplexArray, level: int
) -> Series:
    """Return arrays of the shape (q, sets), for weights of the shape (necks, sets)."""
    value, error = (
        np.ones((len(q), weights.shape[1]), complex),
        np.zeros((len(q), weights.shape[1])),
    )
    if not channel.necks:
        return Series(value, error)
    # Each light neck may put off the first term by two levels, which must not look like the end.
    ahead = np.clip(2 * (np.abs(weights) < LIGHT).sum(axis=0) + 1, level, max(level, 8))
    for deepest in np.unique(ahead).tolist():
        sets = np.flatnonzero(ahead == deepest)
        while deepest > level and not affordable(block_cost(channel, deepest), 100 * len(sets)):
            deepest -= 1
        arguments = channel, c, weights[:, sets], external, q, level, deepest
        value[:, sets], error[:, sets] = _summed(*arguments)
    return Series(value, error)


def _summed(
    channel: Channel,
    c: complex,
    weights: NDArray,
    external: NDArray,
    q: ComplexArray,
    level: int,
    deepest: int,
) -> Series:
    """Sum to `level`, and judge the tail from the terms up to `deepest`."""
    terms, totals = monomials(q, deepest), powers(len(weights), deepest).sum(axis=1)
    sizes, kept = np.abs(terms), totals <= level

    def truncation(coefficients: NDArray) -> RealArray:
        by_level = np.array(
            [sizes[:, totals == n] @ np.abs(coefficients[totals == n]) for n in range(deepest + 1)]
        )
        floor = 8 * _EPSILON * by_level.sum(axis=0)
        return by_level[level + 1 :].sum(axis=0) + tail_error(by_level) + floor

    coefficients, nudged = (
        block_coefficients(channel, c, weights, deepest, external, nudge=nudge)
        for nudge in (0, 4 * _EPSILON)
    )
    rounding = 2 * sizes @ np.abs(coefficients - nudged)
    tolerable = np.maximum(truncation(coefficients) / 10, 1e-12 * np.abs(terms @ coefficients))
    lost = np.flatnonzero(~(rounding <= tolerable).all(axis=0))
    if len(lost) and affordable(block_cost(channel, deepest), _EXTENDED_SLOWDOWN * len(lost)):
        again = block_coefficients(channel, c, weights[:, lost], deepest, external, extended=True)
        coefficients[:, lost], rounding[:, lost] = again, 0
    return Series(terms[:, kept] @ coefficients[kept], truncation(coefficients) + rounding)


def _poles_past(
    channel: Channel, c: complex, weights: ComplexArray, q: ComplexArray, level: int
) -> RealArray:
    """Return the size, relative to the last levels, of the terms of nearby poles past them."""
    table, growth = kac_table(level + _FARTHEST_POLE), np.zeros(len(q))
    for neck, ends in enumerate(channel.necks):
        distances = np.abs(kac_weights(c, level + _FARTHEST_POLE) - weights[neck])
        residue = 1.0  # poles that coincide multiply
        for pole in np.flatnonzero((distances < 1e-3) & (table.prod(axis=1) > level)):
            r, s = table[pole]
            for end in ends:
                others = weights[channel.lines[other_legs(end)]]
                residue *= min(1, fusion_miss(c, r, s, others[:1], others[1:]).item())
            residue /= distances[pole] + _EPSILON
            growth += np.abs(4 * q[:, neck]) ** (r * s - level) * residue
    return growth


def other_legs(leg: int) -> list[int]:
    return [leg - leg % 3 + (leg + turn) % 3 for turn in (1, 2)]
