"""φ and δ from the seams, against series, closed forms and other graphs of the same curve."""

import numpy as np

from strebel.arakelov.delta import faltings_delta
from strebel.arakelov.phi import kawazumi_zhang
from strebel.checks.arakelov.closed_forms import closed_form_delta, pioline_phi, wilms_delta
from strebel.checks.rows import sides, surface_columns
from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.random_graphs import random_graph
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.tables import Row
from strebel.surfaces.inverse.jacobian import moved_puncture
from strebel.surfaces.solve import solve
from strebel.surfaces.surface import Surface

_SEPARATING = "1 5 6 7 8 6 9 7 8 9 5 4 2 3 4 1 2 3"  # the last four edges hold one handle
_WILMS_ERRORS = 4


def kawazumi_zhang_check(count: int, genera: list[int], seed: int) -> list[Row]:
    generator, rows = np.random.default_rng(seed), []
    for kind, surface in _of_genus_2(count, generator):
        found = sides(kawazumi_zhang(surface), pioline_phi(surface.period_matrix))
        rows.append(_columns(surface, f"series, {kind}") | found)
    for genus in genera:
        surface = _random(random_graph(genus, seed), 0.3, generator)
        other = moved_puncture(surface.disks)
        found = sides(kawazumi_zhang(surface), kawazumi_zhang(other))
        rows.append(
            _columns(surface, "another puncture") | found | {"other_word": str(other.graph)}
        )
    return rows


def faltings_delta_check(count: int, wilms_points: int, seed: int) -> list[Row]:
    """Wilms's formula counts in the summary only if it misses by more than four of its errors."""
    generator = np.random.default_rng(seed)
    surfaces = [surface for _, surface in _of_genus_2(count, generator)]
    for faces in 1, 2, 3:
        graphs = enumerate_graphs(1, faces)
        surfaces.append(_random(graphs[generator.integers(len(graphs))], 1e-3, generator))
    rows = [
        _columns(surface, "closed form")
        | sides(faltings_delta(surface), closed_form_delta(surface.period_matrix))
        for surface in sorted(surfaces, key=lambda surface: surface.genus)
    ]
    surface = _random(random_graph(3, seed), 0.3, generator)
    found = faltings_delta(surface)
    mean, error = wilms_delta(surface.period_matrix, kawazumi_zhang(surface), wilms_points, seed)
    compared = sides(found, mean, in_summary=not abs(found - mean) < _WILMS_ERRORS * error)
    return [*rows, _columns(surface, "Wilms's mean") | compared | {"analytic_error": error}]


def _of_genus_2(count: int, generator: np.random.Generator) -> list[tuple[str, Surface]]:
    surfaces, graphs = [], enumerate_graphs(2)
    for kind, ratio in ("generic", 0.1), ("degenerate", 1e-10):
        for i in generator.integers(len(graphs), size=count):
            surfaces.append((kind, _random(graphs[i], ratio, generator)))
    # The other side needs Ω₁₂, the square of these lengths, which soon drowns in rounding.
    lengths = generator.uniform(1, 2, 9) * np.repeat([1, 3e-3], [5, 4])
    return [*surfaces, ("degenerate", solve(RibbonGraph.from_word(_SEPARATING), lengths))]


def _random(graph: RibbonGraph, ratio: float, generator: np.random.Generator) -> Surface:
    return solve(graph, ratio ** generator.random(graph.edge_count))


def _columns(surface: Surface, against: str) -> Row:
    return surface_columns(surface) | {"genus": surface.genus, "against": against}
