"""How each method fares as all edges but one get short."""

import numpy as np

from strebel.checks.rows import sides
from strebel.fields.free.integrand import log_integrand
from strebel.fields.free.mumford import period_matrix_integrand
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.tables import Row
from strebel.surfaces.disks import glue
from strebel.surfaces.lattice.polynomials import solve_lattice
from strebel.surfaces.solve import solve
from strebel.surfaces.spectral.charged_surface import solve_spectral
from strebel.surfaces.surface import Surface


def short_edges(words: list[str], sites: int, edges: list[int], ratios: list[float]) -> list[Row]:
    """The lattice has L = `sites` and the given short `edges`; the spectral method has `ratios`."""
    rows = []
    for graph in map(RibbonGraph.from_word, words):
        short = graph.edge_count - 1
        for edge in edges:
            disks = glue(graph, [edge] * short + [sites // 2 - short * edge])
            rows += _errors(solve_lattice(disks))
        for ratio in ratios:
            rows += _errors(solve(graph, [ratio] * short + [1]))
    return rows


def _errors(surface: Surface) -> list[Row]:
    """Compare with the finest spectral solve, on other auxiliary points; a torus with η(τ).

    Igusa's formula is no yardstick here: its Jacobian loses all digits as a genus-2 surface splits.
    """
    finest = solve_spectral(surface.disks, 1e-14)
    omega, truth = surface.period_matrix.ravel(), finest.period_matrix.ravel()
    worst = np.abs(omega - truth).argmax()
    counts = surface.method == "spectral"
    where = {"method": surface.method, "genus": surface.genus}
    where |= {"edge_ratio": float(surface.lengths.min() / surface.lengths.max())}
    integrands = (
        np.exp(log_integrand(surface)),
        period_matrix_integrand(finest) if finest.genus == 1 else np.exp(log_integrand(finest, 1)),
    )
    return [
        where
        | {"quantity": "period matrix"}
        | sides(omega[worst], truth[worst], in_summary=counts),
        where | {"quantity": "integrand"} | sides(*integrands, in_summary=counts),
    ]
