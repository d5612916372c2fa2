"""Features of the subgraph of short edges, as it grows by one edge at a time in many graphs."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.charts.cells.listing import DOUBLE, edge_kinds
from strebel.support.arrays import BoolArray, IntArray, RealArray
from strebel.support.compiling import compiled

_MANY = 5  # counts from here on share a feature
GAP_BINS = 0.1, 0.4, 1.5
_EVENNESS_BINS = 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.87
_DEPTH_BINS = 1e-9, 0.5, 1, 2, 3, 5, 8


class ShortEdges:
    """One growing subgraph in each of many graphs."""

    def __init__(self, graphs: Sequence[RibbonGraph]) -> None:
        tables = np.array([_ends_and_kinds(graph) for graph in graphs]).transpose(1, 0, 2)
        self._ends, self._kinds = tables[:2].copy(), tables[2].copy()
        count, self.edge_count = self._kinds.shape
        self._rows = np.arange(count)
        self.size = 0
        self.taken = np.zeros(self._kinds.shape, dtype=bool)
        # For each vertex: a name for its component, and that component's edges and loops.
        self._component = np.tile(np.arange(len(graphs[0].vertices)), (count, 1))
        self._edges, self._loops = np.zeros((2, *self._component.shape), dtype=np.int64)
        self.total_loops, self._pieces, self._doubles = np.zeros((3, count), dtype=np.int64)
        self.gap_bin, self._last_closed = np.zeros((2, count), dtype=np.int64)
        self._total = np.zeros(count)  # the sum of the lengths, over the latest
        self._shortest: RealArray = np.zeros(self._component.shape)  # log(latest/shortest)
        self._walks = np.array([_walks(graph) for graph in graphs])
        self.bounds_necks = np.zeros(count, dtype=bool)
        self._look_ahead()

    @property
    def surplus(self) -> IntArray:
        """The edges past two for each loop."""
        return self.size - 2 * self.total_loops

    def edge_features(self) -> IntArray:
        """Describe each edge as the next to join: shape (tables, graphs, edges)."""
        closes, edges, loops, touched = self._joined
        return _tables(
            self.edge_count,
            (self.size, 2 * self._kinds + closes, touched),
            (edges, np.minimum(loops, _MANY), 2 * touched + closes),
            (self.size, np.minimum(edges, _MANY), closes),
            (self.gap_bin[:, None], 2 * self._kinds + closes, 2 * touched + closes),
            (self._recency(), np.minimum(edges, 7), closes),
        )

    def gap_features(self) -> IntArray:
        """Describe the subgraph, for the gap that parts it from the rest: (tables, graphs)."""
        loops, doubles = np.minimum(self.total_loops, _MANY), np.minimum(self._doubles, 2)
        return _tables(
            self.edge_count,
            (self.size, self.gap_bin, 0),
            (self.size, loops, doubles),
            (self.size, loops, np.minimum(self._pieces, _MANY)),
            (self.size // 2, np.digitize(self._total / self.size, _EVENNESS_BINS), 0),
            (np.clip(self.surplus, 0, None), np.minimum(self.total_loops, 2), self._last_closed),
        )

    def widen(self, gap: RealArray) -> None:
        """Record the gap between the subgraph and the next edge."""
        self.gap_bin = np.digitize(gap, GAP_BINS)
        self._total *= np.exp(-gap)
        self._shortest += gap[:, None] * (self._edges > 0)

    def _recency(self) -> IntArray:
        """Say for each edge how much shorter the shortest edge at its ends is."""
        ends = self._shortest.take(self._ends + self._shortest.shape[1] * self._rows[:, None])
        return np.digitize(ends.sum(axis=0), _DEPTH_BINS)

    def add(self, edge: IntArray) -> None:
        ends = self._ends[:, self._rows, edge]
        closes, edges, loops, touched = self._joined[:, self._rows, edge]
        names = self._component[self._rows, ends]
        merged = (self._component == names[..., None]).any(axis=0)
        self._component = np.where(merged, names[0][:, None], self._component)
        self._edges = np.where(merged, edges[:, None], self._edges)
        self._loops = np.where(merged, loops[:, None], self._loops)
        self.total_loops += closes
        self._last_closed = closes
        self._total += 1
        self._doubles += closes * (self._kinds[self._rows, edge] == DOUBLE)
        self._pieces += 1 - touched + closes
        self.taken[self._rows, edge] = True
        self.size += 1
        self.bounds_necks = self.closes_neck[self._rows, edge]
        self._look_ahead()

    def _look_ahead(self) -> None:
        """Say what each edge would do next, and whether the gap above would then be a cusp's necks.

        It is if no surplus is left, or if one long edge alone leaves each rim, as round a pair of
        pants. With just one long edge in all, that only puts the puncture on a neck.
        """
        self._joined = _joined(self._ends, self._component, self._edges, self._loops)
        necks = self.surplus[:, None] + 1 <= 2 * self._joined[0]
        if self.size + 2 < self.edge_count:
            necks |= _one_edge_to_each_rim(self._walks, self.taken)
        self.closes_neck: BoolArray = necks & ~self.taken


@compiled
def _joined(ends: IntArray, component: IntArray, edges: IntArray, loops: IntArray) -> IntArray:
    """For each edge: would it close a cycle, its component's edges and loops, ends in use."""
    found = np.empty((4, ends.shape[1], ends.shape[2]), np.int64)
    for row in range(ends.shape[1]):
        for edge in range(ends.shape[2]):
            a, b = ends[0, row, edge], ends[1, row, edge]
            closes = component[row, a] == component[row, b]
            found[0, row, edge] = closes
            found[1, row, edge] = edges[row, a] + (0 if closes else edges[row, b]) + 1
            found[2, row, edge] = loops[row, a] + (1 if closes else loops[row, b])
            found[3, row, edge] = min(edges[row, a], 1) + min(edges[row, b], 1)
    return found


