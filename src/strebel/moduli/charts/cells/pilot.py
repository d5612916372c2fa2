"""Monte Carlo over cells: a pilot learns the proposal, and chunks then use it unchanged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from strebel.moduli.charts.cells.draws import CellChart, CellDraws, join_draws
from strebel.moduli.charts.cells.proposal import Proposal
from strebel.moduli.problem import Problem
from strebel.montecarlo.diagnostics import effective_size
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Replicate, replicate_tasks, task_sizes
from strebel.montecarlo.terms import (
    Weigh,
    by_rows,
    for_a_pilot,
    join_rows,
    row_sizes,
    weighted_terms,
)
from strebel.montecarlo.workers import SERIAL, Workers, one_thread
from strebel.support.arrays import RealArray

_PILOT_SHARES = (0.07, 0.1, 0.13, 0.2, 0.25, 0.25)
_LEAST_EFFECTIVE = 0.3
_FEWEST_PILOT_DRAWS = 4000  # with fewer, the proposal misses cusps, and errors come out too small
_FITTED_GAPS = 300_000
_MOST_PILOT_DRAWS = 200_000
_PROBES, _PROBE_TOLERANCE = 16, 1e-3


@dataclass(frozen=True)
class CellSampler:
    """One of the workflow's integrals. What its pilot sees changes the variance, not the mean."""

    problem: Problem
    emphasis: Weigh | None = None
    pilot_tolerance: float = 1e-2

    def pilot(self, draws: int, seed: Sequence[int]) -> Proposal:
        rough = replace(self.problem, tolerance=max(self.problem.tolerance, self.pilot_tolerance))
        return learn_proposal(rough, draws, seed, self.emphasis)

    def chart(self, proposal: Proposal | str | Path) -> CellChart:
        stored = not isinstance(proposal, Proposal)
        return CellChart(self.problem, Proposal.load(proposal) if stored else proposal)  # type: ignore[arg-type]


def estimate_on_cells(problem: Problem, effort: Effort, weigh: Weigh | None = None) -> Estimate:
    """Run a pilot, and then sample."""
    pilot = max(effort.planned // 4, min(2 * effort.samples, _FEWEST_PILOT_DRAWS))
    pilot = min(pilot, _MOST_PILOT_DRAWS)
    # Estimates with other tolerances are of one integral, and must have the same probes.
    rough = replace(problem, tolerance=_PROBE_TOLERANCE)
    untrained = CellChart(rough, Proposal.untrained(problem.genus, problem.faces))

    def learn(pool: Workers) -> CellChart:
        return CellChart(problem, learn_proposal(problem, pilot, [effort.seed, 0], weigh, pool))

    def probe() -> NDArray:
        return untrained.terms(untrained.draw([Replicate(_PROBES, [0])])).weights

    return effort.estimate(probe, learn, pilot, weigh)


def learn_proposal(
    problem: Problem,
    count: int,
    seed: Sequence[int],
    weigh: Weigh | None = None,
    workers: Workers = SERIAL,
) -> Proposal:
    """Spend `count` solves, in rounds, on fitting a proposal to the size of the weighed terms."""
    generator = np.random.default_rng(list(seed))
    proposal = Proposal.untrained(problem.genus, problem.faces)
    parts: list[CellDraws] = []
    credits = np.zeros(0)
    for stage, share in enumerate(_PILOT_SHARES):
        tasks = replicate_tasks(max(1, round(share * count)), [*seed, stage], 4)
        task = partial(_pilot_task, CellChart(problem, proposal), weigh)
        found = list(workers.map(task, tasks, task_sizes(tasks)))
        parts += [draws for draws, _ in found]
        latest = row_sizes(join_rows([terms for _, terms in found]))
        tempered = np.append(credits, _credits(latest, _LEAST_EFFECTIVE))
        credits = np.append(credits, _credits(latest))
        if tempered.any():
            # Draws of little credit are thinned out without bias, since the fit costs by the draw.
            most = _FITTED_GAPS // parts[0].gaps.shape[1]
            threshold = tempered.sum() / min(most, 2 * effective_size(tempered))
            kept = np.flatnonzero(tempered > threshold * generator.random(len(tempered)))
            with one_thread:
                weights = np.maximum(tempered[kept], threshold)
                proposal = proposal.fitted(join_draws(parts).take(kept), weights)
    return proposal


def _pilot_task(
    chart: CellChart, weigh: Weigh | None, replicates: Sequence[Replicate]
) -> tuple[CellDraws, RealArray]:
    draws = chart.draw(replicates)
    terms = chart.terms(draws)
    # A pilot sees few deep cusps, and a proposal that is short of them gives rare, huge weights.
    emphasis = np.sqrt(1 + np.minimum(draws.gaps.max(axis=1), 100) / 3)
    weighed = weigh(terms) if weigh else weighted_terms(None, terms)
    return draws, by_rows(for_a_pilot(weighed), emphasis)


def _credits(sizes: RealArray, least_effective: float = 0.0) -> RealArray:
    """Scale a round's weights to sum to its effective size, clipping the wildest.

    While the proposal is poor, a root of the weights points the way with far less noise.
    """
    if not sizes.any():
        return sizes
    sizes = sizes / sizes.max()
    sizes = np.minimum(sizes, sizes.mean() * np.sqrt(len(sizes)))
    for _ in range(6):
        if effective_size(sizes) < least_effective * len(sizes):
            sizes **= 0.8
    return sizes * effective_size(sizes) / sizes.sum()
