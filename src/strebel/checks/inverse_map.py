"""Surfaces that are found from their moduli and solved again; and the cells of M_{0,4}."""

from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from strebel.amplitudes.contact import vertex_region
from strebel.arrays import ComplexArray, RealArray
from strebel.checks.rows import surface_columns
from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.homology import face_incidence
from strebel.graphs.ribbon import RibbonGraph
from strebel.special.siegel import reduced_tau
from strebel.surfaces.disks import glue
from strebel.surfaces.inverse.find import find_surface
from strebel.surfaces.solve import solve
from strebel.surfaces.spectral.nodes import Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods, sphere_logarithms, sphere_positions
from strebel.surfaces.surface import Surface
from strebel.tables import Row

_ALONG = np.clip((1 - np.cos(np.linspace(0, np.pi, 25))) / 2, 2e-4, 1 - 2e-4)


def inverse_map(count: int, seed: int) -> list[Row]:
    """Each row has the largest relative miss of a modulus or a perimeter."""
    generator = np.random.default_rng(seed)
    taus = generator.uniform(-0.5, 0.5, count) + 1j * np.exp(generator.uniform(0, 2, count))
    rows = [_torus("torus", tau) for tau in taus] + [_torus("on a wall", 1j)]
    for punctures in 4, 5, 6:
        for _ in range(count):
            places = generator.normal(size=(punctures - 3, 2)) @ [1, 1j]
            rows.append(
                _sphere(f"{punctures} punctures", places, generator.uniform(0.5, 2, punctures))
            )
    close = 1e-6 * np.exp(2j * np.pi * generator.random(1))
    return [
        *rows,
        _sphere("on a wall", np.array([0.3]), np.ones(4)),
        _sphere("1e-6 apart", close, np.arange(2.0, 6)),
    ]


def cell_walls(perimeters: list[list[float]]) -> list[Row]:
    """Return points z along the sides of each cell, for punctures at 0, 1, ∞ and z."""
    rows = []
    for sizes in perimeters:
        seen = set()
        for graph, corners in _polygons(np.array(sizes)):
            centre = _places(graph, corners.mean(axis=0, keepdims=True))[0]
            if (key := np.round(centre, 2)) in seen:  # the same cell, under an automorphism
                continue
            seen.add(key)
            cell = {"perimeters": " ".join(f"{size:g}" for size in sizes), "cell": len(seen)}
            cell["face_sizes"] = "".join(str(len(face)) for face in graph.faces)
            rows.append(cell | {"side": 0, "z_re": centre.real, "z_im": centre.imag})
            sides = [(a, b) for a, b in combinations(corners, 2) if ((a == 0) & (b == 0)).any()]
            rows += [cell | row for row in _along_sides(graph, sides)]
    return rows


def quartic_region() -> list[Row]:
    """Return the boundary of the half of the quartic vertex that lies below the real axis."""
    region = vertex_region(4)
    a, b, c = region.corners[0]
    rows = _along_sides(region.graphs[0], [(a, b), (b, c), (c, a)])
    return [row | {"z_im": -abs(row["z_im"])} for row in rows]


def _torus(target: str, tau: complex) -> Row:
    again = _solved_again(find_surface(tau=tau, perimeters=[3]))
    found = np.append(reduced_tau(again.period_matrix), again.perimeters)
    return _row(target, again, found, np.array([tau, 3]))


def _sphere(target: str, places: ComplexArray, perimeters: RealArray) -> Row:
    again = _solved_again(find_surface(punctures=[0, 1, np.inf, *places], perimeters=perimeters))
    found = np.append(again.punctures[3:], again.perimeters)
    return _row(target, again, found, np.append(places, perimeters))


def _solved_again(surface: Surface) -> Surface:
    """Start each word elsewhere, and use other nodes than the search did."""
    graph = RibbonGraph(tuple(face[1:] + face[:1] for face in surface.graph.faces))
    return solve(graph, surface.lengths, tolerance=1e-11)


def _row(target: str, surface: Surface, found: ComplexArray, wanted: ComplexArray) -> Row:
    where = {"target": target, "genus": surface.genus, "punctures": len(surface.graph.faces)}
    where |= {"modulus_re": wanted[0].real, "modulus_im": wanted[0].imag}
    return (
        surface_columns(surface) | where | {"relative_difference": np.abs(found / wanted - 1).max()}
    )


def _polygons(perimeters: RealArray) -> Iterator[tuple[RibbonGraph, RealArray]]:
    """Yield each graph with labelled faces that has these perimeters, and its cell's corners."""
    for unlabelled in enumerate_graphs(0, 4):
        for graph in map(RibbonGraph, permutations(unlabelled.faces)):
            corners, incidence = [], face_incidence(graph)
            for kept in map(list, combinations(range(6), 4)):
                if abs(np.linalg.det(incidence[:, kept])) > 0.5:
                    corners.append(np.zeros(6))
                    corners[-1][kept] = np.linalg.solve(incidence[:, kept], perimeters)
            points = np.unique(np.round(corners, 10) + 0, axis=0)
            points = points[points.min(axis=1) >= 0]
            if len(points) > 2 and points.max(axis=0).all():
                yield graph, points


def _along_sides(graph: RibbonGraph, sides: list[tuple[RealArray, RealArray]]) -> list[Row]:
    rows = []
    for side, (start, stop) in enumerate(sides, start=1):
        try:
            places = _places(graph, np.outer(1 - _ALONG, start) + np.outer(_ALONG, stop))
        except ValueError:  # the whole side pinches a cycle, and is one of the fixed punctures
            continue
        rows += [{"side": side, "z_re": z.real, "z_im": z.imag} for z in places]
    return rows


def _places(graph: RibbonGraph, lengths: RealArray) -> list[complex]:
    every = (place_nodes(glue(graph, own), Resolution.for_periods(1e-3)) for own in lengths)
    return [sphere_positions(sphere_logarithms(nodes, solve_periods(nodes)))[3] for nodes in every]
