"""Timing, memory and the baseline, for the scripts in this folder."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from strebel.support.arrays import ComplexArray
from strebel.support.tables import Row, print_table, write_table
from strebel.surfaces.disks import Disks
from strebel.surfaces.lattice.matching import Matching
from strebel.surfaces.lattice.sites import lattice_sites
from strebel.surfaces.spectral.nodes import Nodes, Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods

FOLDER = Path("results/benchmarks")


def seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """Return the best time of as many runs as fit in the budget."""
    times: list[float] = []
    while sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def cost(work: Callable[[], object]) -> Row:
    """Return the time, and the peak of NumPy's arrays. LAPACK's workspace is not seen."""
    tracemalloc.start()
    start = time.perf_counter()
    work()
    traced, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Tracing slows down only the many small allocations of a short run.
    return {"seconds": traced if traced > 3 else seconds(work), "megabytes": peak / 1e6}


def dense_svd(disks: Disks) -> object:
    """The baseline: build the paper's B and take its SVD. The periods are not even computed."""
    return np.linalg.svd(Matching(lattice_sites(disks), disks.corner_exponents).dense())


def finest_nodes(disks: Disks, step: float = 0.43, depth: float = 42) -> Nodes:
    """Nodes well past any that the solver picks, whose design error is below 1e-18."""
    return place_nodes(disks, Resolution(step, depth))


def period_error(omega: ComplexArray, disks: Disks) -> float:
    return relative_error(omega, solve_periods(finest_nodes(disks))[0])


def relative_error(value: ComplexArray, truth: ComplexArray) -> float:
    return float(np.abs(value - truth).max() / np.abs(truth).max())


def report(name: str, rows: list[Row]) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    write_table(FOLDER / f"{name}.csv", rows)
    print(f"\n{name}")
    short = [{k: f"{v:.4g}" if isinstance(v, float) else v for k, v in r.items()} for r in rows]
    print_table(sys.stdout, short)
