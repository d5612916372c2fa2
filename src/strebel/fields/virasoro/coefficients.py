"""The coefficients of a block's power series, for many sets of weights at once."""

from functools import cache
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.contraction import (
    Cost,
    Step,
    Tensors,
    compositions,
    contract,
    contraction_cost,
    steps,
)
from strebel.fields.virasoro.kac import exact_values
from strebel.fields.virasoro.orthonormal import (
    BITS,
    extended_bases,
    orthonormal_bases,
    safely_positive,
)
from strebel.fields.virasoro.verma import states
from strebel.fields.virasoro.vertices import Vertex
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray
from strebel.support.limits import MAX_BLOCK_ENTRIES, MAX_BLOCK_OPERATIONS
from strebel.support.precision import working_bits

_ENTRIES = 20_000_000  # of tensors, held at a time
_LARGE = 12  # states, from which a matrix product for each member of a batch beats one loop


class Modules(NamedTuple):
    """The distinct weights, and the orthonormal bases of the first ones, which are on necks."""

    c: Any
    weights: NDArray
    bases: list[NDArray]


@cache
def powers(necks: int, level: int) -> IntArray:
    """Return the power of each q in each term of a block, in the order of their totals."""
    return np.array(compositions(necks, level), dtype=np.int64)


def monomials(q: ComplexArray, level: int) -> ComplexArray:
    necks = q.shape[-1]
    single = q[..., None] ** np.arange(level + 1)
    return single[..., np.arange(necks), powers(necks, level)].prod(axis=-1)


