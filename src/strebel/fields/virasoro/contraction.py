"""A tensor network on a channel, as a power series with one variable for each neck.

Each sphere has a tensor for each choice of levels on its necks. The spheres are taken in one at a
time, and products past the total level are never formed. That is why no library finds the order:
those that do know only networks of single tensors.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel

Levels = tuple[int, ...]
Tensors = dict[Levels, NDArray]  # by the levels of `necks`; an axis for each bond, then the batch
_CALL = 10_000  # the operations that one call to NumPy is worth


class Step(NamedTuple):
    """One sphere joins those before it. `before` and `after` are the necks that leave them."""

    sphere: int
    necks: list[int]  # each once, in the order of the legs
    bonds: list[int]  # those that are no loops
    before: list[int]
    after: list[int]


class Cost(NamedTuple):
    operations: float  # for each member of a batch
    overhead: float  # in the same unit, once
    entries: float  # held at a time, for each member


@cache
def compositions(parts: int, total: int) -> list[Levels]:
    """Return the tuples of levels up to a total, in the order of their totals."""
    if not parts:
        return [()]
    every = [(n, *rest) for n in range(total + 1) for rest in compositions(parts - 1, total - n)]
    return sorted(every, key=lambda levels: (sum(levels), levels))


@lru_cache(maxsize=256)
def steps(channel: Channel) -> list[Step]:
    """Return the order, of the greedy ones, in which the fewest necks are open at a time."""

    def joined(before: list[int], sphere: int) -> Step:
        lines = [n for n in channel.lines[3 * sphere :][:3].tolist() if n < len(channel.necks)]
        bonds = [neck for neck in lines if lines.count(neck) == 1]
        after = [n for n in before if n not in bonds] + [n for n in bonds if n not in before]
        return Step(sphere, list(dict.fromkeys(lines)), bonds, before, after)

    def width(step: Step) -> int:
        return len({*step.before, *step.bonds})

    def starting_at(first: int) -> list[Step]:
        order = [joined([], first)]
        while left := set(range(channel.spheres)) - {step.sphere for step in order}:
            choices = (joined(order[-1].after, sphere) for sphere in sorted(left))
            order.append(min(choices, key=lambda step: (len(step.after), width(step))))
        return order

    orders = map(starting_at, range(channel.spheres))
    return min(orders, key=lambda order: sum(8 ** width(step) for step in order))


def contract(
    channel: Channel, tensors: Sequence[Tensors], level: int, *, by_neck: bool = True
) -> NDArray:
    """Return a row for each of `compositions(necks, level)`, or else for each total level."""
    series, count = contracted(channel, tensors, level, by_neck=by_neck), len(channel.necks)
    if by_neck:
        return np.array([series[*levels, 0] for levels in compositions(count, level)])
    return np.array([series[*(0,) * count, n] for n in range(level + 1)])


def contracted(
    channel: Channel, tensors: Sequence[Tensors], level: int, *, by_neck: bool = True
) -> Tensors:
    """A key holds the level of each neck, and then the total of those that are not told apart.

    A term is left out if a sphere has no tensor for it.
    """
    count = len(channel.necks)
    series: Tensors = {(0,) * (count + 1): np.ones(1, dtype=np.int64)}
    for step in steps(channel):
        new = [neck for neck in step.necks if neck not in step.before]
        closed = [] if by_neck else [neck for neck in step.necks if neck not in step.after]
        grown: Tensors = {}
        for key, array in series.items():
            for on_new in compositions(len(new), level - sum(key)):
                levels = list(key)
                for neck, n in zip(new, on_new, strict=True):
                    levels[neck] = n
                tensor = tensors[step.sphere].get(tuple(levels[n] for n in step.necks))
                if tensor is None:
                    continue
                part = _product(step, array, tensor)
                for neck in closed:
                    levels[neck], levels[-1] = 0, levels[-1] + levels[neck]
                known = grown.get(tuple(levels))
                grown[tuple(levels)] = part if known is None else known + part
        series = grown
    return series


def _product(step: Step, array: NDArray, tensor: NDArray) -> NDArray:
    if not step.before:
        return tensor
    if tensor.shape[-1] > 1:
        names = {neck: i for i, neck in enumerate({*step.before, *step.bonds, -1})}  # −1: the batch
        before, bonds, after = (
            [names[n] for n in (*necks, -1)] for necks in (step.before, step.bonds, step.after)
        )
        return np.einsum(array, before, tensor, bonds, after)
    shared = [neck for neck in step.bonds if neck in step.before]
    axes = [step.before.index(n) for n in shared], [step.bonds.index(n) for n in shared]
    return np.tensordot(array[..., 0], tensor[..., 0], axes)[..., None]


def contraction_cost(channel: Channel, sizes: Sequence[float], *, by_neck: bool = True) -> Cost:
    """`sizes` are the numbers of states that a neck carries on each level."""
    level, seen = len(sizes) - 1, set()
    operations = overhead = entries = 0.0
    for step in steps(channel):
        seen |= set(step.necks)
        width = len({*step.before, *step.bonds})
        closed = len(seen) - width if by_neck else min(len(seen) - width, 1)
        operations += graded_size([sizes] * width + [np.ones(level + 1)] * closed)
        overhead += _CALL * comb(level + width + closed, level)
        closed = len(seen) - len(step.after) if by_neck else 1
        held = graded_size([sizes] * len(step.after) + [np.ones(level + 1)] * closed)
        entries = max(entries, held + graded_size([sizes] * len(step.bonds)))
    return Cost(operations, overhead, entries)


def graded_size(factors: Sequence[Sequence[float] | NDArray]) -> float:
    """Return the number of states in a product of graded spaces, up to their highest level."""
    total = np.ones(1)
    for sizes in factors:
        total = np.convolve(total, sizes)[: len(sizes)]
    return float(total.sum())
