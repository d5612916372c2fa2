"""Each stage's time and the limit, for loops of the c = 1 string and of four gravitons.

The argument `plain` gives the gain on a plain method at three loops, `five` a pilot of five loops,
and `tile` Siegel's volumes from the same chart.
"""

import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from measuring import report, seconds
from strebel import Batch, Circle, Liouville, Theory, string_amplitude
from strebel.amplitudes import c1_vacuum, graviton_integrand, gravitons
from strebel.amplitudes.any_matter import background
from strebel.amplitudes.backgrounds import sampler_of
from strebel.checks.integrals.modular_routes import SIEGEL_VOLUMES
from strebel.checks.integrals.plumbed_volumes import siegel_matter
from strebel.moduli.charts.plumbing import neck_chart, tile, training
from strebel.moduli.charts.plumbing.mixture import Mixture
from strebel.moduli.charts.plumbing.neck_chart import NeckChart, Truncation
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.montecarlo.chart import sample_chunk
from strebel.montecarlo.control import Control
from strebel.montecarlo.replicates import Replicate
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.terms import row_sizes
from strebel.support.tables import Row
from strebel.surfaces.plumbing.few_modes import MOST_MODES, powers_above
from strebel.theories import continuous, ghosts, lattice, liouville

COUNT = 2**17
STAGES = {
    "drawing": (NeckChart, "draw"),
    "bosons": (neck_chart, "bosons"),
    "det Y": (neck_chart, "maximises_det_y"),
    "flips": (neck_chart, "is_shortest"),
    "ghosts": (ghosts, "ghosts"),
    "couplings": (liouville, "log_couplings"),
    "blocks": (continuous, "sampled_blocks"),
    "circle": (lattice, "log_lattice_sums"),
    "one-forms": (graviton_integrand, "cycles_and_forms"),
    "their ghosts": (graviton_integrand, "ghosts"),
    "cusp form": (graviton_integrand, "_log_cusp_form"),
}


def stage_times(chart: NeckChart) -> tuple[dict[str, float], Any]:
    """Return the seconds of each stage for one draw, with the audit, and the samples."""
    totals: dict[str, float] = Counter()

    def timed(name: str, function: Callable) -> Callable:
        def wrapper(*arguments: object, **options: object) -> object:
            start, result = time.perf_counter(), function(*arguments, **options)
            totals[name] += (time.perf_counter() - start) / COUNT
            return result

        return wrapper

    with ExitStack() as stack:
        for name, (owner, attribute) in STAGES.items():
            stack.enter_context(
                patch.object(owner, attribute, timed(name, getattr(owner, attribute)))
            )
        samples = Samples.of(timed("all", sample_chunk)(chart, COUNT, [1]))
    return totals, samples


def factorisations(chart: NeckChart) -> float:
    """Return LAPACK's time for the matrices that a kept sample needs, at their sizes, in a batch.

    Those are the bosons' and the ghosts'; on a contour, for each chirality.
    """
    draws = chart.draw([Replicate(4096, [2])])
    kept = row_sizes(chart.terms(draws).weights) != 0
    log_q = np.log(tile.WIDEST) - np.minimum(
        draws.coordinates["neck_lengths"][kept], chart.contour.turn
    )
    on_contour = chart.contour.turn < np.inf
    tolerance = chart.truncation.modes / (graviton_integrand.FINER if on_contour else 1)
    sizes = Counter(2 * powers_above(log_q, tolerance, MOST_MODES).sum(axis=1))
    batches = [np.tile(np.eye(size) + 0.1j, (count, 1, 1)) for size, count in sizes.items()]
    return 2 * (1 + on_contour) * seconds(lambda: list(map(np.linalg.det, batches))) / kept.sum()


def plain(chart: NeckChart) -> tuple[float, float]:
    """Return the time and the variance of a draw with nothing learned, and nothing chosen by |q|.

    It has equal shares for the graphs, level 2 and three modes on each neck, and 64 rivals with
    no pruning. Its kernels are the compiled ones, so this understates the gain on plain NumPy.
    """
    fixed = Truncation(modes=0.99, fewest_modes=3, rivals=64, narrowest_flip=0.08, detour=np.inf)
    chart = replace(chart, mixture=Mixture.uniform(3, 0), truncation=fixed)
    with patch.object(continuous, "powers_above", lambda q, *_: np.full(q.shape, 2)):
        start, samples = time.perf_counter(), Samples.of(sample_chunk(chart, COUNT, [1]))
    return (time.perf_counter() - start) / COUNT, variance(samples.weights)