def series_coefficients(
    channel: Channel,
    c: complex,
    weights: NDArray,
    level: int,
    external: NDArray | tuple = (),
    *,
    nudge: float = 0.0,
    extended: bool = False,
    regular: bool = False,
) -> NDArray:
    """Return a row for each of `powers`, for weights of the shape (necks, sets).

    Null states are left out. `nudge` moves the weights on the spheres by that fraction, to measure
    rounding. `extended` works in FLINT's precision throughout. `regular` weights are far from any
    degenerate one, so that doubles do for their bases.
    """
    parts, sets = [], weights.shape[1]
    count = 1 + int(sets * contraction_cost(channel, state_counts(level)).entries // _ENTRIES)
    if safely_positive(c, weights):  # then the bases are rounded too
        weights = weights * (1 + nudge)
    with working_bits(BITS):
        modules, index = indexed_modules(
            c, weights, external, level, extended=extended, regular=regular
        )
        if nudge:
            modules = modules._replace(weights=modules.weights * (1 + nudge))
        for columns in np.array_split(index, min(count, sets), axis=1):
            parts.append(contract(channel, sphere_tensors(channel, modules, columns), level))
    coefficients = np.hstack(parts).astype(complex if extended else parts[0].dtype, copy=False)
    # The bases of an indefinite form are imaginary, but the coefficients are not.
    return (
        coefficients.real if np.isreal([c, *np.ravel(weights), *external]).all() else coefficients
    )


def indexed_modules(
    c: complex,
    weights: NDArray,
    external: NDArray | tuple,
    level: int,
    *,
    extended: bool = False,
    regular: bool = False,
) -> tuple[Modules, IntArray]:
    """Return the modules, and the one on each line of the channel for each set of weights."""
    distinct, index = np.unique(weights, return_inverse=True)
    every = np.append(distinct, external)
    outer = np.arange(len(distinct), len(every))[:, None].repeat(weights.shape[1], axis=1)
    index = np.vstack([index.reshape(weights.shape), outer])
    if extended:
        charges, exact = zip(*(exact_values(c, h, level) for h in every.tolist()), strict=True)
        return Modules(charges[0], np.array(exact), extended_bases(c, distinct, level)), index
    if not (np.imag(c) or every.imag.any()):
        c, every = c.real, every.real
    return Modules(c, every, orthonormal_bases(c, distinct, level, regular=regular)), index


def sphere_tensors(channel: Channel, modules: Modules, index: IntArray) -> list[Tensors]:
    """Build each distinct vertex once, for every sphere and set of weights that has it."""
    known: dict[tuple, Tensors] = {}
    tensors = {}
    for step in steps(channel):
        lines = channel.lines[3 * step.sphere :][:3].tolist()
        triples, which = np.unique(index[lines], axis=1, return_inverse=True)
        if triples.shape[1] > len(which) / 2:
            triples, which = index[lines], slice(None)  # type: ignore[assignment]
        if (name := (tuple(_places(step, lines)), triples.tobytes())) not in known:
            known[name] = vertex_tensors(step, lines, modules, triples)
        tensors[step.sphere] = {levels: array[..., which] for levels, array in known[name].items()}
    return [tensors[sphere] for sphere in range(channel.spheres)]


def vertex_tensors(step: Step, lines: list[int], modules: Modules, triples: IntArray) -> Tensors:
    """Return a sphere's three-point functions of orthonormal states, with any loop closed."""
    places, level = _places(step, lines), len(modules.bases) - 1
    wanted = compositions(len(step.necks), level)
    parts: dict[tuple[int, ...], list[NDArray]] = {levels: [] for levels in wanted}
    count = 1 + int(triples.shape[1] * _vertex_entries(step, level) // _ENTRIES)
    axes = [leg if place < 0 else places.index(place) for leg, place in enumerate(places)]
    bonds = [lines.index(neck) for neck in step.bonds]
    for columns in np.array_split(triples, min(count, triples.shape[1]), axis=1):
        vertex = Vertex(modules.c, modules.weights[columns])
        for levels in wanted:
            on_legs = tuple(levels[place] if place >= 0 else 0 for place in places)
            values = vertex.at(on_legs)
            for leg in np.flatnonzero(on_legs).tolist():
                values = in_basis(values, leg, modules.bases[on_legs[leg]], columns[leg])
            parts[levels].append(np.einsum(values, [*axes, 3], [*bonds, 3]))
    return {levels: np.concatenate(pieces, axis=-1) for levels, pieces in parts.items()}


def _places(step: Step, lines: list[int]) -> list[int]:
    """Return the place of each leg's neck among those of its sphere, or −1 for an open leg."""
    return [step.necks.index(line) if line in step.necks else -1 for line in lines]


def in_basis(values: NDArray, leg: int, bases: NDArray, which: IntArray) -> NDArray:
    if values.shape[leg] < _LARGE:
        chosen = np.take(bases.transpose(1, 2, 0), which, axis=2)
        new = [4 if axis == leg else axis for axis in range(4)]
        return np.einsum(values, [0, 1, 2, 3], chosen, [leg, 4, 3], new)
    moved = np.moveaxis(values, (3, leg), (0, 3))
    product = moved.reshape(len(moved), -1, moved.shape[3]) @ bases[which]
    return np.moveaxis(product.reshape(*moved.shape[:3], -1), (0, 3), (3, leg))


@cache
def state_counts(level: int) -> list[int]:
    return [len(states(n)) for n in range(level + 1)]


def _vertex_entries(step: Step, level: int) -> float:
    sizes = state_counts(level)
    if len(step.necks) == len(step.bonds):
        return sum(
            prod(sizes[n] for n in levels) for levels in compositions(len(step.necks), level)
        )
    # A loop has its level on two legs, and the Ward identity reaches all that lie below.
    bond = range(level + 1 if step.bonds else 1)
    return sum(sizes[n] * sum(sizes[: level - n + 1]) ** 2 for n in bond)


@cache
def vertex_cost(channel: Channel, level: int) -> Cost:
    entries = [_vertex_entries(step, level) for step in steps(channel)]
    calls = sum(len(compositions(len(step.necks), level)) for step in steps(channel))
    return Cost((4 + 4 * level) * sum(entries), 1e5 * level * calls, max(entries))


@cache
def block_cost(channel: Channel, level: int) -> Cost:
    both = vertex_cost(channel, level), contraction_cost(channel, state_counts(level))
    return Cost(*map(sum, zip(*both, strict=True)))


def affordable(cost: Cost, sets: float = 1) -> bool:
    operations = cost.overhead + sets * cost.operations
    return operations <= MAX_BLOCK_OPERATIONS and cost.entries <= MAX_BLOCK_ENTRIES


def require_affordable(cost: Cost, level: int, sets: float = 1) -> None:
    if not affordable(cost, sets):
        raise ValueError(
            f"level {level} would cost {cost.overhead + sets * cost.operations:.0e} operations and "
            f"hold {cost.entries:.0e} numbers in this channel, past the limits of "
            f"{MAX_BLOCK_OPERATIONS:.0e} and {MAX_BLOCK_ENTRIES:.0e}; take a lower level"
        )
