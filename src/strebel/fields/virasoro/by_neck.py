"""Blocks at given values of q, with a level of its own on each neck.

The powers of q are put in first, so the network is one of plain tensors. Contracting it from both
ends gives what each level of each neck adds, and so says which neck needs more.
"""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.coefficients import in_basis, state_counts
from strebel.fields.virasoro.contraction import Step, steps
from strebel.fields.virasoro.orthonormal import orthonormal_bases
from strebel.fields.virasoro.vertices import Vertex
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray

Levels = tuple[int, ...]
_ENTRIES = 4_000_000  # of a partial network, held at a time
_NUDGE = 4 * np.finfo(float).eps
_WHOLE = 10  # up to this total level on a sphere, no term is left out
# Past that, the shares of their levels that its necks use may add up to this much.
_CORNER, _TIGHTER_CORNER = 1.7, 1.45
_BLAS = 4  # how much faster a complex product in BLAS is than an operation of a vertex


class NeckSums(NamedTuple):
    """The last axis counts the sets of weights."""

    value: ComplexArray
    by_level: list[ComplexArray]  # for each neck, the terms that have each level on it


class _Tensor(NamedTuple):
    array: NDArray  # the first axis counts the sets
    necks: list[int]


class BlocksByNeck:
    """`weights` has a row for each line, and a column for each set. Null states are left out."""

    def __init__(self, channel: Channel, c: float, weights: RealArray) -> None:
        self._channel, self._c, self._sets = channel, c, weights.shape[1]
        distinct, index = np.unique(weights, return_inverse=True)
        self._on_necks = np.unique(index[: len(channel.necks)])
        on_spheres = index[channel.lines].reshape(channel.spheres, 3, -1)
        triples, which = np.unique(np.hstack(list(on_spheres)), axis=1, return_inverse=True)
        self._which, self._distinct = which.reshape(channel.spheres, -1), distinct
        # An open leg has no descendants, so any basis will do for it.
        places = np.minimum(np.searchsorted(self._on_necks, triples), len(self._on_necks) - 1)
        self._modules = np.tile(places, 2)
        self._vertex = Vertex(c, np.hstack([distinct[triples], distinct[triples] * (1 + _NUDGE)]))
        self._bases: list[NDArray] = []
        self._known: dict[Levels, NDArray] = {}

    def sums(self, q: ComplexArray, levels: IntArray) -> NeckSums:
        tensors, parts = self._tensors(q, levels, _CORNER, nudged=False), []
        for sets in self._chunks(levels):
            spheres = self._of_sets(tensors, sets)
            before, after = (_partial_networks(ordered) for ordered in (spheres, spheres[::-1]))
            by_level: list = [None] * len(q)
            for k, step in enumerate(steps(self._channel)):
                others = _joined(before[k], after[len(spheres) - 1 - k])
                whole = self._spread(others, step) * tensors[k][self._which[step.sphere, sets]]
                for axis, neck in enumerate(step.necks, start=1):
                    states = np.moveaxis(whole, axis, 1).reshape(len(sets), whole.shape[axis], -1)
                    starts = self._edges(levels[neck], loop=neck not in step.bonds)[:-1]
                    by_level[neck] = np.add.reduceat(states.sum(axis=2), starts, axis=1).T
            parts.append(by_level)
        found = [np.hstack(pieces) for pieces in zip(*parts, strict=True)]
        return NeckSums(found[0].sum(axis=0), found)

    def with_other_rounding(self, q: ComplexArray, levels: IntArray) -> ComplexArray:
        """Return the blocks with the weights on the spheres moved in their last digit."""
        return self._values(self._tensors(q, levels, _CORNER, nudged=True), levels)

    def with_fewer_corners(self, q: ComplexArray, levels: IntArray) -> ComplexArray | None:
        """Leave out more of the terms that have high levels on several necks of one sphere."""
        wanted = (
            [self._wanted(step, levels, corner) for step in steps(self._channel)]
            for corner in (_CORNER, np.inf)
        )
        if next(wanted) == next(wanted):
            return None
        return self._values(self._tensors(q, levels, _TIGHTER_CORNER, nudged=False), levels)

    def cost(self, levels: IntArray) -> float:
        """Return the operations of `sums`. Until a level has its bases, it counts all states."""
        counts, order = state_counts(int(levels.max())), steps(self._channel)
        ranks = [basis.shape[2] for basis in self._bases] + counts[len(self._bases) :]
        if self._bases:  # null states thin the higher levels at least as much as the last
            share = self._bases[-1].shape[2] / self._bases[-1].shape[1]
            ranks[len(self._bases) :] = [share * rank for rank in ranks[len(self._bases) :]]
        wanted = {on_legs for step in order for on_legs in self._wanted(step, levels, _CORNER)}
        new = wanted - {*self._known}
        entries = sum(prod(counts[n] for n in on_legs) * (4 + 2 * sum(on_legs)) for on_legs in new)
        sizes = np.cumsum(ranks)[levels]
        products = sum(sizes[list({*step.before, *step.bonds})].prod() for step in order)
        return entries * self._modules.shape[1] + 4 * self._sets * products / _BLAS

    def _values(self, tensors: list[NDArray], levels: IntArray) -> ComplexArray:
        chunks = (self._of_sets(tensors, sets) for sets in self._chunks(levels))
        return np.concatenate([_partial_networks(chunk, whole=True)[-1].array for chunk in chunks])

    def _chunks(self, levels: IntArray) -> list[IntArray]:
        sizes = np.array([self._edges(level)[-1] for level in levels])
        order = steps(self._channel)
        held = max(sizes[necks].prod() for step in order for necks in (step.after, step.bonds))
        count = 1 + self._sets * held * len(order) // _ENTRIES
        return np.array_split(np.arange(self._sets), min(count, self._sets))

    def _of_sets(self, tensors: list[NDArray], sets: IntArray) -> list[_Tensor]:
        """Return the spheres in their order, with each loop summed."""
        found = []
        for step, tensor in zip(steps(self._channel), tensors, strict=True):
            loops = tuple(1 + i for i, neck in enumerate(step.necks) if neck not in step.bonds)
            found.append(
                _Tensor(tensor.sum(axis=loops)[self._which[step.sphere, sets]], step.bonds)
            )
        return found

    @staticmethod
    def _spread(others: _Tensor, step: Step) -> NDArray:
        """Give the rest of the network the axes of a sphere."""
        array = others.array.transpose(0, *(1 + others.necks.index(neck) for neck in step.bonds))
        loops = tuple(1 + i for i, neck in enumerate(step.necks) if neck not in step.bonds)
        return np.expand_dims(array, loops)

    def _tensors(
        self, q: ComplexArray, levels: IntArray, corner: float, *, nudged: bool
    ) -> list[NDArray]:
        """Each has an axis for the triples, and one for the states of a bond or a loop's levels."""
        if levels.max() >= len(self._bases):
            self._bases = orthonormal_bases(self._c, self._distinct[self._on_necks], levels.max())
        tensors, half = [], self._modules.shape[1] // 2
        for step in steps(self._channel):
            lines = self._channel.lines[3 * step.sphere :][:3].tolist()
            edges = [self._edges(levels[neck], loop=neck not in step.bonds) for neck in step.necks]
            tensor = np.zeros((half, *(ends[-1] for ends in edges)), dtype=complex)
            legs, bonds = [lines.index(line) for line in lines], list(map(lines.index, step.bonds))
            for on_legs in self._wanted(step, levels, corner):
                on_necks = {neck: on_legs[lines.index(neck)] for neck in step.necks}
                factor = prod(
                    q[neck] ** n for neck, n in on_necks.items() if neck not in step.before
                )
                values = self._orthonormal(on_legs)[..., half * nudged :][..., :half]
                block = (
                    slice(*ends[n : n + 2])
                    for ends, n in zip(edges, on_necks.values(), strict=True)
                )
                target = tensor[:, *block]
                target[...] = (factor * np.einsum(values, [*legs, 3], [3, *bonds])).reshape(
                    target.shape
                )
            tensors.append(tensor)
        return tensors

    def _wanted(self, step: Step, levels: IntArray, corner: float) -> list[Levels]:
        """Return the levels on the three legs of each term of a sphere."""
        lines, tops = (
            self._channel.lines[3 * step.sphere :][:3].tolist(),
            levels[step.necks].tolist(),
        )
        return [
            tuple(on_necks[step.necks.index(line)] if line in step.necks else 0 for line in lines)
            for on_necks in product(*(range(top + 1) for top in tops))
            if sum(on_necks) <= _WHOLE
            or sum(n / top for n, top in zip(on_necks, tops, strict=True)) <= corner
        ]

    def _edges(self, level: int, *, loop: bool = False) -> IntArray:
        """Return where the states of each level start, and where the last end."""
        return np.cumsum(
            [0, *(1 if loop else basis.shape[2] for basis in self._bases[: level + 1])]
        )

    def _orthonormal(self, levels: Levels) -> NDArray:
        if levels not in self._known:
            values = self._vertex.at(levels)
            for leg in np.flatnonzero(levels).tolist():
                values = in_basis(values, leg, self._bases[levels[leg]], self._modules[leg])
            self._known[levels] = values
        return self._known[levels]


def _partial_networks(spheres: Sequence[_Tensor], *, whole: bool = False) -> list[_Tensor]:
    """Return the networks of no sphere, of the first, of the first two, and so on."""
    networks = [_Tensor(np.ones(len(spheres[0].array)), [])]
    for sphere in spheres if whole else spheres[:-1]:
        networks.append(_joined(networks[-1], sphere))
    return networks


def _joined(first: _Tensor, second: _Tensor) -> _Tensor:
    """Sum over the necks that both have, as one product of matrices for each set."""
    shared = [neck for neck in first.necks if neck in second.necks]
    matrices, necks, shape = [], list[int](), list[int]()
    for array, axes in first, second:
        free = [neck for neck in axes if neck not in shared]
        moved = array.transpose(0, *(1 + axes.index(neck) for neck in free + shared))
        necks, shape = necks + free, [*shape, *moved.shape[1 : 1 + len(free)]]
        matrices.append(moved.reshape(len(array), -1, prod(moved.shape[1 + len(free) :])))
    return _Tensor((matrices[0] @ matrices[1].mT).reshape(-1, *shape), necks)
