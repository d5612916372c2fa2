"""Time × variance of the sampler, a sample's time over its limit, and the gain from two workers.

Given the interpreter of an environment with strebel 0.1.0, this measures that release too.
"""

import json
import subprocess
import sys
import time
from functools import partial

import numpy as np
from scipy.linalg import lapack
from strebel.checks.samplers import Sampler
from threadpoolctl import threadpool_limits

from measuring import report, seconds
from strebel.montecarlo.chart import sample_chunk
from strebel.montecarlo.workers import Workers
from strebel.support.tables import Row
from strebel.surfaces.disks import glue
from strebel.surfaces.spectral.node_pattern import match_nodes

PILOT, CUT = 8000, 0.1
# Each release at its default tolerance, with as many samples as it needs for a steady variance.
EARLIER = """
import json, sys, time
from threadpoolctl import threadpool_limits
from strebel.checks.moduli_problems import pilot, sampled_problem
from strebel.montecarlo.chart import sample_chunk
problem, draws, count = json.loads(sys.argv[1])
with threadpool_limits(1):
    proposal, start = pilot(draws, [0], **problem), time.perf_counter()
    found = sample_chunk(sampled_problem(**problem), proposal, count, [1]).integral()
print((time.perf_counter() - start) * (found.error / found.value) ** 2)
"""
CASES = {
    "siegel_g3": (3e-4, {"genus": 3, "tolerance": 1e-3}, 8000),
    "string_g2": (3e-3, {"genus": 2, "tolerance": 1e-3, "chi10_cut": CUT}, 3000),
}


def factorisation_and_logarithms(size: int) -> float:
    """The limit for one G: a logarithm for each of its pairs of nodes, and a Cholesky factor."""
    matrix, chords = np.eye(size) + 0.1, np.linspace(0.1, 2, size * (size + 1) // 2)
    return seconds(lambda: (np.log(chords), lapack.dpotrf(matrix, clean=False)), 0.005)


def efficiency(name: str, earlier_python: str | None) -> Row:
    tolerance, earlier_problem, earlier_count = CASES[name]
    sampler, count = Sampler(name, tolerance, CUT), 65536
    proposal, start = sampler.pilot(PILOT, [0]), time.perf_counter()
    samples = sampler.chunk(proposal, count, [1])
    took, found, problem = time.perf_counter() - start, samples.integral(), sampler.problem
    draws = proposal.draw([128], [np.random.default_rng(0)])
    lengths = problem.points(draws.graphs, draws.orders, draws.gaps).at_cut.lengths
    every = map(partial(match_nodes, pattern=problem.pattern), map(glue, draws.graphs, lengths))
    limit = np.mean([factorisation_and_logarithms(len(nodes.edge)) for nodes in every])
    row = {"integral": name, "microseconds": 1e6 * took / count}
    row["over_limit"] = took / count / (limit * (1 + problem.measure.needs_determinants))
    row["time_times_variance"] = took * (found.error / found.value) ** 2
    if earlier_python:
        case = json.dumps([earlier_problem, PILOT, earlier_count])
        earlier = float(subprocess.check_output([earlier_python, "-c", EARLIER, case]))
        row["gain_on_0.1.0"] = earlier / row["time_times_variance"]
    chunk = partial(sample_chunk, problem, proposal)
    chunk(4096, [0], Workers(2))  # starts the workers
    return row | {"two_workers": took / seconds(lambda: chunk(count, [1], Workers(2)))}


if __name__ == "__main__":
    with threadpool_limits(1):
        report("sampler", [efficiency(name, next(iter(sys.argv[1:]), None)) for name in CASES])
