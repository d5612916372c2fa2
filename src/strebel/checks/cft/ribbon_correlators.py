"""Correlators on a ribbon graph's disks: from its plumbing, and from its own theta functions."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from strebel.checks.rows import sides, surface_columns
from strebel.fields.free.boson import compact_partition_function, log_partition_function
from strebel.graphs.random_graphs import random_cell
from strebel.graphs.ribbon import RibbonGraph
from strebel.special.siegel import log_det_y
from strebel.special.theta import riemann_theta
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.tables import Row
from strebel.surfaces.plumbing.search.finding import in_another_schottky_group
from strebel.surfaces.solve import solve
from strebel.surfaces.surface import Surface
from strebel.theories.circle import Circle
from strebel.theories.correlators import correlator
from strebel.theories.free_boson import FreeBoson
from strebel.theories.liouville import Liouville
from strebel.theories.minimal_model import MinimalModel
from strebel.theories.ribbon_frame import on_disks, with_anomaly
from strebel.theories.theory import Theory

SIGMA, EPSILON = (1, 2), (1, 3)
_RADIUS = 1.3
_GENUS2 = RibbonGraph.from_word("1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3")


def ribbon_correlators(
    spaces: list[list[int]], count: int, smallest_ratio: float, tolerance: float, seed: int
) -> list[Row]:
    """The blocks aim at the `tolerance` through genus 2, and at ten times that past it."""
    generator, rows = np.random.default_rng(seed), []
    for (genus, faces), _ in product(spaces, range(count)):
        graph = random_cell(genus, faces, generator)
        surface = solve(graph, smallest_ratio ** generator.random(graph.edge_count))
        for name, theory, exact in _known(surface, generator):
            found = correlator(theory, surface, tolerance=tolerance * (10 if genus > 2 else 1))
            rows.append(_row(surface, name, abs(found.value), exact, found.relative_error))
    # With nearly equal edges, a second set of α cycles has narrow necks too.
    surface = solve(_GENUS2, generator.uniform(0.9, 1.1, _GENUS2.edge_count))
    first = on_disks(surface, punctured=False)
    second = with_anomaly(in_another_schottky_group(surface.period_matrix), surface)
    one, other = (correlator(Liouville(25), side, tolerance=tolerance) for side in (first, second))
    error = one.relative_error + other.relative_error
    return [*rows, _row(surface, "Liouville", one.value, other.value, error)]


def _row(surface: Surface, name: str, found: float, exact: float, error: float) -> Row:
    row = surface_columns(surface) | {"surface": f"({surface.genus}, {len(surface.graph.faces)})"}
    return row | {"correlator": name} | sides(found, exact) | {"quoted_error": error}


def _known(surface: Surface, generator: np.random.Generator) -> Iterator[tuple[str, Theory, float]]:
    faces, log_z = len(surface.graph.faces), log_partition_function(surface)
    yield "circle", Circle(_RADIUS), compact_partition_function(surface, _RADIUS) / (2 * np.pi)
    if faces > 1:
        k = generator.normal(size=faces)
        k -= k.mean()
        logs = float(log_z + k @ surface.log_separations @ k / 2)
        yield "vertex operators", FreeBoson(k), np.exp(logs)
    if surface.genus:
        yield "Ising Z", MinimalModel(3, 4), ising_partition_function(surface)
    if surface.genus and faces == 1:
        yield "Ising ε", MinimalModel(3, 4, [EPSILON]), ising_energy(surface)
    if surface.genus and faces == 2:
        yield "Ising σσ", MinimalModel(3, 4, [SIGMA] * 2), ising_spins(surface)


def ising_partition_function(surface: Surface) -> float:
    """Z_boson^½ (det Y)^¼ 2^−g Σ|θ|."""
    return _unit(surface) * np.abs(_thetas(surface, np.zeros(surface.genus))).sum()


def ising_energy(surface: Surface) -> float:
    """|⟨ε⟩| has Σ|∇θ·f(0)| in the place of that sum."""
    slopes = _thetas(surface, np.zeros(surface.genus), gradient=True) @ surface.one_forms(0)
    return _unit(surface) * np.abs(slopes).sum()


def ising_spins(surface: Surface) -> float:
    """⟨σσ⟩ has Σ‖θ‖(x/2)/‖E‖^¼, where x is the Abel map between the two."""
    half = surface.punctures[1] / 2
    damping = np.pi * half.imag @ np.linalg.solve(surface.period_matrix.imag, half.imag)
    sizes = np.abs(_thetas(surface, half)) * np.exp(-damping - surface.log_separations[0, 1] / 4)
    return _unit(surface) * sizes.sum()


def _unit(surface: Surface) -> float:
    logs = log_partition_function(surface) / 2 + log_det_y(surface.period_matrix) / 4
    return np.exp(logs) / 2**surface.genus


def _thetas(
    surface: Surface, z: RealArray | ComplexArray, *, gradient: bool = False
) -> ComplexArray:
    """At z = 0 the odd θ vanish, and so do the gradients of the even ones."""
    bits = list(product((0, 1), repeat=surface.genus))
    omega = surface.period_matrix
    return np.array(
        [riemann_theta(z, omega, bits=delta, gradient=gradient) for delta in product(bits, bits)]
    )


def along_a_family(words: list[str], points: int, longest: float, tolerance: float) -> list[Row]:
    """One edge grows, and the others have the length 1. Each Z is over its value at equal edges."""
    rows = []
    for graph in map(RibbonGraph.from_word, words):
        lengths = np.geomspace(1, longest, points)
        surfaces = [solve(graph, [1] * (graph.edge_count - 1) + [last]) for last in lengths]
        plumbed = [on_disks(surface, punctured=False) for surface in surfaces]
        bosons = np.array(list(map(log_partition_function, surfaces)))
        known = np.array(list(map(ising_partition_function, surfaces))) / np.exp(bosons / 2)
        for name, theory in ("Ising", MinimalModel(3, 4)), ("Liouville", Liouville(25)):
            found = [correlator(theory, surface, tolerance=tolerance) for surface in plumbed]
            logs = np.array([result.log for result in found]) - theory.c * bosons
            for k, surface in enumerate(surfaces):
                row = surface_columns(surface) | {"genus": graph.genus, "theory": name}
                row |= {"long_edge": lengths[k], "ratio": np.exp(logs[k] - logs[0])}
                row["relative_error"] = (found[k].relative_error + found[0].relative_error) * (
                    k > 0
                )
                rows.append(row | {"exact": known[k] / known[0] if name == "Ising" else None})
    return rows
