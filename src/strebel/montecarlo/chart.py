"""Monte Carlo over cells: a pilot learns the proposal, and chunks then use it unchanged."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from strebel.moduli.charts.cells.proposal import Draws, Proposal, Source
from strebel.moduli.cusps.depth_cut import log_lengths
from strebel.moduli.problem import Problem, Terms
from strebel.montecarlo.estimate import effective_size
from strebel.montecarlo.samples import Samples, Weigh, concatenate, weighted_terms
from strebel.montecarlo.workers import Workers, one_thread
from strebel.support.arrays import BoolArray, IntArray, RealArray

BLOCKS = 32  # independent scrambles in a chunk
_AUDIT_INTERVAL = 50
_PILOT_SHARES = (0.07, 0.1, 0.13, 0.2, 0.25, 0.25)
_LEAST_EFFECTIVE = 0.3
_FEWEST_PILOT_DRAWS = 4000  # with fewer, the proposal misses cusps, and errors come out too small
_FITTED_GAPS = 300_000
_TASK = 1000  # samples, below which blocks are handed to a worker together
_SERIAL = Workers()

Blocks = list[tuple[int, list[int]]]  # sizes and seeds


def pilot_size(samples: int) -> int:
    return max(samples // 4, min(2 * samples, _FEWEST_PILOT_DRAWS))


def learn_proposal(
    problem: Problem,
    count: int,
    seed: Sequence[int],
    weigh: Weigh | None = None,
    workers: Workers = _SERIAL,
) -> Proposal:
    """Spend `count` solves, in rounds, on fitting a proposal to the size of the weighed terms."""
    generator = np.random.default_rng(list(seed))
    proposal = Proposal.untrained(problem.genus, problem.faces)
    parts: list[Draws] = []
    credits = np.zeros(0)
    for stage, share in enumerate(_PILOT_SHARES):
        tasks, sizes = block_tasks(max(1, round(share * count)), [*seed, stage], blocks=4)
        found = workers.map(partial(_pilot_task, problem, proposal, weigh), tasks, sizes)
        parts += [draws for draws, _ in found]
        latest = np.concatenate([terms for _, terms in found])
        tempered = np.append(credits, _credits(latest, _LEAST_EFFECTIVE))
        credits = np.append(credits, _credits(latest))
        if tempered.any():
            # Draws of little credit are thinned out without bias, since the fit costs by the draw.
            most = _FITTED_GAPS // parts[0].gaps.shape[1]
            threshold = tempered.sum() / min(most, 2 * effective_size(tempered))
            kept = np.flatnonzero(tempered > threshold * generator.random(len(tempered)))
            with one_thread():
                weights = np.maximum(tempered[kept], threshold)
                proposal = proposal.fitted(_select(parts, kept), weights)
    return proposal


def sample_chunk(
    problem: Problem,
    proposal: Source,
    count: int,
    seed: Sequence[int],
    workers: Workers = _SERIAL,
) -> Samples:
    tasks, sizes = block_tasks(count, list(seed), BLOCKS)
    return concatenate(workers.map(partial(_sampling_task, problem, proposal), tasks, sizes))


def block_tasks(count: int, seed: list[int], blocks: int) -> tuple[list[Blocks], list[int]]:
    blocks = min(blocks, count)
    every = [((count + i) // blocks, [*seed, i + 1]) for i in range(blocks)]
    together = max(1, min(_TASK * blocks // count, blocks // 4))
    tasks = [every[start : start + together] for start in range(0, blocks, together)]
    return tasks, [sum(size for size, _ in task) for task in tasks]


def audit_mask(sizes: Sequence[int]) -> BoolArray:
    """The start of a Sobol sequence is evenly spread, as every fiftieth point is not."""
    return np.concatenate([np.arange(size) * _AUDIT_INTERVAL < size for size in sizes])


def _draw(proposal: Source, blocks: Blocks) -> Draws:
    return proposal.draw(
        [size for size, _ in blocks], [np.random.default_rng(seed) for _, seed in blocks]
    )


def _terms(problem: Problem, draws: Draws) -> Terms:
    terms = problem.terms(draws.graphs, draws.orders, draws.gaps)
    return terms._replace(weights=terms.weights * draws.volumes)


def _pilot_task(
    problem: Problem, proposal: Proposal, weigh: Weigh | None, blocks: Blocks
) -> tuple[Draws, RealArray]:
    draws = _draw(proposal, blocks)
    terms = _terms(problem, draws)
    # A pilot sees few deep cusps, and a proposal that is short of them gives rare, huge weights.
    emphasis = np.sqrt(1 + np.minimum(draws.gaps.max(axis=1), 100) / 3)
    return draws, emphasis * (weigh(terms) if weigh else weighted_terms(None, terms))


def _sampling_task(problem: Problem, proposal: Source, blocks: Blocks) -> Samples:
    draws, sizes = _draw(proposal, blocks), [size for size, _ in blocks]
    audited = audit_mask(sizes)
    return Samples(
        str(problem),
        np.array([sum(graph.faces, ()) for graph in draws.graphs], dtype=np.uint8),
        np.array([list(map(len, graph.faces)) for graph in draws.graphs], dtype=np.uint8),
        log_lengths(draws.orders, draws.gaps),
        np.repeat(np.arange(len(sizes)), sizes),
        audited,
        _terms(problem, draws),
        _terms(problem.refined(), _select([draws], np.flatnonzero(audited))),
    )


def _credits(weights: RealArray, least_effective: float = 0.0) -> RealArray:
    """Scale a round's weights to sum to its effective size, clipping the wildest.

    While the proposal is poor, a root of the weights points the way with far less noise.
    """
    sizes = np.where(np.isfinite(weights), np.abs(weights), 0)
    if not sizes.any():
        return sizes
    sizes /= sizes.max()
    sizes = np.minimum(sizes, sizes.mean() * np.sqrt(len(sizes)))
    for _ in range(6):
        if effective_size(sizes) < least_effective * len(sizes):
            sizes **= 0.8
    return sizes * effective_size(sizes) / sizes.sum()


def _select(parts: list[Draws], rows: IntArray) -> Draws:
    graphs = [graph for draws in parts for graph in draws.graphs]
    arrays = (np.concatenate(columns)[rows] for columns in list(zip(*parts, strict=True))[1:])
    return Draws([graphs[row] for row in rows], *arrays)
