"""How much to sample: the arguments that every estimate takes."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strebel.montecarlo.chart import REPLICATES, Chart, drawing_doubts, sampled
from strebel.montecarlo.control import Control
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Replicate, Seed, checked_seed, replicate_tasks, task_sizes
from strebel.montecarlo.tally import Tally
from strebel.montecarlo.terms import Weigh, require_few_entries, weighted_terms
from strebel.montecarlo.workers import Workers, working
from strebel.support.arrays import real_number
from strebel.support.errors import provisionally, require_integer, warn_inaccurate
from strebel.support.limits import MAX_SAMPLES

_FIRST_CHUNK = 2**12
_MOST_GROWTH = 4  # an early error is too rough to plan further ahead
_LONGEST_REPLICATE, _HELD = 2**15, 2**21  # samples, and entries of the integrand over all of them
_KEPT_PROBES = 64


@dataclass(frozen=True)
class Effort:
    samples: int
    target_error: float | None
    seed: int
    workers: int
    progress: bool | None

    @classmethod
    def checked(
        cls, samples: Any, target_error: Any, seed: Seed, workers: int, progress: bool | None
    ) -> "Effort":
        samples = require_integer("samples", samples, 2, None if target_error else MAX_SAMPLES)
        if target_error is not None and not 0 < real_number("target_error", target_error) < 1:
            raise ValueError(f"target_error is relative, between 0 and 1, not {target_error!r}")
        workers = -1 if workers == -1 else require_integer("workers", workers, 1)
        target = None if target_error is None else real_number("target_error", target_error)
        return cls(min(samples, MAX_SAMPLES), target, checked_seed(seed), workers, progress)

    @property
    def planned(self) -> int:
        """A guess at the samples that will be drawn, which sets the size of a pilot."""
        if self.target_error is None:
            return self.samples
        return min(self.samples, max(int(max(self.target_error, 1e-3) ** -2), 2**14))

    def working(self, pilot: int) -> AbstractContextManager[Workers]:
        total = None if self.target_error else pilot + self.samples
        return working(self.workers, self.progress, total)

    def estimate(
        self,
        probe: Callable[[], NDArray],
        learn: Callable[[Workers], Chart],
        pilot: int,
        weigh: Weigh | Control | None = None,
    ) -> Estimate:
        """Learn a chart, and sample it. With a target, go on until a trusted estimate meets it.

        `probe` gives the integrand at some points that depend on no seed.
        """
        control = weigh if isinstance(weigh, Control) else None
        weighed: Any = control.weigh if control else weigh or partial(weighted_terms, None)
        total = control.estimate if control else Tally.estimate
        with self.working(pilot) as pool:
            probes, repeatable = pool.probed(probe)
            require_few_entries(probes.shape[1:])
            chart, tally, doubts = learn(pool), None, dict[str, None]()
            largest = REPLICATES * min(_LONGEST_REPLICATE, _HELD >> probes[0].size.bit_length())
            drawn, goal = 0, min(self.samples, _FIRST_CHUNK) if self.target_error else self.samples
            for number in count(1):
                size, seed = min(goal - drawn, largest), [self.seed, number]
                tasks = replicate_tasks(size, seed, REPLICATES)
                for part in pool.map(partial(_tallied, chart, weighed), tasks, task_sizes(tasks)):
                    tally = tally.joined(part) if tally else part
                assert tally is not None
                doubts |= dict.fromkeys(drawing_doubts(chart, size, seed))
                if (drawn := drawn + size) == goal < self.samples:
                    with provisionally():
                        more = self._still_wanted(total(tally, chart.key, list(doubts)))
                    goal = min(goal + more, self.samples)
                if drawn == goal:
                    break
        assert tally is not None
        kept = probes[probes.reshape(len(probes), -1).any(axis=1)][:_KEPT_PROBES]
        found = total(tally, chart.key, list(doubts))
        return self.judged(replace(found, seed=self.seed, probes=kept if repeatable else None))

    def judged(self, estimate: Estimate) -> Estimate:
        if self.target_error and (miss := self._miss(estimate)) > 1:
            warn_inaccurate(
                f"the relative error is {miss * self.target_error:.1e} after {estimate.samples} "
                f"samples, and misses the target of {self.target_error:g}"
            )
        return estimate

    def _still_wanted(self, estimate: Estimate) -> int:
        miss = self._miss(estimate)
        if miss <= 1 and estimate.trusted:
            return 0
        # Aiming past the target keeps a lucky dip of the error from deciding when to stop.
        growth = np.clip(1.3 * miss**2, 1.5 if miss > 1 else 2, _MOST_GROWTH)
        return int((growth - 1) * estimate.samples)

    def _miss(self, estimate: Estimate) -> float:
        with np.errstate(divide="ignore", invalid="ignore"):
            relative = np.where(
                estimate.error, np.divide(estimate.error, np.abs(estimate.value)), 0
            )
        return float(np.max(relative) / self.target_error)


def _tallied(chart: Chart, weigh: Weigh, replicates: list[Replicate]) -> Tally:
    return Tally.of(sampled(chart, replicates), weigh)
