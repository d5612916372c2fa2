"""The cost of φ and δ in solves, and the way back from random period matrices."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import strebel
from measuring import report, seconds
from strebel.support.tables import Row


def invariants(genus: int) -> Row:
    graph = strebel.random_graph(genus)
    lengths = 0.2 ** np.random.default_rng(0).random(graph.edge_count)
    surface, solve = (
        strebel.solve(graph, lengths),
        seconds(lambda: strebel.solve(graph, lengths), 1.5),
    )
    phi = seconds(lambda: strebel.kawazumi_zhang(surface), 1.5)
    delta = seconds(lambda: strebel.faltings_delta(surface), 1.5)
    return {
        "genus": genus,
        "phi_seconds": phi,
        "phi_over_solve": phi / solve,
        "delta_seconds": delta,
    }


def way_back(genus: int, count: int) -> Row:
    """Each graph is solved afresh, in the basis of its target."""
    generator, times, misses = np.random.default_rng(genus), [], []
    for _ in range(count):
        x, root = generator.normal(size=(2, genus, genus))
        omega = x + x.T + 1j * (root @ root.T + 0.2 * np.eye(genus))
        for shift, shear in generator.integers(-1, 2, (2, 2, genus, genus)):
            basis = np.triu(shear, 1) + np.eye(genus)
            omega = -np.linalg.inv(basis @ omega @ basis.T + shift + shift.T)
        start, surface = time.perf_counter(), strebel.find_surface(period_matrix=omega)
        times.append(time.perf_counter() - start)
        misses.append(np.abs(surface.twin.period_matrix - omega).max() / np.abs(omega).max())
    row = {"genus": genus, "count": count, "largest_miss": max(misses)}
    return row | {"median_seconds": np.median(times), "longest_seconds": max(times)}


if __name__ == "__main__":
    with threadpool_limits(1):
        report("arakelov", [invariants(genus) for genus in range(2, 7)])
        report("period_matrices", [way_back(2, 200), way_back(3, 100)])
