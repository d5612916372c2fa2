"""Steps in the lengths of a one-face graph, which may cross into the next cell."""

import numpy as np

from strebel.graphs.homology import chord_intersections, edge_components, is_tree, symplectic_basis
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import IntArray, RealArray
from strebel.surfaces.disks import Disks


def natural_scales(disks: Disks) -> RealArray:
    """Return the length over which each edge changes the surface by about one.

    A short tree is only near a wall, so that is the length at which the edge first joins a cycle.
    """
    graph, scales = disks.graph, np.zeros(len(disks.lengths))
    parts, closed = np.arange(len(graph.vertices)), np.zeros(len(graph.vertices), dtype=bool)
    starts = np.array(graph.edge_ends)[:, 0]
    for edge in np.argsort(disks.lengths).tolist():
        one, other = parts[list(graph.edge_ends[edge])]
        closed[one] |= closed[other] or one == other
        parts[parts == other] = one
        waiting = (scales == 0) & (parts[starts] == one) & (disks.lengths <= disks.lengths[edge])
        scales[waiting] = closed[one] * disks.lengths[edge]
    return scales


def stepped(disks: Disks, step: RealArray) -> Disks:
    """Flip each edge whose length turns negative, and keep the cycles.

    The step is shortened while those edges touch, or would close a cycle.
    """
    graph, cycles = disks.graph, disks.cycles
    while True:
        lengths = disks.lengths + step
        negative = np.flatnonzero(lengths < 0).tolist()
        if all(
            len(part) == 1 and is_tree(graph, part) for part in edge_components(graph, negative)
        ):
            break
        step = 0.7 * step
    for edge in negative:
        graph, cycles = _flipped(graph, cycles, edge)
    lengths = np.maximum(np.abs(lengths), 1e-6 * disks.lengths)
    return Disks(graph, lengths / lengths.max(), cycles)


def _flipped(graph: RibbonGraph, cycles: IntArray, edge: int) -> tuple[RibbonGraph, IntArray]:
    """A cycle runs along each other edge as before, though the word may start elsewhere."""
    new = graph.flipped(edge)
    before, after = ([e for e in ribbon.segment_edges if e != edge] for ribbon in (graph, new))
    turn = next(k for k in range(len(before)) if before[k:] + before[:k] == after)
    signs = (-1) ** np.bincount(np.array(before[:turn], dtype=int), minlength=graph.edge_count)
    signs[edge] = 0
    basis = symplectic_basis(new)
    known, wanted = (
        basis @ chord_intersections(new) * signs**2,
        cycles @ chord_intersections(graph) * signs,
    )
    return new, np.rint(np.linalg.lstsq(known.T, wanted.T)[0].T).astype(np.int64) @ basis
