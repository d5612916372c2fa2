"""Homology of a ribbon graph, in terms of its chords.

Deleting a spanning tree of the dual graph merges all faces into one disk. The chord of any other
edge runs through that disk from the edge's first segment to its second, and is a closed curve on
the surface. A cycle is a row of integers, one for each chord.
"""

from functools import lru_cache

import numpy as np

from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import IntArray


def dual_tree(graph: RibbonGraph) -> list[int]:
    """Return segments, each on a face that is reached already, across which the next face lies."""
    reached, crossings = [0], []
    for face in reached:
        for segment, other in enumerate(graph.partner):
            if graph.segment_faces[segment] == face and graph.segment_faces[other] not in reached:
                reached.append(graph.segment_faces[other])
                crossings.append(segment)
    return crossings


@lru_cache(maxsize=4096)
def face_sides(graph: RibbonGraph) -> IntArray:
    """Return the face of each edge's first and second segment: shape (2, edges)."""
    return np.array(graph.segment_faces)[np.array(graph.edge_segments).T]


def face_boundaries(graph: RibbonGraph) -> IntArray:
    """Return the boundary of each face (rows) as a signed sum of edges."""
    first, second = np.eye(len(graph.faces), dtype=np.int64)[face_sides(graph)]
    return (first - second).T


def face_incidence(graph: RibbonGraph) -> IntArray:
    """Return the matrix that takes the lengths to the perimeters."""
    return np.eye(len(graph.faces), dtype=np.int64)[face_sides(graph)].sum(axis=0).T


@lru_cache(maxsize=4096)
def chord_intersections(graph: RibbonGraph) -> IntArray:
    """Return the intersection numbers of the chords, with zeros for the edges of the dual tree.

    Row e is also chord e pushed onto the graph, as a signed sum of edges.
    """
    deleted = [graph.segment_edges[segment] for segment in dual_tree(graph)]
    size, segment = len(graph.partner), 0
    place = np.empty(size, dtype=np.int64)
    for step in range(size):
        place[segment] = step
        crossed = graph.segment_edges[segment] in deleted
        segment = graph.following[graph.partner[segment] if crossed else segment]
    first, second = place[np.array(graph.edge_segments).T]

    def spanned(places: IntArray) -> IntArray:
        ahead = (places - first[:, None]) % size
        return ((ahead > 0) & (ahead < ((second - first) % size)[:, None])).astype(np.int64)

    intersections = spanned(first) - spanned(second)
    intersections[deleted] = intersections[:, deleted] = 0
    intersections.flags.writeable = False
    return intersections


@lru_cache(maxsize=4096)
def symplectic_basis(graph: RibbonGraph) -> IntArray:
    """Return cycles α₁…α_g, β₁…β_g with α_I·β_J = δ_IJ, by Gram–Schmidt over the integers.

    The chords themselves do not always contain such a basis.

    >>> symplectic_basis(RibbonGraph.from_word([1, 2, 3, 1, 2, 3])).tolist()
    [[1, 0, 0], [0, 1, 0]]
    """
    form = chord_intersections(graph)
    cycles = np.eye(graph.edge_count, dtype=np.int64)
    alphas, betas = [], []
    for _ in range(graph.genus):
        # Each step cuts a handle off a chord diagram, so the entries stay in {−1, 0, 1}.
        i, j = np.argwhere(cycles @ form @ cycles.T == 1)[0]
        alpha, beta = cycles[i], cycles[j]
        cycles = (
            cycles - np.outer(cycles @ form @ beta, alpha) + np.outer(cycles @ form @ alpha, beta)
        )
        alphas.append(alpha)
        betas.append(beta)
    basis = np.array(alphas + betas, dtype=np.int64).reshape(-1, graph.edge_count)
    basis.flags.writeable = False
    return basis


def chord_classes(graph: RibbonGraph, basis: IntArray) -> IntArray:
    """Return the (edges, 2g) coordinates of every chord in a symplectic basis."""
    with_alpha, with_beta = np.split(chord_intersections(graph) @ basis.T, 2, axis=1)
    return np.hstack([with_beta, -with_alpha])


def edge_components(graph: RibbonGraph, edges: list[int]) -> list[list[int]]:
    """Group the edges into connected subgraphs."""
    name = list(range(len(graph.vertices)))
    for edge in edges:
        old, new = (name[vertex] for vertex in graph.edge_ends[edge])
        name = [new if current == old else current for current in name]
    groups: dict[int, list[int]] = {}
    for edge in edges:
        groups.setdefault(name[graph.edge_ends[edge][0]], []).append(edge)
    return list(groups.values())


def is_tree(graph: RibbonGraph, component: list[int]) -> bool:
    return len({vertex for edge in component for vertex in graph.edge_ends[edge]}) > len(component)


def contract(graph: RibbonGraph, edges: list[int]) -> tuple[RibbonGraph, IntArray]:
    """Shrink edges to points; return the new graph and the old symplectic basis on it."""
    labels = [graph.labels[edge] for edge in edges]
    faces = [[label for label in face if label not in labels] for face in graph.faces]
    if len(faces) > 1 and not all(faces):
        raise ValueError(f"the perimeter of face {faces.index([])} is zero; it must be positive")
    if not all(is_tree(graph, component) for component in edge_components(graph, edges)):
        names = ", ".join(map(str, labels))
        raise ValueError(f"the zero lengths of edges {names} pinch a cycle of the surface")
    contracted = RibbonGraph(tuple(map(tuple, faces)))
    # As sums of edges, the old cycles are sums of the new ones and of the faces' boundaries.
    old = np.delete(symplectic_basis(graph) @ chord_intersections(graph), edges, axis=1)
    own_basis = symplectic_basis(contracted)
    spanning = np.vstack([own_basis @ chord_intersections(contracted), face_boundaries(contracted)])
    change = np.linalg.lstsq(spanning.T, old.T)[0][: len(own_basis)].T
    return contracted, np.rint(change).astype(np.int64) @ own_basis
