"""The cells of M_{0,4}, and the region of the quartic vertex, in the plane of the cross-ratio."""

from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from strebel.amplitudes.contact import vertex_region
from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.homology import face_incidence
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import RealArray
from strebel.support.tables import Row
from strebel.surfaces.disks import glue
from strebel.surfaces.spectral.nodes import Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods, sphere_logarithms, sphere_positions

_ALONG = np.clip((1 - np.cos(np.linspace(0, np.pi, 41))) / 2, 2e-4, 1 - 2e-4)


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
    every = (place_nodes(glue(graph, edges), Resolution.for_periods(1e-3)) for edges in lengths)
    return [sphere_positions(sphere_logarithms(nodes, solve_periods(nodes)))[3] for nodes in every]
