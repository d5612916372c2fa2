"""The tachyon contact terms of closed string field theory (docs/amplitudes.md).

A vertex holds the spheres with equal perimeters on which no closed path is shorter than one. In
each cell these form a polytope, and v_n = (2/π^(n−3)) ∫ μ over them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations, product
from math import factorial

import networkx as nx
import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog
from scipy.spatial import Delaunay, HalfspaceIntersection

from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.homology import face_incidence
from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.charts.cells.draws import CellChart, CellDraws
from strebel.moduli.cusps.points import Points
from strebel.moduli.measures import Density, Polyakov, log_mu_at_cut
from strebel.moduli.problem import Problem
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.replicates import Replicate, cube_points
from strebel.montecarlo.terms import weighted_terms
from strebel.support.arrays import IntArray, RealArray

_FLAT = 1e-9


class Contact(Polyakov):
    """The integrand of v_n, as a density in the lengths at fixed perimeters."""

    name = "contact"

    def density(self, points: Points) -> Density:
        log_mu, faces = log_mu_at_cut(points), points.at_cut.perimeters.shape[1]
        return np.full(len(log_mu), 2 * factorial(faces) / np.pi ** (faces - 3)), log_mu


@dataclass(frozen=True, eq=False)
class Simplices:
    """The region of a vertex, cut into simplices. It serves the sampler as a proposal."""

    graphs: list[RibbonGraph]
    corners: RealArray  # their lengths: (simplices, corners, edges)
    volumes: RealArray  # over |Aut|, in the measure ∏dℓ ∏δ(perimeter)

    def draw(self, replicates: Sequence[Replicate]) -> CellDraws:
        uniform = cube_points(self.corners.shape[1], replicates)
        cumulative = np.cumsum(self.volumes)
        chosen = np.searchsorted(cumulative[:-1], uniform[:, 0] * cumulative[-1], side="right")
        return self.draws_at(chosen, uniform[:, 1:], np.full(len(chosen), cumulative[-1]))

    def draws_at(self, chosen: IntArray, cube: RealArray, volumes: RealArray) -> CellDraws:
        """Map points of the unit cube evenly onto the chosen simplices."""
        kept = np.cumprod(cube ** (1 / np.arange(cube.shape[1], 0, -1)), axis=1)
        shares = -np.diff(kept, prepend=1, append=0)
        lengths = np.maximum((shares[:, None] @ self.corners[chosen])[:, 0], 1e-30)
        gaps = np.diff(np.log(np.sort(lengths)))
        return CellDraws([self.graphs[i] for i in chosen], chosen, lengths.argsort(), gaps, volumes)


@cache
def vertex_region(punctures: int) -> Simplices:
    graphs, corners, volumes = [], [], []
    for graph in enumerate_graphs(0, punctures):
        for simplex, volume in _simplices(graph):
            graphs.append(graph)
            corners.append(simplex)
            volumes.append(volume / graph.automorphism_count)
    return Simplices(graphs, np.array(corners), np.array(volumes))


def sampler(punctures: int, tolerance: float) -> CellChart:
    return CellChart(Problem(0, punctures, Contact(), tolerance), vertex_region(punctures))


def quartic_term(tolerance: float) -> Estimate:
    return gauss_estimate(Problem(0, 4, Contact(), tolerance))


def gauss_estimate(problem: Problem) -> Estimate:
    """Integrate over the vertex of four punctures. The error is the change from a coarser rule."""
    tolerance, size = problem.tolerance, round(-0.4 * np.log(problem.tolerance))
    terms = _gauss_terms(replace(problem, tolerance=tolerance / 3), size + 1)
    error = (
        abs(terms.sum() - _gauss_terms(problem, size).sum()) + tolerance * np.abs(terms).sum() / 3
    )
    return make_estimate(terms.sum(), terms * len(terms), bias=error)


def _gauss_terms(problem: Problem, size: int) -> RealArray:
    """μ has logarithms at the triangle's corners. So cut it in six, and use polar coordinates."""
    region, orders = vertex_region(4), list(permutations(range(3)))
    corners = region.corners[:, orders].cumsum(axis=2) / np.arange(1, 4)[:, None]
    graphs = [graph for graph in region.graphs for _ in orders]
    parts = Simplices(graphs, np.concatenate(corners), np.repeat(region.volumes / 6, 6))
    (t, dt), (angles, widths) = _unit_gauss_rule(3 * size // 2), _unit_gauss_rule(size)
    chosen, i, j = np.array(list(product(range(len(graphs)), range(len(t)), range(size)))).T
    volumes = parts.volumes[chosen] * (6 * t**5 * dt)[i] * widths[j]
    draws = parts.draws_at(chosen, np.column_stack([t[i] ** 6, angles[j]]), volumes)
    return volumes * weighted_terms(None, problem.terms(draws.graphs, draws.orders, draws.gaps))


def _unit_gauss_rule(size: int) -> tuple[RealArray, RealArray]:
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2


def _simplices(graph: RibbonGraph) -> Iterator[tuple[RealArray, float]]:
    incidence, perimeter = face_incidence(graph), 2 * np.pi / len(graph.faces)
    origin = np.linalg.pinv(incidence) @ np.full(len(incidence), perimeter)
    directions = null_space(incidence)
    dimension = directions.shape[1]
    # Every length is positive, and every cycle is as long as a perimeter: normals·x + offsets ≤ 0.
    paths = np.vstack([np.eye(graph.edge_count), *_cycles(graph)])
    normals = -paths @ directions
    offsets = perimeter * (np.arange(len(paths)) >= graph.edge_count) - paths @ origin
    sizes = np.linalg.norm(normals, axis=1)
    binding = sizes > _FLAT
    if (offsets[~binding] > _FLAT).any() or not binding[: graph.edge_count].all():
        return
    normals, offsets = normals[binding], offsets[binding]
    widest = -np.eye(dimension + 1)[-1]
    ball = linprog(
        widest, np.column_stack([normals, sizes[binding]]), -offsets, bounds=(None, None)
    )
    if not ball.success or ball.x[-1] < 1e-6:
        return
    planes = np.unique(np.column_stack([normals, offsets]).round(13), axis=0)
    points = HalfspaceIntersection(planes, ball.x[:-1]).intersections
    points = points[np.unique(points.round(7) + 0, axis=0, return_index=True)[1]]
    lengths = origin + points @ directions.T
    lengths[lengths < _FLAT] = 0
    # A generic shear leaves no corners on a common sphere, where Delaunay's rule is ambiguous.
    shear = np.eye(dimension) + 0.2 * np.random.default_rng(0).normal(size=(dimension,) * 2)
    unit = factorial(dimension) * np.sqrt(np.linalg.det(incidence @ incidence.T))
    for simplex in Delaunay(points @ shear).simplices:
        if (volume := abs(np.linalg.det(points[simplex[1:]] - points[simplex[0]]))) > _FLAT:
            yield lengths[simplex], volume / unit


def _cycles(graph: RibbonGraph) -> Iterator[RealArray]:
    """Yield the simple cycles as rows over the edges. Splitting each edge in three allows loops."""
    network = nx.Graph()
    for edge, (start, end) in enumerate(graph.edge_ends):
        nx.add_path(network, [start, (edge, 0), (edge, 1), end])
    for cycle in nx.simple_cycles(network):
        yield 1.0 * np.array([(edge, 0) in cycle for edge in range(graph.edge_count)])
