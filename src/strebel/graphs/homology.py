"""Homology of a one-face graph, in terms of its chords.

The chord of an edge runs through the disk from the edge's first segment to its second, and is a
closed curve on the surface. A cycle is a row of integers, one for each chord.
"""

from functools import lru_cache

import numpy as np

from strebel.arrays import IntArray
from strebel.graphs.ribbon import RibbonGraph


@lru_cache(maxsize=4096)
def chord_intersections(graph: RibbonGraph) -> IntArray:
    """Return the intersection numbers of the chords.

    Row e is also chord e pushed onto the graph, as a signed sum of edges.
    """
    first, second = np.array(graph.edge_segments).T

    def spanned(segments: IntArray) -> IntArray:
        return ((first[:, None] < segments) & (segments < second[:, None])).astype(np.int64)

    intersections = spanned(first) - spanned(second)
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
    cycles = np.eye(len(graph.word) // 2, dtype=np.int64)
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


def contract(graph: RibbonGraph, edges: list[int]) -> tuple[RibbonGraph, IntArray]:
    """Shrink edges to points; return the new graph and the old symplectic basis on it."""
    labels = [graph.labels[edge] for edge in edges]
    word = [label for label in graph.word if label not in labels]
    contracted = RibbonGraph.from_word(word) if word else None
    if contracted is None or contracted.genus < graph.genus:
        names = ", ".join(map(str, labels))
        raise ValueError(f"the zero lengths of edges {names} pinch a cycle of the surface")
    # The surviving chords still generate the homology; write the old basis in terms of theirs.
    old_classes = np.delete(chord_classes(graph, symplectic_basis(graph)), edges, axis=0)
    own_basis = symplectic_basis(contracted)
    change = np.rint(np.linalg.inv(own_basis @ old_classes)).astype(np.int64)
    return contracted, change @ own_basis
