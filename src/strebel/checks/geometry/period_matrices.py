"""Period matrices against algebraic geometry: Schottky's relation, and three special curves."""

import numpy as np

from strebel.checks.rows import Family, sides, surface_columns
from strebel.graphs.ribbon import RibbonGraph
from strebel.special.modular_forms import schottky_sides, theta_product_norm
from strebel.special.siegel import siegel_reduce
from strebel.special.winding import winding_sum
from strebel.support.tables import Row
from strebel.surfaces.solve import solve

_BOLZA, _FIFTH_ROOT, _KLEIN = -1 + 1j * 2**0.5, np.exp(0.4j * np.pi), (-1 + 1j * 7**0.5) / 2

# For each curve: its polygon, with all lengths equal, and its classical period matrix.
SPECIAL_CURVES = {
    "Bolza": ("1 2 3 4 1 2 3 4", np.array([[_BOLZA, 1], [1, _BOLZA]]) / 2),
    "y^2 = x^5 - 1": (
        "1 2 3 4 5 1 2 3 4 5",
        np.array(
            [
                [_FIFTH_ROOT, _FIFTH_ROOT + _FIFTH_ROOT**3],
                [_FIFTH_ROOT + _FIFTH_ROOT**3, -(_FIFTH_ROOT**4)],
            ]
        ),
    ),
    "Klein": ("1 6 2 7 3 1 4 2 5 3 6 4 7 5", (np.ones((3, 3)) + (_KLEIN - 1) * np.eye(3)) / 2),
}


def schottky(spectral: Family, perturbations: list[float]) -> list[Row]:
    """16 Σθ¹⁶ against (Σθ⁸)². As a control, Ω is also moved off the locus of Jacobians."""
    rows = []
    for position, (surface,) in enumerate(spectral):
        omega = siegel_reduce(surface.period_matrix)[0]
        noise = np.random.default_rng(position).uniform(-0.5, 0.5, omega.shape)
        for size in [0.0, *perturbations]:
            both = schottky_sides(omega + size * (noise + noise.T))
            where = surface_columns(surface) | {"perturbation": size}
            rows.append(where | sides(*both, in_summary=size == 0))
    return rows


def special_curves() -> list[Row]:
    """Compare two modular invariants, since the homology bases differ."""
    rows = []
    for curve, (word, exact) in SPECIAL_CURVES.items():
        graph = RibbonGraph.from_word(word)
        omega = solve(graph, np.ones(graph.edge_count)).period_matrix
        for name, invariant in ("theta product", theta_product_norm), ("winding sum", winding_sum):
            where = {"method": "spectral", "curve": curve, "word": word, "invariant": name}
            rows.append(where | sides(invariant(omega), invariant(exact)))
    return rows
