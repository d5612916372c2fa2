"""The string integrand must not depend on the choices that go into it."""

import numpy as np

from strebel.checks.rows import Family, sides, surface_columns
from strebel.fields.free.integrand import log_integrand
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.tables import Row
from strebel.surfaces.solve import solve
from strebel.surfaces.spectral.charged_surface import SpectralSurface


def integrand_invariance(spectral: Family) -> list[Row]:
    """`analytic` holds the value with the usual choices, and `numerical` that with one changed."""
    rows = []
    for (surface,) in spectral:
        assert isinstance(surface, SpectralSurface)
        usual, word = np.exp(log_integrand(surface)), surface.graph.word
        start = len(word) // 3
        rotated = solve(RibbonGraph.from_word(word[start:] + word[:start]), surface.lengths)
        # α′ = α + Tβ and β′ = β, with T symmetric, mixes every handle with its neighbours.
        change = np.eye(2 * surface.genus, dtype=np.int64)
        handles = np.arange(surface.genus)
        change[: surface.genus, surface.genus :] = abs(handles - handles[:, None]) == 1
        for choice, logarithm in {
            "auxiliary points": log_integrand(surface, draw=1),
            "homology basis": log_integrand(surface.in_basis(change)),
            "starting point": log_integrand(rotated),
            "dependent edge": log_integrand(surface, dependent_edge=0),
        }.items():
            where = surface_columns(surface) | {"genus": surface.genus, "choice": choice}
            rows.append(where | sides(np.exp(logarithm), usual))
    return rows
