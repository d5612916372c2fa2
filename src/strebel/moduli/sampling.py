"""Monte Carlo over cells: a pilot learns the proposal, and chunks then use it unchanged."""

import sys
import time
from collections.abc import Iterator, Sequence

import numpy as np

from strebel.arrays import ComplexArray, IntArray, RealArray
from strebel.moduli.estimate import effective_size
from strebel.moduli.problem import Problem, log_lengths
from strebel.moduli.proposal import Draws, Proposal
from strebel.moduli.samples import Observable, Samples, weighted_terms

_AUDIT_INTERVAL = 50
_PILOT_SHARES = (0.15, 0.2, 0.3, 0.35)
_FITTED_DRAWS = 20_000
_PROGRESS_SECONDS = 10


def learn_proposal(
    problem: Problem, count: int, seed: Sequence[int], emphasis: Observable | None = None
) -> Proposal:
    """Spend `count` solves, in rounds, on fitting a proposal to |integrand × emphasis|."""
    generator = np.random.default_rng(list(seed))
    proposal = Proposal.untrained(problem.genus)
    rounds: list[Draws] = []
    credits = np.zeros(0)
    for share in _PILOT_SHARES:
        rounds.append(proposal.draw(max(1, round(share * count)), generator))
        omega, weights = _evaluate(problem, rounds[-1], np.arange(len(rounds[-1].graphs)), "pilot")
        credits = np.append(credits, _credits(weighted_terms(emphasis, omega, weights)))
        if credits.any():
            # Draws of little credit are thinned out without bias, since the fit costs by the draw.
            threshold = credits.sum() / min(_FITTED_DRAWS, 2 * effective_size(credits))
            kept = np.flatnonzero(credits > threshold * generator.random(len(credits)))
            proposal = proposal.fitted(_select(rounds, kept), np.maximum(credits[kept], threshold))
    return proposal


def sample_chunk(problem: Problem, proposal: Proposal, count: int, seed: Sequence[int]) -> Samples:
    draws = proposal.draw(count, np.random.default_rng(list(seed)))
    audited = np.arange(count) % _AUDIT_INTERVAL == 0
    return Samples(
        np.array([graph.word for graph in draws.graphs], dtype=np.uint8),
        np.array([log_lengths(*point) for point in zip(draws.orders, draws.gaps, strict=True)]),
        *_evaluate(problem, draws, np.arange(count), "sampling"),
        audited,
        *_evaluate(problem.refined(), draws, np.flatnonzero(audited), "audit"),
    )


def _evaluate(
    problem: Problem, draws: Draws, rows: IntArray, stage: str
) -> tuple[ComplexArray, RealArray]:
    terms = [
        problem.term(draws.graphs[row], draws.orders[row], draws.gaps[row])
        for row in _with_progress(rows, f"genus {problem.genus} {stage}")
    ]
    weights = np.array([term.weight for term in terms]) * draws.volumes[rows]
    return np.array([term.period_matrix for term in terms]), weights


def _with_progress(rows: IntArray, label: str) -> Iterator[int]:
    reported = time.monotonic()
    for done, row in enumerate(rows.tolist()):
        if time.monotonic() - reported > _PROGRESS_SECONDS:
            print(f"{label}: {done} of {len(rows)}", file=sys.stderr, flush=True)
            reported = time.monotonic()
        yield row


def _credits(weights: RealArray) -> RealArray:
    """Scale a round's weights to sum to its effective size, clipping the wildest."""
    sizes = np.where(np.isfinite(weights), np.abs(weights), 0)
    if not sizes.any():
        return sizes
    sizes = np.minimum(sizes, sizes.mean() * np.sqrt(len(sizes)))
    return sizes * effective_size(sizes) / sizes.sum()


def _select(rounds: list[Draws], rows: IntArray) -> Draws:
    graphs = [graph for draws in rounds for graph in draws.graphs]
    arrays = (np.concatenate(parts)[rows] for parts in list(zip(*rounds, strict=True))[1:])
    return Draws([graphs[row] for row in rows], *arrays)
