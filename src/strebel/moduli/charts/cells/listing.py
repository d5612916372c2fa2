"""The graphs from which a sampler draws: all of them, or a random pool if they are too many."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.homology import chord_intersections, face_sides
from strebel.graphs.random_graphs import random_graph, weighted_graph_count
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import IntArray, RealArray

DOUBLE, TRIANGLE, PLAIN, BRIDGE = range(4)
LISTED_GENUS = 3
POOL_CLASSES = 10


class Cells(NamedTuple):
    graphs: list[RibbonGraph]
    weights: RealArray  # 1/|Aut|, or what has the same sums on average


@cache
def listed_cells(genus: int, faces: int) -> Cells:
    graphs = enumerate_graphs(genus, faces)
    return Cells(graphs, np.array([1 / graph.automorphism_count for graph in graphs]))


def pooled_cells(genus: int, count: int, generator: np.random.Generator) -> Cells:
    graphs = [random_graph(genus, generator) for _ in range(count)]
    return Cells(graphs, np.full(count, float(weighted_graph_count(genus)) / count))


def pool_class(graph: RibbonGraph) -> int:
    """Class a graph by its double edges and bridges, which set how much of the cusps it holds."""
    counts = np.bincount(edge_kinds(graph), minlength=4)
    return int(2 * min(counts[DOUBLE] // 2, POOL_CLASSES // 2 - 1) + (counts[BRIDGE] > 0))


@lru_cache(maxsize=8192)
def edge_kinds(graph: RibbonGraph) -> IntArray:
    """Say of each edge how short a cycle it lies on, since short cycles make the cusps."""
    if len(graph.faces) > 1:
        sizes = np.array([len(face) for face in graph.faces])[face_sides(graph)].min(axis=0)
        return np.array([BRIDGE, DOUBLE, TRIANGLE, PLAIN])[np.minimum(sizes, 4) - 1]
    start, end = np.array(graph.edge_ends).T
    adjacency = np.zeros((len(graph.vertices),) * 2)
    np.add.at(adjacency, (start, end), 1)
    adjacency += adjacency.T
    kinds = np.where((adjacency @ adjacency)[start, end] > 0, TRIANGLE, PLAIN)
    kinds[adjacency[start, end] > 1] = DOUBLE
    kinds[~chord_intersections(graph).any(axis=0)] = BRIDGE
    return kinds


@lru_cache(maxsize=65536)
def with_faces_in_order(graph: RibbonGraph, order: tuple[int, ...]) -> RibbonGraph:
    return RibbonGraph(tuple(graph.faces[face] for face in order))
