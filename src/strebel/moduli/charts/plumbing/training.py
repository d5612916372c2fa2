"""The pilot that learns where an integrand lies, and the sampling that follows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channel_lists import checked_topology
from strebel.moduli.charts.plumbing.contour import Contour, LengthMap
from strebel.moduli.charts.plumbing.mixture import Mixture
from strebel.moduli.charts.plumbing.neck_chart import Integrand, NeckChart, NeckDraws, Truncation
from strebel.montecarlo.control import Control
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Replicate, replicate_tasks, task_sizes
from strebel.montecarlo.terms import by_rows, for_a_pilot, join_rows, row_sizes
from strebel.montecarlo.workers import SERIAL, Workers, one_thread
from strebel.support.limits import MAX_STRING_PUNCTURES

# The share of each round, and the power of the weights in its fit. While a few points hold all the
# weight, a root of it lets the others point the way.
_ROUNDS = (0.15, 0.4), (0.15, 0.6), (0.15, 0.8), (0.2, 1.0), (0.35, 1.0)
_LEAST_PILOT = 250  # for each graph, times the square of its necks; fewer miss narrow regions
_MOST_PILOT = 200_000  # unless that is too few
_POINTS_PER_PRODUCT = 3000
_LEADING_SHAPES = 8  # however many graphs there are, about so many get most of the points


@dataclass(frozen=True, eq=False)
class NeckSampler:
    genus: int
    punctures: int
    integrand: Integrand
    contour: LengthMap = Contour()  # noqa: RUF009 (it is a tuple)
    truncation: Truncation = Truncation()  # noqa: RUF009 (it is a tuple)

    def chart(self, mixture: Mixture | str | Path) -> NeckChart:
        learned = mixture if isinstance(mixture, Mixture) else Mixture.load(mixture)
        return NeckChart(learned, self.integrand, self.truncation, self.contour)

    def pilot(self, draws: int, seed: Sequence[int], workers: Workers = SERIAL) -> Mixture:
        """Each round draws from the last fit. All points then count as drawn from all the fits."""
        mixture = Mixture.uniform(self.genus, self.punctures)
        necks = mixture.histograms.shape[2]
        affordable = draws // (_POINTS_PER_PRODUCT * min(len(mixture.shapes), _LEADING_SHAPES))
        products = int(np.clip(affordable, 1, 2 * necks - 1))
        seen: list[tuple[NeckDraws, NDArray]] = []
        fits: list[tuple[int, Mixture]] = []
        for number, (share, power) in enumerate(_ROUNDS):
            tasks = replicate_tasks(count := max(int(share * draws), 8), [*seed, number], 8)
            seen += workers.map(partial(_evaluated, self.chart(mixture)), tasks, task_sizes(tasks))
            fits.append((count, mixture))
            shapes, u, drawn_with, _ = (
                np.concatenate(arrays) for arrays in zip(*(draws for draws, _ in seen), strict=True)
            )
            densities = np.sum([size * fit.density(shapes, u) for size, fit in fits], 0) / len(u)
            weights = join_rows([terms for _, terms in seen])
            sizes = row_sizes(by_rows(weights, drawn_with / densities))
            with one_thread:
                mixture = mixture.refitted(
                    shapes, u, (sizes / (sizes.max() or 1)) ** power, densities, products
                )
        return mixture

    def pilot_size(self, samples: int) -> int:
        shapes, _, necks, _ = Mixture.uniform(self.genus, self.punctures).histograms.shape
        return max(min(samples // 3, _MOST_PILOT), 2000, _LEAST_PILOT * shapes * necks**2)

    def estimate(self, effort: Effort, control: Control | None = None) -> Estimate:
        untrained = self.chart(Mixture.uniform(self.genus, self.punctures))
        pilot = self.pilot_size(effort.planned)
        return effort.estimate(
            lambda: untrained.terms(untrained.draw([Replicate(256, [0])])).weights,
            lambda pool: self.chart(self.pilot(pilot, [effort.seed, 0], pool)),
            pilot,
            control,
        )


def checked_space(genus: int, punctures: int) -> tuple[int, int]:
    genus, punctures = checked_topology(genus, punctures)
    if genus >= len(MAX_STRING_PUNCTURES):
        raise ValueError(f"genus {genus} is past the limit of {len(MAX_STRING_PUNCTURES) - 1}")
    if punctures > (most := MAX_STRING_PUNCTURES[genus]):
        raise ValueError(
            f"genus {genus} with {punctures} punctures has {3 * genus - 3 + punctures} necks, "
            f"past the limit of {3 * genus - 3 + most} at that genus"
        )
    return genus, punctures


def _evaluated(chart: NeckChart, replicates: Sequence[Replicate]) -> tuple[NeckDraws, NDArray]:
    draws = chart.draw(replicates)
    return draws._replace(rest=draws.rest[:, :0]), for_a_pilot(chart.terms(draws).weights)
