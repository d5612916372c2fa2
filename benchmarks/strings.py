"""Three loops of the c = 1 string: each stage's time, the limit, and the gain on a plain method.

The argument `tile` instead gives Siegel's volumes from the same chart, which takes some minutes.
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
from strebel.amplitudes import c1_vacuum
from strebel.amplitudes.any_matter import background
from strebel.amplitudes.backgrounds import sampler_of
from strebel.checks.integrals.modular_routes import SIEGEL_VOLUMES
from strebel.checks.integrals.plumbed_volumes import siegel_matter
from strebel.moduli.charts.plumbing import neck_chart, tile
from strebel.moduli.charts.plumbing.mixture import Mixture
from strebel.moduli.charts.plumbing.neck_chart import NeckChart, Truncation
from strebel.montecarlo.chart import sample_chunk
from strebel.montecarlo.replicates import Replicate
from strebel.support.tables import Row
from strebel.surfaces.plumbing.few_modes import MOST_MODES, powers_above
from strebel.theories import circle, continuous, ghosts, liouville

COUNT = 2**18
STAGES = {
    "drawing": (NeckChart, "draw"),
    "bosons": (neck_chart, "bosons"),
    "det Y": (neck_chart, "maximises_det_y"),
    "flips": (neck_chart, "is_shortest"),
    "ghosts": (ghosts, "ghosts"),
    "couplings": (liouville, "log_couplings"),
    "blocks": (continuous, "sampled_blocks"),
    "circle": (circle, "log_circle_sums"),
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
        samples = timed("all", sample_chunk)(chart, COUNT, [1])
    return totals, samples


def factorisations(chart: NeckChart) -> float:
    """Return LAPACK's time for the two matrices of a kept sample, at their sizes, in a batch."""
    draws = chart.draw([Replicate(4096, [2])])
    kept = chart.terms(draws).weights != 0
    log_q = np.log(tile.WIDEST) - draws.coordinates["neck_lengths"][kept]
    sizes = Counter(2 * powers_above(log_q, chart.truncation.modes, MOST_MODES).sum(axis=1))
    batches = [np.tile(np.eye(size) + 0.1j, (count, 1, 1)) for size, count in sizes.items()]
    return 2 * seconds(lambda: list(map(np.linalg.det, batches))) / kept.sum()


def plain(chart: NeckChart) -> tuple[float, float]:
    """Return the time and the variance of a draw with nothing learned, and nothing chosen by |q|.

    It has equal shares for the graphs, level 2 and three modes on each neck, and three flips with
    no pruning. Its kernels are the compiled ones, so this understates the gain on plain NumPy.
    """
    fixed = Truncation(modes=0.99, fewest_modes=3, flips=3, narrowest_flip=0.08, detour=np.inf)
    chart = replace(chart, mixture=Mixture.uniform(3, 0), truncation=fixed)
    with patch.object(continuous, "powers_above", lambda q, *_: np.full(q.shape, 2)):
        start, samples = time.perf_counter(), sample_chunk(chart, COUNT, [1])
    return (time.perf_counter() - start) / COUNT, variance(samples.weights)


def other_charge(chart: NeckChart, c: float) -> float:
    """Return the time of a chunk with Liouville theory at this c, beside the same circle."""
    matter = Circle(1) * Liouville(c) * _Spectator(25 - c)
    own = sampler_of([background(matter, 3, contour=False)], ()).chart(chart.mixture)
    return seconds(lambda: sample_chunk(own, COUNT // 8, [1]))


class _Spectator(Theory):
    """It only makes up the central charge, and the ground state's weight."""

    reads_labels = True

    def __init__(self, c: float) -> None:
        self.c = c

    def log_value(self, batch: Batch) -> Any:
        return -self.c / 24 * batch.t.sum(axis=1)


def variance(weights: Any) -> float:
    return float(weights.var() / weights.mean() ** 2)


def three_loops() -> list[Row]:
    sampler = sampler_of([c1_vacuum.background(3)], ())
    chart = sampler.chart(sampler.pilot(200_000, [0]))
    times, samples = stage_times(chart)
    kept, own = np.mean(samples.weights != 0), variance(samples.weights)
    plain_time, plain_variance = plain(chart)
    figures = {f"microseconds a draw, {name}": 1e6 * took for name, took in times.items()}
    figures |= {
        "share kept": kept,
        "kept sample over its limit": times["all"]
        / (kept * factorisations(chart) + times["blocks"]),
        "variance": own,
        "time times variance": times["all"] * own,
        "a sample at c = 28 over one at 25": other_charge(chart, 28) / other_charge(chart, 25),
        "plain variance": plain_variance,
        "plain time times variance": plain_time * plain_variance,
        "gain": plain_time * plain_variance / (times["all"] * own),
    }
    return [{"quantity": name, "value": float(value)} for name, value in figures.items()]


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
    else:
        with threadpool_limits(1):
            report("strings", three_loops())
