"""The sum over a discrete spectrum, with a primary on each neck."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.blocks import LIGHT, blocks_at, other_legs
from strebel.fields.virasoro.coefficients import (
    affordable,
    block_cost,
    monomials,
    require_affordable,
    series_coefficients,
)
from strebel.fields.virasoro.contraction import Cost, contract, steps
from strebel.fields.virasoro.truncation import Series
from strebel.fields.virasoro.verma import states
from strebel.graphs.channels import Channel
from strebel.support.arrays import BoolArray, ComplexArray, IntArray
from strebel.support.limits import MAX_BLOCK_LEVEL, MAX_SAMPLED_BLOCKS
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, neck_times
from strebel.theories.batch import Batch
from strebel.theories.both_chiralities import network_cost, network_sum
from strebel.theories.levels_by_neck import SumByNeck
from strebel.theories.spectrum import Cft, require_decoupling
from strebel.theories.theory import STEP_BUDGET, Accuracy, NeckTerms, Scaled

_CHEAP = 2e9  # operations, up to which the blocks are summed one by one whatever else is possible
_ENTRIES = 4_000_000  # of coefficients and blocks, held at a time
_FLINT = 200  # operations that one in FLINT is worth
_FEW, _MOST_BLOCKS = 16, 5000  # surfaces and blocks, up to which each neck gets its own level
_EPSILON = np.finfo(float).eps
_WIDE = 0.4  # |2q| on a wide neck of the tile


class SpectrumSum:
    """A sum to a given level has every term whose powers of all q add up to at most that."""

    def __init__(self, channel: Channel, cft: Cft, operators: IntArray) -> None:
        self.channel, self.cft, self.operators = channel, cft, operators
        self.allowed = _allowed_primaries(channel, cft, operators)
        self.triples = self._triples(self.allowed)
        self.count = _count_labellings(channel, self.triples, len(cft.weights))
        self._coefficients: dict[int, list[NDArray]] = {}

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        # The lightest primary of each neck is taken out, so that long necks do not underflow.
        least = [
            self.cft.weights.sum(axis=1)[primaries].min(initial=np.inf)
            for primaries in self.allowed
        ]
        lightest = np.nan_to_num(least[: len(self.channel.necks)], posinf=0)
        goal = accuracy.goal(len(self.channel.necks))
        found = None if accuracy.level else self._by_neck(plumbed.log_q, lightest, goal)
        value, error = found or self._by_total_level(plumbed.log_q, lightest, accuracy.level, goal)
        error += plumbed.error_estimate * np.abs(lightest).sum() * np.abs(value)
        return Scaled(value, error, -plumbed.t @ lightest / 2)

    def _by_neck(self, log_q: ComplexArray, lightest: NDArray, goal: float) -> Series | None:
        """This suits a few surfaces and blocks, unless a state is so nearly null that digits go."""
        if len(self.channel.necks) < 2 or len(log_q) > _FEW or not 0 < self.count <= _MOST_BLOCKS:
            return None
        q = np.exp(log_q)
        summed = SumByNeck(self.channel, self.cft.c, self.cft.weights.T[:, self._labels])
        if not all(summed.affordable(row, goal) for row in q):
            return None
        couplings, logs = self._primaries(self._labels, log_q, log_q.conj())
        logs += (neck_times(log_q) @ lightest / 2)[:, None]
        value, error = np.zeros(len(q), complex), np.zeros(len(q))
        for row, factors in enumerate(couplings * np.exp(logs)):
            value[row], truncation, rounding, levels = summed.total(factors, q[row], goal)
            self._require_decoupling(int(levels.max()))
            if not rounding <= max(
                goal * abs(value[row]), truncation, 1e-12 * np.abs(factors).sum()
            ):
                return None
            error[row] = truncation + rounding + _EPSILON * np.abs(factors * logs[row]).sum()
        return Series(value, error)

    def _by_total_level(
        self, log_q: ComplexArray, lightest: NDArray, fixed: int | None, goal: float
    ) -> Series:
        for level in [fixed] if fixed else range(2, MAX_BLOCK_LEVEL + 1, 2):
            value, error = self._sum(log_q, lightest, level)
            converged = level >= 4 and (error <= goal * np.abs(value)).all()
            if fixed or converged or self._cost(level + 2, len(value)) > STEP_BUDGET:
                break
        return Series(value, error)

    def log_value(self, batch: Batch) -> ComplexArray:
        """Inside an integral, the coefficients of every block are found once and kept."""
        if not self.count:
            return np.full(len(batch), -np.inf + 0j)
        level = min(round(np.log(batch.tolerance) / np.log(_WIDE)), MAX_BLOCK_LEVEL)
        level -= len(self.channel.necks) // 4
        left, right = self._series(level)
        logs, height = np.empty(len(batch), complex), max(1, _ENTRIES // (4 * max(left.shape)))
        for rows in (slice(start, start + height) for start in range(0, len(batch), height)):
            couplings, exponents = self._primaries(
                self._labels, batch.log_q[rows], batch.log_q_bar[rows]
            )
            blocks = (monomials(batch.q[rows], level) @ left) * (
                monomials(batch.q_bar[rows], level) @ right
            )
            units = exponents.real.max(axis=1)
            with np.errstate(divide="ignore"):
                sums = (np.exp(exponents - units[:, None]) * blocks) @ couplings
                logs[rows] = np.log(sums) + units
        return logs

    def neck_terms(self, level: int) -> NeckTerms:
        if not self.count:
            return NeckTerms.of_scalar(0, -np.inf, *np.zeros((2, level + 1, 1)))
        (h, other), none = self.cft.weights[self._labels[0]].T, np.zeros((1, 1), dtype=complex)
        couplings = self._primaries(self._labels, none, none)[0]
        parts = h + 0j, np.rint(h - other).astype(int), 0j * h, np.zeros(len(h), dtype=bool)
        return NeckTerms(*parts, np.log(couplings), *self._series(level))

    @cached_property
    def _labels(self) -> IntArray:
        return _labellings(self.channel, self.triples)

    def _series(self, level: int) -> list[NDArray]:
        if self.count > MAX_SAMPLED_BLOCKS:
            raise ValueError(
                f"the spectrum gives {self.count:.0f} blocks in one channel, past the limit of "
                f"{MAX_SAMPLED_BLOCKS} for an integral"
            )
        if level not in self._coefficients:
            self._require_decoupling(level)
            weights = self.cft.weights[self._labels].T
            necks, spinless = len(self.channel.necks), (weights[0] == weights[1]).all()
            found = [
                series_coefficients(
                    self.channel, self.cft.c, side.T[:necks], level, side[0, necks:]
                )
                for side in weights[: 1 if spinless else 2]
            ]
            self._coefficients[level] = [found[0], found[-1]]
        return self._coefficients[level]

    def _triples(self, allowed: BoolArray) -> list[IntArray]:
        spheres = range(self.channel.spheres)
        return [sphere_triples(self.channel, self.cft, allowed, sphere) for sphere in spheres]

    def _require_decoupling(self, level: int) -> None:
        for leg in np.flatnonzero(self.channel.partners >= 0).tolist():
            triples = self.triples[leg // 3]
            require_decoupling(
                self.cft, triples[leg % 3], triples[np.array(other_legs(leg)) % 3], level
            )

    def _cost(self, level: int, surfaces: int) -> float:
        each, network = block_cost(self.channel, level), self._network_cost(level)
        by_blocks = each.overhead + self.count * each.operations
        by_spheres = 2 * surfaces * (network.overhead + network.operations)
        primaries = self.allowed[: len(self.channel.necks)].any(axis=0).sum()
        bases = primaries * _FLINT * len(states(level)) ** 3
        return bases + (by_blocks if self._goes_by_blocks(level, surfaces) else by_spheres)

    def _network_cost(self, level: int) -> Cost:
        return network_cost(self.channel, self.allowed, self.triples, level)

    def _goes_by_blocks(self, level: int, surfaces: int) -> bool:
        """Sum block by block if the couplings leave few, and otherwise sphere by sphere."""
        each, network = block_cost(self.channel, level), self._network_cost(level)
        few = self.count * each.operations <= max(_CHEAP, surfaces * network.operations)
        # Up to three necks, one sphere's couplings may be as many as the blocks.
        return len(self.channel.necks) <= 3 or few or not (affordable(network) or self.count > 1e8)

    def _sum(self, log_q: ComplexArray, lightest: NDArray, level: int) -> Series:
        self._require_decoupling(level)
        channel, cft, each = self.channel, self.cft, block_cost(self.channel, level)
        if self._goes_by_blocks(level, len(log_q)):
            require_affordable(each, level, self.count)
            return self._block_sum(self._labels, log_q, lightest, level)
        require_affordable(self._network_cost(level), level)
        value, error = network_sum(channel, cft, self.allowed, self.triples, log_q, lightest, level)
        # The terms of the vacuum start late, and may lie past all the levels that the network has.
        light = self.allowed & (np.abs(cft.weights).min(axis=1) < LIGHT)
        light[len(channel.necks) :] = self.allowed[len(channel.necks) :]
        triples = self._triples(light)
        if affordable(each, 100 * _count_labellings(channel, triples, len(cft.weights))):
            error += self._block_sum(_labellings(channel, triples), log_q, lightest, level).error
        return Series(value, error)

    def _primaries(
        self, labels: IntArray, log_q: ComplexArray, log_q_bar: ComplexArray
    ) -> tuple[ComplexArray, ComplexArray]:
        """Return ∏C, and log ∏(−4q)^h (−4q̄)^h̄ for each surface."""
        left, right = self.cft.weights.T[:, labels[: len(self.channel.necks)]]
        on_spheres = labels[self.channel.lines].reshape(-1, 3, labels.shape[1]).swapaxes(0, 1)
        shift = np.log(-4 + 0j)
        logs = (log_q + shift) @ left + (log_q_bar + shift.conj()) @ right
        return self.cft.couplings[*on_spheres].prod(axis=0), logs

    def _block_sum(
        self, labels: IntArray, log_q: ComplexArray, lightest: NDArray, level: int
    ) -> Series:
        channel, cft, q = self.channel, self.cft, np.exp(log_q)
        value, error = np.zeros(len(log_q), complex), np.zeros(len(log_q))
        size = max(1, _ENTRIES // (len(q) + (level + 1) ** min(len(channel.necks), 4) // 4))
        for part in (labels[:, start : start + size] for start in range(0, labels.shape[1], size)):
            couplings, logs = self._primaries(part, log_q, log_q.conj())
            logs += (neck_times(log_q) @ lightest / 2)[:, None]
            factors = couplings * np.exp(logs)
            weights = cft.weights.T[:, part[: len(channel.necks)]]
            (f, df), (g, dg) = _both_blocks(channel, cft, weights, self.operators, q, level)
            value += (factors * f * g.conj()).sum(axis=1)
            rounding = _EPSILON * (8 + np.abs(logs)) * np.abs(f * g)
            each = df * np.abs(g) + (np.abs(f) + df) * dg + rounding
            error += (np.abs(factors) * each).sum(axis=1)
        return Series(value, error)


def _allowed_primaries(channel: Channel, cft: Cft, operators: IntArray) -> BoolArray:
    """Say which primaries each line can carry, as far as each sphere alone can tell."""
    allowed = np.ones((len(channel.necks) + len(operators), len(cft.weights)), dtype=bool)
    allowed[:, cft.on_necks :] = False
    allowed[len(channel.necks) :] = operators[:, None] == np.arange(len(cft.weights))
    while True:
        before = allowed.copy()
        for sphere, lines in enumerate(channel.lines.reshape(-1, 3)):
            triples = sphere_triples(channel, cft, allowed, sphere)
            for line, offered in zip(lines, triples, strict=True):
                allowed[line] &= np.isin(np.arange(len(cft.weights)), offered)
        if (allowed == before).all():
            return allowed


def sphere_triples(channel: Channel, cft: Cft, allowed: BoolArray, sphere: int) -> IntArray:
    """Return a column for each triple of primaries that couples on this sphere."""
    lines = channel.lines[3 * sphere :][:3]
    first, second, third = allowed[lines]
    triples = np.array(np.nonzero(cft.couplings * first[:, None, None] * second[:, None] * third))
    for i, j in (0, 1), (0, 2), (1, 2):
        if lines[i] == lines[j]:
            triples = triples[:, triples[i] == triples[j]]
    return triples


def _count_labellings(channel: Channel, triples: list[IntArray], primaries: int) -> float:
    if max(primaries ** len(step.after) for step in steps(channel)) > 10 * _ENTRIES:
        choices = [at_sphere.shape[1] for at_sphere in triples]
        return float(np.prod(choices, dtype=float))  # an upper bound
    tensors = {}
    for step in steps(channel):
        lines = channel.lines[3 * step.sphere :][:3].tolist()
        counts = np.zeros((primaries,) * len(step.bonds) + (1,))
        at_sphere = triples[step.sphere]
        np.add.at(
            counts, (*at_sphere[[lines.index(neck) for neck in step.bonds]], 0 * at_sphere[0]), 1
        )
        tensors[step.sphere] = {(0,) * len(step.necks): counts}
    return contract(channel, [tensors[s] for s in range(channel.spheres)], 0).item()


def _labellings(channel: Channel, triples: list[IntArray]) -> IntArray:
    """Return a column for each way to put primaries on the lines such that every sphere couples."""
    labels = np.zeros((channel.lines.max() + 1, 1), dtype=np.int64)
    for step in steps(channel):
        lines, at_sphere = channel.lines[3 * step.sphere :][:3], triples[step.sphere]
        shared = np.isin(lines, step.before)
        base = 1 + max(labels.max(initial=0), at_sphere.max(initial=0))
        digits = base ** np.arange(shared.sum())
        known, offered = digits @ labels[lines[shared]], digits @ at_sphere[shared]
        order = np.argsort(offered, kind="stable")
        first, last = (np.searchsorted(offered[order], known, side) for side in ("left", "right"))
        old = np.repeat(np.arange(len(known)), last - first)
        ranks = np.arange(len(old)) - np.searchsorted(old, old)
        labels = labels[:, old]
        labels[lines] = at_sphere[:, order[first[old] + ranks]]
    return labels


def _both_blocks(
    channel: Channel,
    cft: Cft,
    inner: NDArray,
    operators: IntArray,
    q: ComplexArray,
    level: int,
) -> list[Series]:
    """Evaluate each distinct block once."""
    (left, right), outer = inner, cft.weights[operators].T
    groups = [(np.hstack([left, right]), outer[0])]
    if (outer[0] != outer[1]).any():
        groups = [(left, outer[0]), (right, outer[1])]
    found = []
    for weights, external in groups:
        # The row of zeros gives a sphere with no necks its one block.
        padded = np.vstack([weights, np.zeros(weights.shape[1])])
        distinct, which = np.unique(padded, axis=1, return_inverse=True)
        blocks = blocks_at(channel, cft.c, distinct[:-1], external, q, level)
        found.append([array[:, which] for array in blocks])
    values, errors = (np.split(np.hstack(pieces), 2, axis=1) for pieces in zip(*found, strict=True))
    return [Series(*pair) for pair in zip(values, errors, strict=True)]
