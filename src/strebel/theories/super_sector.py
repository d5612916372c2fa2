"""The terms of N = 1 Liouville theory, for one choice of the R necks.

    Z = ∫ ∏_necks ρ dP |4q|^(2h) Σ_labels Σ_marks Σ_(R ground states) ∏_spheres C |F|²
        / 2^(R loops + R punctures/2)

The variable is p = P/√2, so that h is the lowest weight of the sector plus p², and β = p.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.contraction import Cost
from strebel.fields.virasoro.four_point_series import nome_terms
from strebel.fields.virasoro.graded import (
    GradedNetwork,
    Layout,
    Parities,
    Terms,
    allowed_parities,
    graded_cost,
)
from strebel.support.arrays import ComplexArray, IntArray, RealArray, number_array
from strebel.surfaces.plumbing.spin_structures import bit_rows, ramond_loops
from strebel.theories.paths import RamondAxis, RealAxis
from strebel.theories.super_couplings import log_leg, log_spheres, super_coupling

_ENTRIES = 10_000_000  # of tensors, held at a time
_ROOT = np.sqrt(2)


class Family(NamedTuple):
    """The blocks with the same marks, ground states of the punctures, and labels on NS spheres."""

    labels: IntArray  # a row for each block
    parities: list[Parities]


@dataclass(frozen=True, eq=False)
class Sector:
    """All that does not depend on q. Momenta p have a row for each neck."""

    c: complex
    external: NDArray  # P at each puncture
    layout: Layout

    @cached_property
    def b(self) -> complex:
        return super_coupling(self.c)

    @property
    def necks(self) -> int:
        return len(self.layout.channel.necks)

    @property
    def grounds(self) -> NDArray:
        """The lowest weight on each line."""
        return self.c / 24 - ~self.layout.ramond / 16

    @cached_property
    def loops(self) -> list[list[int]]:
        return ramond_loops(self.layout.channel, self.layout.ramond)

    @cached_property
    def ramond_labels(self) -> IntArray:
        """Each choice of labels on the spheres that have R legs, with 0 on the others."""
        spheres = self.layout.ramond_spheres
        labels = np.zeros((2 ** spheres.sum(), len(spheres)), dtype=np.int64)
        labels[:, spheres] = bit_rows(spheres.sum())
        return labels

    @cached_property
    def families(self) -> list[Family]:
        punctures, found = np.flatnonzero(self.layout.ramond[self.necks :]), defaultdict(list)
        for marked, odd in product(bit_rows(len(self.loops)), bit_rows(len(punctures))):
            marks = [loop[0] for loop in compress(self.loops, marked)]
            for choice in allowed_parities(self.layout, marks, list(compress(punctures, odd))):
                found[tuple(choice.spheres), *marked, *odd].append(choice)
        return [Family(self.ramond_labels + name[0], choices) for name, choices in found.items()]

    def cost(self, level: int, rates: RealArray) -> Cost:
        networks = sum(len(family.labels) * len(family.parities) for family in self.families)
        return graded_cost(self.layout, level, networks, tuple(rates))

    def path(self, neck: int, shortest: float, longest: float) -> RealAxis:
        """The poles lie at Im P = Q/2, less the imaginary momenta of the sphere's punctures."""
        channel, half = self.layout.channel, (self.b + 1 / self.b).real / 2
        near = far = half
        for sphere in {end // 3 for end in channel.necks[neck]}:
            lines = channel.lines[3 * sphere :][:3]
            outer = self.external[lines[lines >= self.necks] - self.necks]
            ends = np.count_nonzero(lines == neck)
            near = min(near, distance := (half - np.abs(outer.imag).sum()) / ends)
            # Those of imaginary momenta alone stay beside P = 0.
            far = min(
                far, half / ends if len(outer) + ends == 3 and not outer.real.any() else distance
            )
        kind = RamondAxis if self.layout.ramond[neck] else RealAxis
        return kind.between(near / _ROOT, far / _ROOT, shortest, longest)

    def log_couplings(self, inner: NDArray) -> tuple[NDArray, NDArray]:
        """Return log ρ dP/dp ∏C, with each sphere's leading C, and each label's ratio to that."""
        momenta = np.vstack([_ROOT * inner, np.outer(self.external, np.ones(inner.shape[1]))])
        lines = self.layout.channel.lines.reshape(-1, 3)
        leading, ratios = zip(
            *(self._log_sphere(legs, momenta[legs]) for legs in lines), strict=True
        )
        logs = np.sum([*leading, *map(self._log_neck, range(self.necks), inner)], axis=0)
        logs += self._log_share
        real = np.isrealobj(momenta) and not np.imag(self.c)
        return (logs.real, np.real(ratios)) if real else (logs + 0j, np.array(ratios))

    def log_total(self, nodes: Sequence[NDArray], log_weights: Sequence[NDArray]) -> complex:
        """Return the logarithm of Σ weight × ρ dP/dp ∏C over a grid, which is a tensor network."""
        axes, tensors = [*(_ROOT * p for p in nodes), *self.external[:, None]], []
        for legs in self.layout.channel.lines.reshape(-1, 3):
            distinct = list(dict.fromkeys(legs.tolist()))
            grid = np.meshgrid(*(axes[line] for line in distinct), indexing="ij")
            momenta = np.array([grid[distinct.index(line)] for line in legs])
            logs = self._log_sphere(legs, momenta)[0]
            # Each end takes half of its neck's factor, so that nothing overflows.
            for line, on_line in zip(legs, momenta, strict=True):
                if line < self.necks:
                    half = (self._log_neck(line, nodes[line]) + log_weights[line]) / 2
                    logs = logs + half[np.searchsorted(axes[line], on_line.real)]
            tensors.append((logs, distinct))
        operands = [
            part for logs, lines in tensors for part in (np.exp(logs - logs.real.max()), lines)
        ]
        total = np.einsum(*operands, [], optimize=("greedy", _ENTRIES))
        return np.log(total) + sum(logs.real.max() for logs, _ in tensors) + self._log_share

    @property
    def _log_share(self) -> float:
        return -np.log(2) * (len(self.loops) + self.layout.ramond[self.necks :].sum() / 2)

    def _log_neck(self, neck: int, p: NDArray) -> ComplexArray:
        return 2 * log_leg(self.b, _ROOT * p, self.layout.algebras[neck].is_ramond) + np.log(_ROOT)

    def _log_sphere(self, lines: IntArray, momenta: NDArray) -> tuple[ComplexArray, ComplexArray]:
        """With R legs both labels couple to the lowest states, and otherwise only the label 0."""
        logs = log_spheres(self.b, momenta, ramond := self.layout.ramond[lines])
        leading = np.logaddexp(*logs.real) + 0j if ramond.any() else logs[0]
        return leading, np.exp(logs - leading)

    def network(self, inner: NDArray, level: int, rates: RealArray | float = 1.0) -> GradedNetwork:
        p = np.vstack([inner, np.outer(self.external / _ROOT, np.ones(inner.shape[1]))])
        modules = np.where(self.layout.ramond[:, None], p, self.grounds[:, None] + p**2)
        modules = modules if np.iscomplexobj(self.c) else number_array("", modules)
        labels = self.ramond_labels
        return GradedNetwork(self.layout, self.c, modules, labels, level, rates, regular=True)

    def products(
        self, inner: NDArray, log_q: NDArray, rates: RealArray, low: int, high: int
    ) -> tuple[NDArray, RealArray]:
        """Return what the levels past `low` add to Σ (ratio of C) F F̄, and the size of each level.

        Both are for each row of signs on the handles. `log_q` has one column, or one per point.
        """
        added = np.zeros((2**self.layout.channel.genus, inner.shape[1]), dtype=complex)
        sizes = np.zeros((high - low, *added.shape))
        held = self.cost(high, rates).entries + 8 * sizes[..., 0].size * len(self.ramond_labels)
        count = 1 + int(inner.shape[1] * held // _ENTRIES)
        for part in np.array_split(np.arange(inner.shape[1]), min(count, inner.shape[1])):
            ratios = self.log_couplings(inner[:, part])[1]
            network = self.network(inner[:, part], high, rates)
            at = log_q[:, part] if log_q.shape[1] > 1 else log_q
            for family in self.families:
                couplings = ratios[np.arange(len(ratios)), family.labels].prod(axis=1)
                x, y = self._blocks(network, family, inner[:, part], at, rates, low, high)
                whole = x.sum(axis=0) ** 2 + y.sum(axis=0) ** 2
                added[:, part] += (couplings * (whole - x[0] ** 2 - y[0] ** 2)).sum(axis=1)
                each = np.sqrt((np.abs(x[1:]) ** 2 + np.abs(y[1:]) ** 2) * np.abs(whole))
                sizes[..., part] += 2 * (np.abs(couplings) * each).sum(axis=2)
        return added, sizes

    def _blocks(
        self,
        network: GradedNetwork,
        family: Family,
        inner: NDArray,
        log_q: NDArray,
        rates: RealArray,
        low: int,
        high: int,
    ) -> tuple[NDArray, NDArray]:
        """Return x and y, with F = x + iy and F̄ = x − iy, by (level, signs, labels, point).

        The first level stands for all up to `low`.
        """
        channel = self.layout.channel
        handles, flips = list(map(channel.necks.index, channel.handles)), bit_rows(channel.genus)
        groups, terms = [], []
        for parities in family.parities:
            phase, levels, coefficients = network.terms(parities)
            rungs = np.maximum(np.ceil(levels @ rates - 1e-9), low)
            on_rung = rungs == np.arange(low, high + 1)[:, None, None]
            groups.append(on_rung * (-1.0) ** (flips @ parities.necks[handles])[:, None])
            factors = phase * np.exp(levels @ log_q)[:, None]
            if (channel.genus, self.necks) == (0, 1) and len(levels):
                terms.append(
                    self._in_the_nome(factors[0], levels[0, 0], coefficients, inner, log_q)
                )
            else:
                terms.append(np.stack([factors.real, factors.imag], axis=1) * coefficients[:, None])
        blocks = np.tensordot(np.concatenate(groups, axis=2), np.concatenate(terms), 1)
        return blocks[:, :, 0], blocks[:, :, 1]

    def _in_the_nome(
        self, first: NDArray, lowest: float, series: NDArray, inner: NDArray, log_q: NDArray
    ) -> NDArray:
        """Return the terms of x and y for four points, whose series starts with `first`."""
        k, q = self.c / 24 - 1 / 16, np.exp(log_q[0])
        total = (self.grounds[1:] + self.external**2 / 2).sum()
        arguments = series, k, total, self.grounds[0] + lowest + inner[0] ** 2
        left, right = (
            first * nome_terms(*arguments, q),
            first.conj() * nome_terms(*arguments, q.conj()),
        )
        return np.stack([(left + right) / 2, (left - right) / 2j], axis=1)

    def series(self, inner: NDArray, level: int) -> Iterator[tuple[ComplexArray, Terms]]:
        """Yield log ρ dP/dp ∏C for each row of labels, with the terms of one choice of parities."""
        (logs, ratios), network = self.log_couplings(inner), self.network(inner, level)
        for family in self.families:
            couplings = logs + np.log(ratios[np.arange(len(ratios)), family.labels] + 0j).sum(
                axis=1
            )
            for parities in family.parities:
                yield couplings, network.terms(parities)
