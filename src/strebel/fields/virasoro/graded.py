"""The network of an N = 1 block.

Once the parity of each neck is chosen it is a plain network, which contraction.py sums. The graded
signs are then one factor in front: every exchange of two odd things costs a sign.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.algebras import NEVEU_SCHWARZ, RAMOND, Algebra
from strebel.fields.virasoro.coefficients import in_basis
from strebel.fields.virasoro.contraction import (
    Cost,
    Step,
    Tensors,
    compositions,
    contracted,
    contraction_cost,
    graded_size,
    steps,
)
from strebel.fields.virasoro.orthonormal import orthonormal_bases, safely_positive
from strebel.fields.virasoro.verma import states
from strebel.fields.virasoro.vertices import Vertex, vertex_phase
from strebel.graphs.channels import Channel
from strebel.support.arrays import BoolArray, IntArray, RealArray
from strebel.surfaces.plumbing.spin_structures import bit_rows


class Layout(NamedTuple):
    """A channel with a sector on each line."""

    channel: Channel
    algebras: tuple[Algebra, ...]

    @classmethod
    def of(cls, channel: Channel, ramond: BoolArray) -> "Layout":
        return cls(channel, tuple(RAMOND if line else NEVEU_SCHWARZ for line in ramond))

    @property
    def ramond(self) -> BoolArray:
        return np.array([algebra.is_ramond for algebra in self.algebras])

    @property
    def ramond_spheres(self) -> BoolArray:
        return self.ramond[self.channel.lines].reshape(-1, 3).sum(axis=1) > 0

    def on_sphere(self, sphere: int) -> tuple[Algebra, ...]:
        return tuple(self.algebras[line] for line in self.channel.lines[3 * sphere :][:3])


class Parities(NamedTuple):
    """1 stands for odd. The first leg of a marked neck has the other parity than the neck."""

    necks: IntArray
    legs: IntArray

    @property
    def spheres(self) -> IntArray:
        return self.legs.reshape(-1, 3).sum(axis=1) % 2


class Terms(NamedTuple):
    """phase × Σ coefficient × ∏ q^level. The coefficients are real if c, h and β are."""

    phase: complex
    levels: RealArray  # (terms, necks)
    coefficients: NDArray  # (terms, rows of labels, sets)


def allowed_parities(layout: Layout, marks: Sequence[int], odd: Sequence[int]) -> list[Parities]:
    """A sphere with R legs is even. `odd` lists the punctures that are in their odd state."""
    channel, count = layout.channel, len(layout.channel.necks)
    necks = bit_rows(count)
    legs = np.pad(necks, ((0, 0), (0, len(channel.legs))))[:, channel.lines]
    legs[:, [channel.necks[neck][0] for neck in marks] + [channel.legs[i] for i in odd]] ^= 1
    odd_spheres = legs.reshape(len(legs), -1, 3).sum(axis=2) % 2
    allowed = ~odd_spheres[:, layout.ramond_spheres].any(axis=1)
    return list(map(Parities, necks[allowed], legs[allowed]))


def graded_phase(layout: Layout, parities: Parities) -> complex:
    channel = layout.channel
    order = [leg for leg in (*channel.legs, *np.ravel(channel.necks)) if parities.legs[leg]]
    exchanges = sum(earlier > later for earlier, later in combinations(order, 2))
    # The form of two odd states across a neck is −i, and a mark takes an odd state to minus one.
    necks = prod(1j if parities.legs[a] else -1j for a, b in channel.necks if parities.legs[b])
    spheres = prod(
        vertex_phase(legs / 2, layout.on_sphere(sphere))
        for sphere, legs in enumerate(parities.legs.reshape(-1, 3))
    )
    return (-1) ** exchanges * necks * spheres


class GradedNetwork:
    """For many sets of modules at once, with a row of `labels` for each structure that is wanted.

    Terms are kept while Σ rate × level over the necks is at most the `level`.
    """

    def __init__(
        self,
        layout: Layout,
        c: complex,
        modules: NDArray,
        labels: IntArray,
        level: int,
        rates: RealArray | float = 1.0,
        *,
        regular: bool = False,
        nudge: float = 0.0,
    ) -> None:
        """`modules` has h or β by (line, set). The last two are as in `series_coefficients`."""
        self.layout, self._c, self._labels, self._level = layout, c, labels, level
        self._modules, self._nudge = modules, nudge
        self._rates = np.broadcast_to(rates, len(layout.channel.necks))
        self._vertices: dict[tuple, Vertex] = {}
        self._tensors: dict[tuple, Tensors] = {}
        self._bases, self._index = [], np.zeros(modules.shape, dtype=np.int64)
        for line, algebra in enumerate(layout.algebras):
            distinct, self._index[line] = np.unique(modules[line], return_inverse=True)
            if line < len(self._rates):
                highest = level / self._rates[line] + 1e-9
                if safely_positive(c, distinct, algebra):  # then the bases are rounded too
                    distinct = distinct * (1 + 2 * nudge)
                bases = orthonormal_bases(c, distinct, highest, algebra, regular=regular)
                self._bases.append(dict(zip(algebra.levels(highest), bases, strict=True)))
        self._spheres = list(map(self._vertex, range(layout.channel.spheres)))

    def terms(self, parities: Parities) -> Terms:
        channel, shape = self.layout.channel, (len(self._labels), self._modules.shape[1])
        lowest = parities.necks * ~self.layout.ramond[: len(channel.necks)] / 2
        levels, coefficients = [], []
        if lowest @ self._rates <= self._level + 1e-9:
            tensors = {step.sphere: self._tensor(step, parities, lowest) for step in steps(channel)}
            ordered = [tensors[sphere] for sphere in range(channel.spheres)]
            for key, values in contracted(
                channel, ordered, int(self._level - lowest.sum())
            ).items():
                if (lowest + key[:-1]) @ self._rates <= self._level + 1e-9:
                    levels.append(lowest + key[:-1])
                    coefficients.append(values)
        return Terms(
            graded_phase(self.layout, parities),
            np.reshape(levels, (len(levels), len(lowest))),
            np.reshape(coefficients, (len(levels), *shape)),
        )

    def _vertex(self, sphere: int) -> tuple[Vertex, IntArray, IntArray]:
        """Return it, the modules of its triples, and the triple of each row of labels and set."""
        lines, algebras = self.layout.channel.lines[3 * sphere :][:3], self.layout.on_sphere(sphere)
        index = self._index[lines]
        codes = np.ravel_multi_index(tuple(index), tuple(index.max(axis=1) + 1))
        sets, which = np.unique(codes, return_index=True, return_inverse=True)[1:]
        labels, rows = np.unique(self._labels[:, sphere], return_inverse=True)
        columns = (len(sets) * rows[:, None] + which).ravel()
        labels, sets = np.repeat(labels, len(sets)), np.tile(sets, len(labels))
        triples = self._modules[lines][:, sets] * (1 + self._nudge)
        if (name := (algebras, triples.tobytes(), labels.tobytes())) not in self._vertices:
            self._vertices[name] = Vertex(self._c, triples, algebras, labels)
        return self._vertices[name], index[:, sets], columns

    def _tensor(self, step: Step, parities: Parities, lowest: RealArray) -> Tensors:
        """Return a sphere's three-point functions of orthonormal states, with any loop closed."""
        odd = parities.legs[3 * step.sphere :][:3].tolist()
        if (name := (step.sphere, *odd)) in self._tensors:
            return self._tensors[name]
        vertex, index, columns = self._spheres[step.sphere]
        lines = self.layout.channel.lines[3 * step.sphere :][:3].tolist()
        axes, bonds = list(map(lines.index, lines)), list(map(lines.index, step.bonds))
        tensors = self._tensors[name] = {}
        for whole in compositions(len(step.necks), self._level):
            levels = dict(zip(step.necks, (lowest[step.necks] + whole).tolist(), strict=True))
            if sum(self._rates[neck] * n for neck, n in levels.items()) > self._level + 1e-9:
                continue
            values = vertex.at(
                [levels.get(line, 0) // 1 + odd[i] / 2 for i, line in enumerate(lines)]
            )
            for leg, line in enumerate(lines):
                if levels.get(line):
                    values = in_basis(values, leg, self._bases[line][levels[line]], index[leg])
            tensors[whole] = np.einsum(values, [*axes, 3], [*bonds, 3])[..., columns]
        return tensors


@lru_cache(maxsize=1024)
def graded_cost(layout: Layout, level: int, networks: int, rates: tuple[float, ...] = ()) -> Cost:
    """Return that of one set of modules, with so many choices of the parities and the labels."""
    channel, rates = layout.channel, rates or (1.0,) * len(layout.channel.necks)
    sizes = np.zeros((len(rates), level + 1))
    for neck, rate in enumerate(rates):
        for n in range(int(level / rate) + 1):
            sizes[neck, round(n * rate)] += len(states(n, layout.algebras[neck]))
    entries = 0.0
    for step in steps(channel):
        # A loop has its level on two legs, and the Ward identity reaches all that lie below.
        loops = [sizes[n] * sizes[n].cumsum() for n in {*step.necks} - {*step.bonds}]
        entries += min(networks, 8) * graded_size([*sizes[step.bonds], *loops])
    one = contraction_cost(channel, sizes.mean(axis=0).tolist() if len(rates) else [1])
    operations = (4 + 4 * level) * entries + networks * (2 * one.operations + 100)
    return Cost(operations, networks * one.overhead / 4, entries + min(networks, 16) * one.entries)
