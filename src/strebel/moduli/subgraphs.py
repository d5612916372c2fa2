"""Features of the subgraph of short edges, as it grows by one edge at a time in many graphs."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from strebel.arrays import IntArray, RealArray
from strebel.graphs.homology import chord_intersections
from strebel.graphs.ribbon import RibbonGraph

DOUBLE, TRIANGLE, PLAIN, BRIDGE = range(4)
_MANY = 5  # counts from here on share a feature


@lru_cache(maxsize=4096)
def edge_kinds(graph: RibbonGraph) -> IntArray:
    """Say of each edge how short a cycle it lies on, since short cycles make the cusps."""
    start, end = np.array(graph.edge_ends).T
    adjacency = np.zeros((len(graph.vertices),) * 2)
    np.add.at(adjacency, (start, end), 1)
    adjacency += adjacency.T
    tests = [
        ~chord_intersections(graph).any(axis=0),
        adjacency[start, end] > 1,
        (adjacency @ adjacency)[start, end] > 0,
    ]
    return np.select(tests, [BRIDGE, DOUBLE, TRIANGLE], PLAIN)


class ShortEdges:
    """One growing subgraph in each of many graphs."""

    def __init__(self, graphs: Sequence[RibbonGraph]) -> None:
        self._ends = np.array([graph.edge_ends for graph in graphs]).transpose(2, 0, 1)
        self._kinds = np.array([edge_kinds(graph) for graph in graphs])
        count, self.edge_count = self._kinds.shape
        self._rows = np.arange(count)
        self.size = 0
        self.taken = np.zeros(self._kinds.shape, dtype=bool)
        # For each vertex: a name for its component, and that component's edges and loops.
        self._component = np.tile(np.arange(len(graphs[0].vertices)), (count, 1))
        self._edges, self._loops = np.zeros((2, *self._component.shape), dtype=np.int64)
        self.total_loops, self._pieces, self._doubles = np.zeros((3, count), dtype=np.int64)

    def edge_features(self) -> IntArray:
        """Describe each edge as the next to join: shape (tables, graphs, edges)."""
        closes, edges, loops, touched = self._joined()
        return _tables(
            self.edge_count,
            (self.size, 2 * self._kinds + closes, touched),
            (edges, np.minimum(loops, _MANY), 2 * touched + closes),
            (self.size, np.minimum(edges, _MANY), closes),
        )

    def gap_features(self, previous_gap: RealArray) -> IntArray:
        """Describe the subgraph, for the gap that parts it from the rest: (tables, graphs)."""
        loops, doubles = np.minimum(self.total_loops, _MANY), np.minimum(self._doubles, 2)
        return _tables(
            self.edge_count,
            (self.size, np.digitize(previous_gap, [0.1, 0.4, 1.5]), 0),
            (self.size, loops, doubles),
            (self.size, loops, np.minimum(self._pieces, _MANY)),
        )

    def add(self, edge: IntArray) -> None:
        closes, edges, loops, touched = (array[self._rows, edge] for array in self._joined())
        names = self._component[self._rows, self._ends[:, self._rows, edge]]
        merged = (self._component == names[..., None]).any(axis=0)
        self._component = np.where(merged, names[0][:, None], self._component)
        self._edges = np.where(merged, edges[:, None], self._edges)
        self._loops = np.where(merged, loops[:, None], self._loops)
        self.total_loops += closes
        self._doubles += closes * (self._kinds[self._rows, edge] == DOUBLE)
        self._pieces += 1 - touched + closes
        self.taken[self._rows, edge] = True
        self.size += 1

    def _joined(self) -> tuple[IntArray, IntArray, IntArray, IntArray]:
        """For each edge: would it close a cycle, its component's edges and loops, ends in use."""
        names, edges, loops = (
            array[self._rows[:, None], self._ends]
            for array in (self._component, self._edges, self._loops)
        )
        closes = (names[0] == names[1]).astype(np.int64)
        return (
            closes,
            edges[0] + np.where(closes, 0, edges[1]) + 1,
            loops[0] + np.where(closes, 1, loops[1]),
            (edges > 0).sum(axis=0),
        )


def feature_count(edge_count: int) -> int:
    return int(np.prod(_table_shape(edge_count)))


def _table_shape(edge_count: int) -> tuple[int, ...]:
    return 3, edge_count + 1, 8, _MANY + 1


def _tables(edge_count: int, *keys: tuple[IntArray | int, ...]) -> IntArray:
    """Give each table's keys their own range of numbers."""
    shape = _table_shape(edge_count)
    return np.array(
        [
            np.ravel_multi_index(np.broadcast_arrays(table, *key), shape, mode="clip")
            for table, key in enumerate(keys)
        ]
    )
