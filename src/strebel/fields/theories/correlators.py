"""Correlators of a CFT that is given by its spectrum and its couplings."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.theories.both_chiralities import network_cost, network_sum
from strebel.fields.theories.spectrum import (
    Cft,
    Coefficients,
    checked_cft,
    checked_operators,
    require_decoupling,
)
from strebel.fields.virasoro.blocks import LIGHT, blocks_at, other_legs
from strebel.fields.virasoro.coefficients import affordable, block_cost, require_affordable
from strebel.fields.virasoro.contraction import contract, steps
from strebel.fields.virasoro.truncation import Series, judged, times_exponential
from strebel.graphs.channels import Channel
from strebel.support.arrays import BoolArray, ComplexArray, IntArray
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface

_CHEAP = 2e9  # operations, up to which the blocks are summed one by one whatever else is possible
_ENTRIES = 4_000_000  # of coefficients and blocks, held at a time


def cft_partition_function(
    plumbed: PlumbedSurface,
    c: float,
    spectrum: ArrayLike,
    coefficients: Coefficients,
    level: int = 8,
    *,
    external: ArrayLike = (),
) -> Series:
    """Return Z = Σ ∏C ∏(4q)^h (4q̄)^h̄ (−1)^(h−h̄) F F̄, with its error.

    `spectrum` lists the Virasoro primaries, each as (h, h̄), or as h if all are scalars.
    `coefficients` is C_ijk, as an array or a function of three positions in that list, for
    operators with unit two-point functions. `external` has the position of the operator at each
    puncture. The frame is that of the plumbing, or the flat one on a `flat_surface`. The error
    knows nothing of primaries left out.
    """
    channel, cft = checked_surface(plumbed).graph, checked_cft(c, spectrum, coefficients)
    operators = checked_operators(external, len(channel.legs), len(cft.weights))
    level = require_integer("the level", level, 1, MAX_BLOCK_LEVEL)
    allowed = _allowed_primaries(channel, cft, operators)
    for leg in np.flatnonzero(channel.partners >= 0).tolist():
        triples = sphere_triples(channel, cft, allowed, leg // 3)
        require_decoupling(cft, triples[leg % 3], triples[np.array(other_legs(leg)) % 3], level)
    shape = plumbed.log_q.shape[:-1]
    log_q = plumbed.log_q.reshape(np.prod(shape, dtype=int), len(channel.necks))
    # The lightest primary of each neck is taken out, so that long necks do not underflow.
    least = [cft.weights.sum(axis=1)[own].min(initial=np.inf) for own in allowed]
    lightest = np.nan_to_num(least[: len(channel.necks)], posinf=0)
    series = _sum(channel, cft, allowed, operators, log_q, lightest, level)
    logs = (log_q.real + np.log(4)) @ lightest + 0j
    if plumbed.frame:
        logs += plumbed.frame.log_factor(cft.c, *cft.weights[operators].T)
        powers = 1 + np.abs(cft.weights[operators]).sum() + np.abs(lightest).sum()
        series = Series(
            series.value, series.error + plumbed.frame.error * powers * abs(series.value)
        )
    value, error = times_exponential("the partition function", series, logs)
    value = value.real if (np.abs(value.imag) <= 1e-10 * np.abs(value)).all() else value
    advice = f"at level {level}"
    return judged("the partition function", value.reshape(shape), error.reshape(shape), advice)


def _sum(
    channel: Channel,
    cft: Cft,
    allowed: BoolArray,
    operators: IntArray,
    log_q: ComplexArray,
    lightest: NDArray,
    level: int,
) -> Series:
    """Sum block by block if the couplings leave few, and otherwise sphere by sphere."""
    arguments = operators, log_q, lightest, level
    triples = [sphere_triples(channel, cft, allowed, s) for s in range(channel.spheres)]
    count, each = _count_labellings(channel, triples, len(cft.weights)), block_cost(channel, level)
    network = network_cost(channel, allowed, triples, level)
    # Up to three necks, one sphere's couplings may be as many as the blocks.
    one_by_one = count * each.operations <= max(_CHEAP, len(log_q) * network.operations)
    if len(channel.necks) <= 3 or one_by_one or not (affordable(network) or count > 1e8):
        require_affordable(each, level, count)
        return _block_sum(channel, cft, _labellings(channel, triples), *arguments)
    require_affordable(network, level)
    value, error = network_sum(channel, cft, allowed, triples, log_q, lightest, level)
    # The terms of the vacuum start late, and may lie past all the levels that the network has.
    light = allowed & (np.abs(cft.weights).min(axis=1) < LIGHT)
    light[len(channel.necks) :] = allowed[len(channel.necks) :]
    triples = [sphere_triples(channel, cft, light, s) for s in range(channel.spheres)]
    if affordable(each, 100 * _count_labellings(channel, triples, len(cft.weights))):
        error += _block_sum(channel, cft, _labellings(channel, triples), *arguments).error
    return Series(value, error)


def _allowed_primaries(channel: Channel, cft: Cft, operators: IntArray) -> BoolArray:
    """Say which primaries each line can carry, as far as each sphere alone can tell."""
    allowed = np.ones((len(channel.necks) + len(operators), len(cft.weights)), dtype=bool)
    allowed[len(channel.necks) :] = operators[:, None] == np.arange(len(cft.weights))
    while True:
        before = allowed.copy()
        for sphere, lines in enumerate(channel.lines.reshape(-1, 3)):
            for line, own in zip(lines, sphere_triples(channel, cft, allowed, sphere), strict=True):
                allowed[line] &= np.isin(np.arange(len(cft.weights)), own)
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
        return float(np.prod([own.shape[1] for own in triples], dtype=float))  # an upper bound
    tensors = {}
    for step in steps(channel):
        lines, counts = (
            channel.lines[3 * step.sphere :][:3].tolist(),
            np.zeros((primaries,) * len(step.bonds) + (1,)),
        )
        own = triples[step.sphere]
        np.add.at(counts, (*own[[lines.index(neck) for neck in step.bonds]], 0 * own[0]), 1)
        tensors[step.sphere] = {(0,) * len(step.necks): counts}
    return contract(channel, [tensors[s] for s in range(channel.spheres)], 0).item()


def _labellings(channel: Channel, triples: list[IntArray]) -> IntArray:
    """Return a column for each way to put primaries on the lines such that every sphere couples."""
    labels = np.zeros((channel.lines.max() + 1, 1), dtype=np.int64)
    for step in steps(channel):
        lines, own = channel.lines[3 * step.sphere :][:3], triples[step.sphere]
        shared = np.isin(lines, step.before)
        digits = (1 + max(labels.max(initial=0), own.max(initial=0))) ** np.arange(shared.sum())
        known, offered = digits @ labels[lines[shared]], digits @ own[shared]
        order = np.argsort(offered, kind="stable")
        first, last = (np.searchsorted(offered[order], known, side) for side in ("left", "right"))
        old = np.repeat(np.arange(len(known)), last - first)
        ranks = np.arange(len(old)) - np.searchsorted(old, old)
        labels = labels[:, old]
        labels[lines] = own[:, order[first[old] + ranks]]
    return labels


def _block_sum(
    channel: Channel,
    cft: Cft,
    labels: IntArray,
    operators: IntArray,
    log_q: ComplexArray,
    lightest: NDArray,
    level: int,
) -> Series:
    value, error, q = np.zeros(len(log_q), complex), np.zeros(len(log_q)), np.exp(log_q)
    log_q = log_q + np.log(-4 + 0j)
    size = max(1, _ENTRIES // (len(q) + (level + 1) ** min(len(channel.necks), 4) // 4))
    for own in (labels[:, start : start + size] for start in range(0, labels.shape[1], size)):
        left, right = cft.weights.T[:, own[: len(channel.necks)]]
        logs = log_q @ left + log_q.conj() @ right - (log_q.real @ lightest)[:, None]
        factors = cft.couplings[*own[channel.lines].reshape(-1, 3, own.shape[1]).swapaxes(0, 1)]
        factors = factors.prod(axis=0) * np.exp(logs)
        (f, df), (g, dg) = _both_blocks(channel, cft, left, right, operators, q, level)
        value += (factors * f * g.conj()).sum(axis=1)
        rounding = np.finfo(float).eps * (8 + np.abs(logs)) * np.abs(f * g)
        error += (np.abs(factors) * (df * np.abs(g) + (np.abs(f) + df) * dg + rounding)).sum(axis=1)
    return Series(value, error)


def _both_blocks(
    channel: Channel,
    cft: Cft,
    left: NDArray,
    right: NDArray,
    operators: IntArray,
    q: ComplexArray,
    level: int,
) -> list[Series]:
    """Evaluate each distinct block once."""
    outer = cft.weights[operators].T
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
    values, errors = (np.split(np.hstack(own), 2, axis=1) for own in zip(*found, strict=True))
    return [Series(*pair) for pair in zip(values, errors, strict=True)]
