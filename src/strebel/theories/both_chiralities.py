"""A correlator as one network, whose necks carry a primary with its left and right descendants.

Its cost grows as the spectrum to the power of the necks that are open at a time, and not of all.
The level is that of both chiralities together.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.coefficients import (
    Modules,
    state_counts,
    vertex_cost,
    vertex_tensors,
)
from strebel.fields.virasoro.contraction import (
    Cost,
    Step,
    Tensors,
    compositions,
    contract,
    contraction_cost,
    steps,
)
from strebel.fields.virasoro.orthonormal import orthonormal_bases
from strebel.fields.virasoro.truncation import Series, tail_error
from strebel.graphs.channels import Channel
from strebel.support.arrays import BoolArray, ComplexArray, IntArray
from strebel.theories.spectrum import Cft

_ROUNDING = 1e-13
_BLAS = 8  # how much faster an operation is in one large product than in a batch of small ones


def network_cost(channel: Channel, allowed: BoolArray, triples: list[IntArray], level: int) -> Cost:
    primaries = allowed[: len(channel.necks)].sum(axis=1).max(initial=1)
    sizes = primaries * np.convolve(state_counts(level), state_counts(level))[: level + 1]
    network, vertices = contraction_cost(channel, sizes, by_neck=False), vertex_cost(channel, level)
    building = 2 * max(at_sphere.shape[1] for at_sphere in triples) * vertices.operations
    return Cost(2 * network.operations / _BLAS + building, network.overhead, network.entries)


def network_sum(
    channel: Channel,
    cft: Cft,
    allowed: BoolArray,
    triples: list[IntArray],
    log_q: ComplexArray,
    lightest: NDArray,
    level: int,
) -> Series:
    """Return the sum for each row of log q, without the factor |4q|^lightest of each neck."""
    distinct, index = np.unique(cft.weights, return_inverse=True)
    modules = Modules(cft.c, distinct, orthonormal_bases(cft.c, distinct, level))
    spheres = {
        step.sphere: _Sphere(channel, step, cft, modules, index, allowed, triples[step.sphere])
        for step in steps(channel)
    }

    def by_level(row: ComplexArray) -> ComplexArray:
        tensors = [spheres[s].tensors(row, lightest) for s in range(channel.spheres)]
        return contract(channel, tensors, level, by_neck=False)[:, 0]

    terms = np.transpose([by_level(row) for row in log_q])
    # The phases of q may make a level vanish by chance, so its size is also taken without them.
    sizes = np.maximum(np.abs(terms), np.abs([by_level(row.real + 0j) for row in log_q]).T)
    return Series(terms.sum(axis=0), tail_error(sizes) + _ROUNDING * sizes.sum(axis=0))


class _Sphere:
    def __init__(
        self,
        channel: Channel,
        step: Step,
        cft: Cft,
        modules: Modules,
        index: IntArray,
        allowed: BoolArray,
        triples: IntArray,
    ) -> None:
        lines = channel.lines[3 * step.sphere :][:3].tolist()
        self.step, self.ranks = step, [basis.shape[2] for basis in modules.bases]
        self.left, self.right = (
            vertex_tensors(step, lines, modules, of_side[triples]) for of_side in index.T
        )
        self.couplings = cft.couplings[*triples]
        self.weights = cft.weights[triples[[lines.index(neck) for neck in step.necks]]]
        self.counts = allowed[step.bonds].sum(axis=1)
        self.places = [np.cumsum(allowed[n])[triples[lines.index(n)]] - 1 for n in step.bonds]

    def tensors(self, log_q: ComplexArray, lightest: NDArray) -> Tensors:
        """Each end of a neck takes half of its powers of q."""
        necks, level = self.step.necks, len(self.ranks) - 1
        shares = np.where(np.isin(necks, self.step.bonds), 0.5, 1)
        logs = shares * (log_q[necks] + np.log(-4 + 0j))
        primaries = logs @ self.weights[..., 0] + logs.conj() @ self.weights[..., 1]
        factors = self.couplings * np.exp(primaries - logs.real @ lightest[necks])
        return {
            levels: self._tensor(levels, factors, shares * log_q[necks])
            for levels in compositions(len(necks), level)
        }

    def _tensor(
        self, levels: tuple[int, ...], factors: ComplexArray, logs: ComplexArray
    ) -> NDArray:
        """Return T[p, a, ā] = C_p V_p[a] V̄_p[ā] q^(h + l) q̄^(h̄ + n − l) at the levels n.

        On a bond p is the primary, a a left state of the level l, and ā a right one of n − l. They
        go in the order p, l, a, ā. With r states at each level, l starts at Σ_{k<l} r_k r_(n−k).
        """
        bonds = [self.step.necks.index(neck) for neck in self.step.bonds]
        ranks = np.array(self.ranks)
        edges = [np.cumsum([0, *ranks[: levels[i] + 1] * ranks[levels[i] :: -1]]) for i in bonds]
        by_triple = np.zeros((len(factors), *(ends[-1] for ends in edges)), dtype=complex)
        first, second = ([2 * i + side for i in range(len(bonds))] for side in (1, 2))
        for left in product(*(range(n + 1) for n in levels)):
            right = tuple(n - m for n, m in zip(levels, left, strict=True))
            scales = factors * np.exp(logs @ left + logs.conj() @ right)
            operands = self.left[left] * scales, [*first, 0], self.right[right], [*second, 0]
            part = np.einsum(*operands, list(range(2 * len(bonds) + 1)))
            block = (slice(*ends[left[i] :][:2]) for ends, i in zip(edges, bonds, strict=True))
            target = by_triple[:, *block]
            target += part.reshape(target.shape)
        tensor = np.zeros((1, *self.counts, *by_triple.shape[1:]), dtype=complex)
        np.add.at(tensor, (np.zeros(len(factors), dtype=int), *self.places), by_triple)
        axes = [1 + i + side * len(bonds) for i in range(len(bonds)) for side in (0, 1)]
        return tensor.transpose(*axes, 0).reshape(*self.counts * by_triple.shape[1:], 1)
