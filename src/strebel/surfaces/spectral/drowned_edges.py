"""∂Ω/∂ℓ on edges so short that their charges drown in rounding.

A tree of edges of size t, which would contract to a vertex of valence v, has the size
x = t^(2/v) in a holomorphic coordinate. ℓ ∂Ω/∂ℓ on it is a series in x², x³, … and t, with
logarithms where two powers meet. A few solves at resolvable sizes fix the leading terms.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from strebel.graphs.homology import edge_components, is_tree
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.disks import Disks

_RESOLVED = 1e-4 * np.array([1, 2.5, 6, 15])  # values of x
_DROWNED = 1e-5

Slopes = tuple[ComplexArray, RealArray]  # ∂Ω/∂log ℓ, and the error of each edge's matrix


def noise_in(slopes: ComplexArray, noise: float) -> RealArray:
    """The slopes are quadratic in the charges, which have an absolute error."""
    return noise * (2 * np.sqrt(np.abs(slopes).max(axis=(1, 2), initial=0)) + noise)


def continued_slopes(disks: Disks, solved: Callable[[Disks], Slopes]) -> Slopes:
    slopes, errors = solved(disks)
    for edges, valence, size in _drowned_trees(disks):
        found = []
        for x in _RESOLVED:
            lengths = disks.scaled_lengths.copy()
            lengths[edges] *= (x / size) ** (valence / 2)
            found.append(continued_slopes(replace(disks, lengths=lengths), solved))
        weights = np.linalg.solve(_series(_RESOLVED, valence), _series(size, valence))
        slopes[edges] = np.tensordot(weights, [slope[edges] for slope, _ in found], 1)
        errors[edges] = np.sqrt(weights**2 @ np.square([error[edges] for _, error in found]))
    return slopes, errors


def _series(size: float | RealArray, valence: int) -> RealArray:
    x, power = size / _RESOLVED[0], min(valence / 2, 5)
    last = x**power * (np.log(x) if power in (2, 3, 4) else 1)
    return np.array([x**2, x**3, x**4, last])


def _drowned_trees(disks: Disks) -> Iterator[tuple[list[int], int, float]]:
    """Yield the largest such trees, each with its valence and its x."""
    graph, lengths = disks.graph, disks.scaled_lengths
    order, done = np.argsort(lengths).tolist(), set[int]()
    for count in reversed(range(1, len(order))):
        for edges in edge_components(graph, order[:count]):
            if done.intersection(edges) or not is_tree(graph, edges):
                continue
            vertices = {vertex for edge in edges for vertex in graph.edge_ends[edge]}
            touching = {graph.segment_edges[c] for v in vertices for c in graph.vertices[v]}
            valence = int(disks.valences[list(vertices)].sum()) - 2 * len(edges)
            ratio = lengths[edges].max() / lengths[list(touching.difference(edges))].min()
            if (size := ratio ** (2 / valence)) < _DROWNED:
                done.update(edges)
                yield edges, valence, size
