"""What Monte Carlo asks of a chart, and a chunk of samples from any of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from strebel.montecarlo.chunk import Chunk, concatenate
from strebel.montecarlo.replicates import Replicate, replicate_tasks, task_sizes
from strebel.montecarlo.terms import Columns, Terms
from strebel.montecarlo.workers import SERIAL, one_thread
from strebel.support.arrays import IntArray, RealArray

REPLICATES = 32  # in a chunk
_AUDIT_INTERVAL = 50
_PROBES = 256, 8192


class Draws(Protocol):
    """Points of a chart, with whatever it needs to evaluate them."""

    @property
    def coordinates(self) -> Columns:
        """What is stored about each point."""

    @property
    def depths(self) -> RealArray:
        """How far each lies in a cusp, where 1 is deep enough to judge a tail."""

    def take(self, rows: IntArray) -> Self: ...


class Chart(Protocol):
    """A map from the unit cube to weighted points, and the integrand there."""

    @property
    def key(self) -> str:
        """The name of the integral in stored files, which never changes."""

    def draw(self, replicates: Sequence[Replicate]) -> Draws: ...

    def terms(self, draws: Any) -> Terms:
        """Return the integrand over the density of the draws."""

    def refined(self) -> "Chart":
        """Return the chart for the audit, which truncates less."""


@runtime_checkable
class Doubting(Protocol):
    def doubts(self, probes: Replicate) -> list[str]:
        """Return what is wrong with the way of drawing, as far as these points show."""


def sample_chunk(chart: Chart, count: int, seed: Sequence[int]) -> Chunk:
    tasks = replicate_tasks(count, seed, REPLICATES)
    chunk = concatenate(list(SERIAL.map(partial(sampled, chart), tasks, task_sizes(tasks))))
    return replace(chunk, doubts=drawing_doubts(chart, count, seed))


def drawing_doubts(chart: Chart, count: int, seed: Sequence[int]) -> tuple[str, ...]:
    if not isinstance(chart, Doubting):
        return ()
    probes = Replicate(int(np.clip(count // 16, *_PROBES)), [*seed, REPLICATES + 1])
    with one_thread:
        return tuple(chart.doubts(probes))


def sampled(chart: Chart, replicates: Sequence[Replicate]) -> Chunk:
    draws, sizes = chart.draw(replicates), [replicate.size for replicate in replicates]
    # The start of a Sobol sequence is evenly spread, as every fiftieth point is not.
    audited = np.concatenate([np.arange(size) * _AUDIT_INTERVAL < size for size in sizes])
    return Chunk(
        chart.key,
        np.repeat(np.arange(len(sizes)), sizes),
        audited,
        draws.depths,
        draws.coordinates,
        chart.terms(draws),
        chart.refined().terms(draws.take(np.flatnonzero(audited))),
    )