@compiled
def _one_edge_to_each_rim(walks: IntArray, taken: BoolArray) -> BoolArray:
    """With each edge added in turn: does every walk round the subgraph end where it began?"""
    found = ~taken
    for row in range(len(taken)):
        edges, onward, across = walks[row, 0], walks[row, 1], walks[row, 2]
        short = taken[row].copy()
        for added in np.flatnonzero(found[row]):
            short[added] = True
            for start in range(len(edges)):
                segment = across[start]
                if short[edges[start]] or not short[edges[segment]]:
                    continue
                while short[edges[segment]]:
                    segment = onward[segment]
                if segment != start:
                    found[row, added] = False
                    break
            short[added] = False
    return found


@lru_cache(maxsize=8192)
def _walks(graph: RibbonGraph) -> IntArray:
    """Each segment's edge, and the next segment of a walk that follows that edge or crosses it."""
    onward = np.array(graph.following)
    return np.array([graph.segment_edges, onward, onward[list(graph.partner)]])


@lru_cache(maxsize=8192)
def _ends_and_kinds(graph: RibbonGraph) -> IntArray:
    return np.vstack([np.transpose(graph.edge_ends), edge_kinds(graph)])


def feature_count(edge_count: int) -> int:
    return int(np.prod(_table_shape(edge_count)))


def _table_shape(edge_count: int) -> tuple[int, ...]:
    return 5, edge_count + 1, 8, _MANY + 1


def _tables(edge_count: int, *keys: tuple[IntArray | int, ...]) -> IntArray:
    """Give each table's keys their own range of numbers."""
    _, sizes, rows, columns = _table_shape(edge_count)
    return np.array(
        [
            ((table * sizes + np.minimum(a, sizes - 1)) * rows + np.minimum(b, rows - 1)) * columns
            + np.minimum(c, columns - 1)
            for table, (a, b, c) in enumerate(keys)
        ]
    )
