"""The values of blocks, with errors that cover their tails and their rounding."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.coefficients import (
    affordable,
    block_cost,
    monomials,
    powers,
    require_affordable,
    series_coefficients,
)
from strebel.fields.virasoro.kac import (
    DEGENERATE,
    fusion_miss,
    kac_table,
    kac_weights,
    near_miss,
    null_states,
    pole_between,
)
from strebel.fields.virasoro.truncation import Series, judged, tail_error
from strebel.graphs.channels import Channel, ChannelLike, read_channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray, as_vectors, complex_array
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_BLOCK_LEVEL, MAX_WEIGHT
from strebel.surfaces.plumbing.plumb import checked_q

LIGHT = 0.05  # a neck below this weight carries almost nothing on level 1
_EPSILON = np.finfo(float).eps
_EXTENDED_SLOWDOWN = 1000  # of an operation in FLINT
_ROUNDED = 5e-14  # by which a weight in doubles may miss Kac's table; the vacuum's is exact
_SETS = 256  # of weights, summed at a time
_FARTHEST_POLE = 16  # levels past the last


def virasoro_block(
    channel: ChannelLike,
    c: complex,
    weights: ArrayLike,
    q: ArrayLike,
    level: int = 8,
    *,
    external: ArrayLike = (),
) -> Series:
    r"""Return the Virasoro block of any channel, in the frame of the plumbing.

    .. math:: F = \sum_\text{descendants} \prod_\text{necks} q^{n} \, (G_n)^{-1}
       \prod_\text{spheres} \rho = 1 + \ldots

    G is the Gram matrix at level n, and ρ a three-point function of descendants.
    See docs/blocks.md.

    Parameters
    ----------
    channel : Channel or str
        The graph of the necks.
    c : complex
        The central charge.
    weights : array_like
        The weight on each neck, along a last axis. It may be degenerate, where the fusion rules
        allow that; null states are then left out.
    q : array_like
        The parameter of each neck, along a last axis.
    level : int
        The highest total level, at most 14.
    external : array_like
        The weight on each open leg, along a last axis. The other axes of all three broadcast.

    Returns
    -------
    Series
        F and its error.

    Examples
    --------
    >>> block = strebel.virasoro_block("theta", 25, [1.3, 1.7, 2], [0.01, 0.01, 0.005])
    >>> print(f"{block.value.real:.6f}", block.error < 1e-6)
    1.009749 True
    """
    graph, charge = read_channel(channel), checked_charge(c)
    inner = weight_rows("weights", weights, len(graph.necks), "neck")
    outer = weight_rows("external weights", external, len(graph.legs), "open leg")
    level, q = require_integer("the level", level, 1, MAX_BLOCK_LEVEL), checked_q(graph, q)
    if not (np.abs(q) < 1).all():
        raise ValueError("each |q| must be below 1")
    arrays = {"weights": inner, "external weights": outer, "q": q}
    shape = common_shape({name: array.shape[:-1] for name, array in arrays.items()})
    require_affordable(block_cost(graph, level), level, prod(inner.shape[:-1]))
    inner, outer, q = (
        np.broadcast_to(array, (*shape, array.shape[-1])).reshape(prod(shape), array.shape[-1])
        for array in arrays.values()
    )
    value, error = np.ones(len(q), complex), np.zeros(len(q))
    for legs, rows in distinct_rows(outer) if graph.necks else ():
        value[rows], error[rows] = _paired(graph, charge, inner[rows], legs, q[rows], level)
    return judged("the block", value.reshape(shape), error.reshape(shape), f"at level {level}")


def _paired(
    channel: Channel, c: complex, inner: NDArray, outer: NDArray, q: ComplexArray, level: int
) -> Series:
    """Return the block of each row of weights at its own row of q."""
    sets, which = np.unique(inner, axis=0, return_inverse=True)
    lines = np.hstack([sets, np.tile(outer, (len(sets), 1))])
    require_no_pole(channel, c, lines.T, level)
    value, error = np.empty(len(q), complex), np.empty(len(q))
    for start in range(0, len(sets), _SETS):
        rows, part = np.flatnonzero(which // _SETS == start // _SETS), slice(start, start + _SETS)
        places, at = np.unique(q[rows], axis=0, return_inverse=True)
        blocks = blocks_at(channel, c, sets[part].T, outer, places, level)
        growth = np.transpose(
            [_poles_past(channel, c, weights, places, level) for weights in lines[part]]
        )
        value[rows] = blocks.value[at, which[rows] - start]
        error[rows] = (blocks.error * (1 + growth))[at, which[rows] - start]
    return Series(value, error)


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


def weight_rows(name: str, given: Any, count: int, place: str) -> ComplexArray:
    """The same, or a batch whose last axis has so many."""
    rows = np.atleast_1d(as_vectors(complex_array(f"the {name}", given), given))
    if rows.ndim == 1 or rows.shape[-1] != count:
        return checked_weights(name, given, count, place)
    checked_weights(name, rows.ravel(), rows.size, place)
    return rows


def common_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        names, given = ", ".join(shapes), " and ".join(map(str, shapes.values()))
        raise ValueError(f"the shapes of the batches of {names}, {given}, differ") from None


def distinct_rows(rows: NDArray) -> Iterator[tuple[NDArray, IntArray]]:
    """Yield each distinct row of a matrix, and the places that have it."""
    if len(rows) and (rows == rows[0]).all():
        yield rows[0], np.arange(len(rows))
    elif len(rows):
        distinct, which = np.unique(rows, axis=0, return_inverse=True)
        groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        yield from zip(distinct, groups, strict=True)


def require_no_pole(channel: Channel, c: complex, weights: ComplexArray, level: int) -> None:
    """A null state must decouple at both ends of its neck. `weights` has a row for each line."""
    for neck, ends in enumerate(channel.necks):
        misses = np.abs(weights[neck][:, None] - kac_weights(c, level)).min(axis=1)
        for on_lines, miss in zip(
            weights.T[misses < DEGENERATE], misses[misses < DEGENERATE], strict=True
        ):
            if miss > _ROUNDED * (abs(on_lines[neck]) + (abs(on_lines[neck]) > DEGENERATE)):
                raise ValueError(near_miss(c, on_lines[neck], level))
            for (r, s), end in product(null_states(c, on_lines[neck], level), ends):
                first, second = on_lines[channel.lines[other_legs(end)]]
                if fusion_miss(c, r, s, first, second) > DEGENERATE * (1 + abs(first)):
                    raise ValueError(pole_between(c, on_lines[neck], r * s, first, second))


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
        series_coefficients(channel, c, weights, deepest, external, nudge=nudge)
        for nudge in (0, 4 * _EPSILON)
    )
    rounding = 2 * sizes @ np.abs(coefficients - nudged)
    tolerable = np.maximum(truncation(coefficients) / 10, 1e-12 * np.abs(terms @ coefficients))
    lost = np.flatnonzero(~(rounding <= tolerable).all(axis=0))
    if len(lost) and affordable(block_cost(channel, deepest), _EXTENDED_SLOWDOWN * len(lost)):
        again = series_coefficients(channel, c, weights[:, lost], deepest, external, extended=True)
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
