"""Plumbings of random ribbon graphs, and the Ising model on them. The argument is their number."""

import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import strebel
from measuring import report
from strebel.checks.cft.ribbon_correlators import ising_partition_function
from strebel.graphs.random_graphs import random_cell
from strebel.support.tables import Row

SPACES = (0, 5), (1, 2), (2, 1), (2, 2), (3, 0), (3, 1), (4, 0)


def surfaces(genus: int, faces: int, count: int) -> list[strebel.Surface]:
    """The lengths are exp(−5u²), for uniform u."""
    generator = np.random.default_rng([genus, faces])
    graphs = [random_cell(genus, faces, generator) for _ in range(count)]
    return [
        strebel.solve(graph, np.exp(-5 * generator.random(graph.edge_count) ** 2))
        for graph in graphs
    ]


def timed(function: Callable, *arguments: Any, **options: Any) -> tuple[float, Any]:
    start, result = time.process_time(), function(*arguments, **options)
    return time.process_time() - start, result


def plumbings(genus: int, punctures: int, count: int) -> Row:
    """From genus 2 on the error has the miss in Ω. A winding sum compares Ω in any two bases."""
    every = surfaces(genus, punctures or 1, count)
    given = [surface if punctures else surface.period_matrix for surface in every]
    strebel.find_plumbing(given[0])
    times, found = zip(*(timed(strebel.find_plumbing, target) for target in given), strict=True)
    sums = [
        [strebel.winding_sum(s.period_matrix) for s in group] for group in (every, found) if genus
    ]
    return {
        "space": f"({genus}, {punctures})",
        "median_seconds": float(np.median(times)),
        "longest_seconds": max(times),
        "largest_error": max(plumbed.error_estimate for plumbed in found),
        "winding_sums_differ": float(np.abs(np.divide(*sums) - 1).max()) if genus else None,
        "widest_neck": max(float(np.abs(plumbed.q).max()) for plumbed in found),
    }


def ising(genus: int, tolerance: float, count: int) -> Row:
    every = surfaces(genus, 1, count)
    runs = (
        timed(strebel.correlator, strebel.MinimalModel(3, 4), s, tolerance=tolerance) for s in every
    )
    times, found = zip(*runs, strict=True)
    values, errors = np.array([tuple(result) for result in found]).T
    misses = np.abs(values - list(map(ising_partition_function, every)))
    return {
        "genus": genus,
        "tolerance": tolerance,
        "median_seconds": float(np.median(times)),
        "longest_seconds": max(times),
        "errors_past_tolerance": int((errors > tolerance * values).sum()),
        "largest_miss": float((misses / values).max()),
        "largest_miss_over_error": float((misses / errors).max()),
    }


if __name__ == "__main__":
    COUNT = int(sys.argv[1]) if sys.argv[1:] else 100
    warnings.simplefilter("ignore", strebel.AccuracyWarning)
    with threadpool_limits(1):
        rows = [plumbings(*space, COUNT) for space in SPACES]
        report("plumbings", [*rows, plumbings(5, 0, COUNT // 10)])
        report("ising", [ising(3, 1e-5, COUNT // 4), ising(4, 1e-4, COUNT // 4)])
