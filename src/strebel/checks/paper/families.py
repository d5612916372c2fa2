"""The families of surfaces on which checks run. Each is solved once, and cached."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.random_graphs import random_graph
from strebel.graphs.ribbon import TORUS, RibbonGraph

_SERIES_SIZES = 7


class Shape(NamedTuple):
    """A graph with lengths up to scale, as one list of lengths for each lattice size."""

    graph: RibbonGraph
    lattices: Sequence[ArrayLike]


def tori(ratios: list[list[int]], sites: list[int]) -> list[Shape]:
    return [
        Shape(TORUS, [np.array(ratio) * count // (2 * sum(ratio)) for count in sorted(set(sites))])
        for ratio in ratios
    ]


def equal_edges(genus: int, edge: int, word: str | None = None, seed: int = 0) -> list[Shape]:
    graph = random_graph(genus, seed) if word is None else RibbonGraph.from_word(word)
    return [_series(graph, np.ones(graph.edge_count), edge)]


def one_long_edge(word: str, edges: list[int], sites: int) -> list[Shape]:
    """All edges but the last have the same length, and the last takes the rest of L/2."""
    graph = RibbonGraph.from_word(word)
    others = graph.edge_count - 1
    return [Shape(graph, [[edge] * others + [sites // 2 - others * edge]]) for edge in edges]


def random_lattices(genus: int, count: int, sites: int, seed: int) -> list[Shape]:
    """Random graphs with small whole lengths, scaled up to at most `sites` sites."""
    generator = np.random.default_rng([seed, genus])
    longest = 7 if genus == 1 else 3
    shapes: dict[tuple[object, ...], Shape] = {}
    while len(shapes) < count:
        graph = random_graph(genus, generator)
        lengths = generator.integers(1, longest + 1, graph.edge_count)
        lengths //= np.gcd.reduce(lengths)
        shapes[graph, *sorted(lengths)] = _series(graph, lengths, sites // (2 * lengths.sum()))
    return list(shapes.values())


def random_lengths(genus: int, count: int, smallest_ratio: float, seed: int) -> list[Shape]:
    """Log-uniform lengths: on each genus-2 graph in turn, or else on random graphs."""
    generator = np.random.default_rng([seed, genus])
    cells = enumerate_graphs(2) if genus == 2 else []
    graphs = [
        cells[i % len(cells)] if cells else random_graph(genus, generator) for i in range(count)
    ]
    return [Shape(g, [smallest_ratio ** generator.random(g.edge_count)]) for g in graphs]


_KINDS: dict[str, Callable[..., list[Shape]]] = {
    kind.__name__: kind
    for kind in (tori, equal_edges, one_long_edge, random_lattices, random_lengths)
}


def shapes_of(family: Mapping[str, Any]) -> list[Shape]:
    """Return the shapes that a block of the config describes."""
    arguments = dict(family)
    return _KINDS[arguments.pop("kind")](**arguments)


def _series(graph: RibbonGraph, lengths: ArrayLike, largest_multiple: int) -> Shape:
    """Spread the sizes over a factor of four, which is enough to extrapolate in L."""
    multiples = np.rint(np.linspace(largest_multiple / 4, largest_multiple, _SERIES_SIZES))
    return Shape(graph, [k * np.asarray(lengths) for k in np.unique(np.maximum(multiples, 1))])
