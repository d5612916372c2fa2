"""Separations and the measure on M_{g,n}, against formulas in the punctures' coordinates."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.linalg import null_space

from strebel.checks.rows import sides, surface_columns
from strebel.fields.free.mumford import moduli_jacobian
from strebel.fields.free.polyakov import log_string_measure
from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.homology import face_incidence
from strebel.graphs.random_graphs import random_graph
from strebel.graphs.ribbon import PANTS, RibbonGraph
from strebel.special.modular_forms import chi10, chi18, dedekind_eta, torus_prime_form
from strebel.special.siegel import log_det_y
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.tables import Row
from strebel.surfaces.disks import glue, join
from strebel.surfaces.spectral.charged_surface import SpectralSurface, solve_spectral
from strebel.surfaces.spectral.periods import (
    solve_periods,
    sphere_logarithms,
    sphere_positions,
    transport,
)

_TETRAHEDRON = RibbonGraph.from_faces([[1, 2, 3], [1, 4, 5], [2, 5, 6], [3, 6, 4]])
# Its differential is −w(w³ + 8) dw²/(w³ − 1)², whose square root has an elementary integral.
_TETRAHEDRAL = 2 ** (4 / 3) / np.sqrt(3)
_TYPES_OF_SEPARATIONS = (0, 4), (0, 5), (1, 2), (1, 3), (2, 2)
_TYPES_OF_MEASURES = (0, 3), (0, 4), (0, 5), (1, 1), (1, 2), (2, 1), (3, 1)


def puncture_separations(count: int, smallest_ratio: float, seed: int) -> list[Row]:
    """‖E‖ from the energy, against |z − w|, θ₁ and the prime form, and at two symmetric points."""
    rows = []
    for graph, name, exact in (
        (PANTS, "Witten's vertex", 3 * np.sqrt(3) / 4),
        (_TETRAHEDRON, "tetrahedron", _TETRAHEDRAL),
    ):
        surface = solve_spectral(glue(graph, np.ones(graph.edge_count)), 1e-13)
        rows.append(_where(surface, name) | sides(np.exp(surface.log_separations[0, 1]), exact))
    rows.append(
        _where(surface, "tetrahedron, |Im z|")
        | sides(abs(surface.punctures[3].imag), np.sqrt(3) / 2)
    )
    for surface in _random_surfaces(_TYPES_OF_SEPARATIONS, count, smallest_ratio, seed):
        where = _where(surface, ["|z − w|", "θ₁", "prime form"][surface.genus])
        for i, j in combinations(range(len(surface.graph.faces)), 2):
            rows.append(
                where | sides(np.exp(surface.log_separations[i, j]), separation(surface, i, j))
            )
    return rows


def polyakov_measure(count: int, smallest_ratio: float, seed: int) -> list[Row]:
    """μ with its constant. The equal edges that fix κ are not among these surfaces."""
    return [
        _where(surface, "Jacobian")
        | sides(np.exp(log_string_measure(surface)), known_measure(surface))
        for surface in _random_surfaces(_TYPES_OF_MEASURES, count, smallest_ratio, seed)
    ]


def separation(surface: SpectralSurface, i: int, j: int) -> float:
    """Return ‖E‖ from the values of one-forms at the punctures, and not from an energy."""
    if surface.genus == 0:
        # With a third puncture at ∞, these forms are dz/(z_j − z_i) and dz/(z_i − z_j).
        forms, far = surface.pole_forms_at_punctures(), min({0, 1, 2} - {i, j})
        return abs((forms[j, i] - forms[j, far]) * (forms[i, j] - forms[i, far])) ** -0.5
    if surface.genus == 1:
        tau, z = surface.period_matrix.item(), (surface.punctures[i] - surface.punctures[j]).item()
        stretch = abs(surface.one_forms(0, i) * surface.one_forms(0, j)).item() ** 0.5
        return abs(torus_prime_form(z, tau)) * np.exp(-np.pi * z.imag**2 / tau.imag) / stretch
    prime = surface.prime_form_at(join([surface.disks.locate(0, face) for face in (i, j)]))
    return float(np.exp(prime.log_norm(np.array(0), np.array(1))))


def known_measure(surface: SpectralSurface) -> float:
    """Return μ from the textbook integrand and the Jacobian of the moduli in the lengths."""
    genus, faces, omega = surface.genus, len(surface.graph.faces), surface.period_matrix
    density: float | np.floating
    if genus == 0:
        forms = surface.pole_forms_at_punctures()
        density = np.prod([separation(surface, *pair) ** 2 for pair in combinations(range(3), 2)])
        density /= np.prod(np.abs(surface.punctures[3:] * forms[3:, 2]) ** 2)
    elif genus == 1:
        density = abs(dedekind_eta(omega.item())) ** -48
        density /= np.prod([abs(surface.one_forms(0, face)) ** 2 for face in range(faces)])
    else:
        density = abs(chi10(omega) / 2**12) ** -2 if genus == 2 else 2**28 / abs(chi18(omega))
    if genus:
        density *= (2 * np.pi) ** (-6 - 20 * genus) * np.exp(-13 * log_det_y(omega))
    if faces == 1:  # δ(p − 2Σℓ) gives a half, and each dz ∧ dz̄ a two
        return float(density * moduli_jacobian(surface) * 2.0 ** (3 - 3 * genus))
    return float(density * _jacobian_at_fixed_perimeters(surface))


def _jacobian_at_fixed_perimeters(surface: SpectralSurface) -> float:
    incidence, lengths = face_incidence(surface.graph), surface.disks.scaled_lengths

    def moduli(shift: RealArray) -> ComplexArray:
        nodes = replace(surface.nodes, disks=replace(surface.disks, lengths=lengths + shift))
        periods = solve_periods(nodes)
        if surface.genus:
            return np.append(periods.omega, (transport(nodes) @ periods.charges)[1:])
        return sphere_positions(sphere_logarithms(nodes, periods))[3:]

    step, directions = 3e-3 * lengths.min(), null_space(incidence).T
    columns = [
        (8 * (moduli(d) - moduli(-d)) - moduli(2 * d) + moduli(-2 * d)).view(float) / (12 * step)
        for d in step * directions
    ]
    volume = abs(np.linalg.det(np.reshape(columns, (len(directions),) * 2)))
    return float(volume * np.sqrt(np.linalg.det(incidence @ incidence.T)))


def _random_surfaces(
    types: tuple[tuple[int, int], ...], count: int, smallest_ratio: float, seed: int
) -> Iterator[SpectralSurface]:
    """Yield `count` of each type, on different graphs while there are any."""
    for genus, faces in types:
        generator = np.random.default_rng([seed, genus, faces])
        cells = enumerate_graphs(genus, faces) if faces > 1 else []
        order = generator.permutation(len(cells))
        for i in range(count):
            graph = cells[order[i % len(cells)]] if cells else random_graph(genus, generator)
            lengths = smallest_ratio ** generator.random(graph.edge_count)
            yield solve_spectral(glue(graph, lengths), 1e-13)


def _where(surface: SpectralSurface, against: str) -> Row:
    kind = {"genus": surface.genus, "punctures": len(surface.graph.faces), "against": against}
    return surface_columns(surface) | kind