def other_charge(chart: NeckChart, c: float) -> float:
    """Return the time of a chunk with Liouville theory at this c, beside the same circle."""
    matter = Circle(1) * Liouville(c) * _Spectator(25 - c)
    other_chart = sampler_of([background(matter, 3, contour=False)], ()).chart(chart.mixture)
    return seconds(lambda: sample_chunk(other_chart, COUNT // 8, [1]))


class _Spectator(Theory):
    """It only makes up the central charge, and the ground state's weight."""

    reads_labels = True

    def __init__(self, c: float) -> None:
        self.c = c

    def log_value(self, batch: Batch) -> Any:
        return -self.c / 24 * batch.t.sum(axis=1)


def variance(weights: Any) -> float:
    return float(weights.var() / weights.mean() ** 2)


def measured(sampler: NeckSampler, pilot: int, control: Control | None = None) -> dict[str, float]:
    chart = sampler.chart(sampler.pilot(pilot, [0]))
    times, samples = stage_times(chart)
    kept = np.mean(row_sizes(samples.weights) != 0)
    found = replace(samples, control=control).integral()
    spread = float(np.max(np.abs(found.error / found.value))) ** 2 * COUNT
    return {f"microseconds a draw, {name}": 1e6 * took for name, took in times.items()} | {
        "share kept": kept,
        "kept sample over its limit": times["all"]
        / (kept * factorisations(chart) + times["blocks"]),
        "variance": spread,
        "time times variance": times["all"] * spread,
    }


def loops(genus: int) -> NeckSampler:
    return sampler_of([c1_vacuum.background(genus)], ())


def every_string() -> list[Row]:
    found = {"3 loops": measured(loops(3), 200_000), "4 loops": measured(loops(4), 350_000)}
    for genus, s, pilot in (1, 0.5, 40_000), (2, 0.3, 400_000):
        points = [gravitons.background(s, -s / 2, genus)]
        control = gravitons.low_energy_control(genus, np.array([point.stu for point in points]))
        found[f"gravitons, genus {genus}"] = measured(gravitons.sampler_of(points), pilot, control)
    names = dict.fromkeys(name for figures in found.values() for name in figures)
    return [
        {"quantity": name} | {key: float(figures.get(name, 0)) for key, figures in found.items()}
        for name in names
    ]


def gain_at_three_loops() -> dict[str, float]:
    chart = loops(3).chart(loops(3).pilot(200_000, [0]))
    times, samples = stage_times(chart)
    return {
        "a sample at c = 28 over one at 25": other_charge(chart, 28) / other_charge(chart, 25),
        "gain": np.prod(plain(chart)) / (times["all"] * variance(samples.weights)),
    }


def five_loops() -> dict[str, float]:
    """The tile is not tested there, so this lifts the limit, and gives a cost and no result."""
    with patch.object(training, "MAX_STRING_PUNCTURES", (0,) * 6):
        return measured(loops(5), 600_000)


def volume(genus: int, samples: int) -> Row:
    found = string_amplitude(siegel_matter, genus, samples=samples, workers=-1)
    exact = SIEGEL_VOLUMES[genus]
    return {
        "genus": genus,
        "over_exact": f"{found.value / exact:.5f}",
        "error": found.error / exact,
    }


if __name__ == "__main__":
    if sys.argv[1:] == ["tile"]:
        report("tile", [volume(2, 2**19), volume(3, 3 * 2**20)])
    elif sys.argv[1:]:
        with threadpool_limits(1):
            figures = {"plain": gain_at_three_loops, "five": five_loops}[sys.argv[1]]()
        report(
            sys.argv[1],
            [{"quantity": name, "value": float(value)} for name, value in figures.items()],
        )
    else:
        with threadpool_limits(1):
            report("strings", every_string())
