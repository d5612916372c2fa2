"""Time × variance of the sampler, a sample's time over its limit, and the gain from two workers."""

import time
from functools import partial

import numpy as np
from scipy.linalg import lapack
from threadpoolctl import threadpool_limits

from measuring import report, seconds
from strebel.amplitudes import siegel_volume, vacuum
from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.montecarlo.chart import REPLICATES, Chart, sample_chunk, sampled
from strebel.montecarlo.replicates import Replicate, replicate_tasks, task_sizes
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.workers import Workers
from strebel.support.tables import Row
from strebel.surfaces.disks import glue
from strebel.surfaces.spectral.node_pattern import match_nodes

PILOT, COUNT = 8000, 65536
CASES = {"siegel_g3": siegel_volume.sampler(3, 3e-4), "string_g2": vacuum.sampler(0.1, 3e-3)}


def factorisation_and_logarithms(size: int) -> float:
    """The limit for one G: a logarithm for each of its pairs of nodes, and a Cholesky factor."""
    matrix, chords = np.eye(size) + 0.1, np.linspace(0.1, 2, size * (size + 1) // 2)
    return seconds(lambda: (np.log(chords), lapack.dpotrf(matrix, clean=False)), 0.005)


def on_two_workers(chart: Chart) -> list:
    tasks = replicate_tasks(COUNT, [1], REPLICATES)
    return list(Workers(2).map(partial(sampled, chart), tasks, task_sizes(tasks)))


def efficiency(name: str, sampler: CellSampler) -> Row:
    chart, problem = sampler.chart(sampler.pilot(PILOT, [0])), sampler.problem
    draws = chart.draw([Replicate(128, [0])])
    lengths = problem.points(draws.graphs, draws.orders, draws.gaps).at_cut.lengths
    every = map(partial(match_nodes, pattern=problem.pattern), map(glue, draws.graphs, lengths))
    sizes = [len(nodes.edge) for nodes in every]
    before, start = list(map(factorisation_and_logarithms, sizes)), time.perf_counter()
    samples = Samples.of(sample_chunk(chart, COUNT, [1]))
    took, found = time.perf_counter() - start, samples.integral()
    # The better of two, or a moment's load on the machine would flatter the ratio.
    limit = np.minimum(before, list(map(factorisation_and_logarithms, sizes))).mean()
    return {
        "integral": name,
        "microseconds": 1e6 * took / COUNT,
        "over_limit": took / COUNT / (limit * (1 + problem.measure.needs_determinants)),
        "time_times_variance": took * (found.error / found.value) ** 2,
        "two_workers": took / seconds(lambda: on_two_workers(chart)),
    }


if __name__ == "__main__":
    with threadpool_limits(1):
        report("sampler", [efficiency(*case) for case in CASES.items()])
