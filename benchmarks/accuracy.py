"""The spectral method's errors on seeded random surfaces, against far finer nodes."""

from itertools import product

import numpy as np

from measuring import finest_nodes, period_error, relative_error, report
from strebel import Surface, random_graph, solve
from strebel.support.tables import Row
from strebel.surfaces.spectral.periods import solve_periods
from strebel.surfaces.spectral.potentials import cauchy_sums

SEEDS = range(6)


def random_surface(genus: int, ratio: float, seed: int) -> Surface:
    """Log-uniform lengths, stretched so that the shortest is `ratio` times the longest."""
    graph = random_graph(genus, seed)
    depths = np.random.default_rng(seed).random(graph.edge_count)
    return solve(graph, ratio ** ((depths - depths.min()) / np.ptp(depths)), tolerance=1e-12)


def period_matrices() -> list[Row]:
    rows = []
    for genus, ratio in product(range(1, 5), [1e-1, 1e-3, 1e-10, 1e-30]):
        surfaces = [random_surface(genus, ratio, seed) for seed in SEEDS]
        errors = np.array([period_error(s.period_matrix, s.disks) for s in surfaces])
        excess = errors / [surface.error_estimate for surface in surfaces]
        rows.append(
            {"genus": genus, "ratio": ratio, "error": errors.max(), "over_estimate": excess.max()}
        )
    return rows


def one_forms() -> list[Row]:
    z = np.outer([0.4, 0.7, 0.9], np.exp(2j * np.pi * np.arange(40) / 40)).ravel()
    rows = []
    for genus, ratio in product(range(1, 5), [1e-1, 1e-3]):
        errors = []
        for surface in (random_surface(genus, ratio, seed) for seed in SEEDS):
            nodes = finest_nodes(surface.disks, step=0.22, depth=55)
            sums = cauchy_sums(nodes, solve_periods(nodes).charges, surface.disks.locate(z))
            errors.append(relative_error(surface.one_forms(z), sums / (2j * np.pi)))
        rows.append({"genus": genus, "ratio": ratio, "error": max(errors)})
    return rows


if __name__ == "__main__":
    report("accuracy_of_periods", period_matrices())
    report("accuracy_of_one_forms", one_forms())
