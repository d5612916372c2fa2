"""Surfaces past the depth cut.

When a subgraph is far shorter than the edges that touch it, shrinking it further only lengthens
the annuli round it. If an annulus crosses k long edges, its cone angle is kπ, and its
modulus grows by 1/(kπ) for each factor e by which the short edges shrink.
"""

from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from strebel.graphs.homology import face_boundaries, symplectic_basis
from strebel.graphs.ribbon import RibbonGraph, permutation_cycles
from strebel.support.arrays import IntArray, RealArray


class Annuli(NamedTuple):
    """Those round one connected subgraph."""

    crossings: list[tuple[int, ...]]  # with the graph's usual cycles, of those that carry a cycle
    handle_rates: list[float]  # of the moduli of those
    separating_rate: float  # of all the others together
    parted: RealArray  # the rate of the annuli between each two punctures
    log_z_rate: float  # of log Z + ½ log det Y
    generic: bool  # each crosses one edge; if not, zeros collide, and every measure falls off


class Cusps(NamedTuple):
    """What lies between the cut and each surface of a batch. All is zero if it is not cut."""

    bases: dict[int, IntArray]  # cycles in which the annuli are α cycles
    y_growth: RealArray
    separation_growth: RealArray
    log_z_growth: RealArray  # of log Z + ½ log det Y
    handle_modulus: RealArray  # of the annuli that carry a cycle
    separating_modulus: RealArray
    excess: RealArray  # the sum of what is cut off the logarithms of the subgraphs' sizes
    colliding_excess: RealArray  # its part where zeros collide
    separating_excess: RealArray  # and where no annulus carries a cycle


def cut_lengths(
    graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray, depth: float
) -> tuple[RealArray, Cusps]:
    """Return the log lengths at which to solve each surface, and how to continue from there.

    A connected subgraph is scaled up until its longest edge is exp(−depth) times the shortest
    edge that touches it.
    """
    count, genus, faces = len(graphs), graphs[0].genus, len(graphs[0].faces)
    growths = np.zeros((count, genus, genus)), np.zeros((count, faces, faces))
    cusps, logs = Cusps({}, *growths, *np.zeros((6, count))), log_lengths(orders, gaps)
    for row in np.flatnonzero(gaps.sum(axis=1) > depth).tolist():
        necks: list[tuple[float, tuple[int, ...]]] = []
        own_logs = [0.0] * orders.shape[1]
        clusters = _clusters(graphs[row], orders[row].tolist(), gaps[row].tolist())
        for edges, next_edge, gap in reversed(clusters):
            own_logs[edges[-1]] = own_logs[next_edge] - min(gap, depth)
            if (excess := gap - depth) > 0:
                around = annuli(graphs[row], frozenset(edges))
                cusps.separation_growth[row] += np.pi * excess * around.parted
                cusps.log_z_growth[row] += excess * around.log_z_rate
                cusps.handle_modulus[row] += excess * sum(around.handle_rates)
                cusps.separating_modulus[row] += excess * around.separating_rate
                cusps.excess[row] += excess
                cusps.colliding_excess[row] += excess * (not around.generic)
                cusps.separating_excess[row] += excess * (not around.crossings)
                necks += zip(
                    np.multiply(excess, around.handle_rates), around.crossings, strict=True
                )
        logs[row] = own_logs
        if necks:
            moduli, crossings = zip(*sorted(necks, reverse=True), strict=True)
            change = _necks_as_alpha_cycles(crossings)
            cusps.bases[row] = change @ symplectic_basis(graphs[row])
            beta = change[genus:] @ np.transpose(crossings)
            cusps.y_growth[row] = beta * moduli @ beta.T
    return logs, cusps


def log_lengths(orders: IntArray, gaps: RealArray) -> RealArray:
    """Return log ℓ for each edge of each point, with the longest at 0."""
    logs = np.zeros(orders.shape)
    np.put_along_axis(logs, orders[:, :-1], -np.cumsum(gaps[:, ::-1], axis=1)[:, ::-1], axis=1)
    return logs


def _clusters(
    graph: RibbonGraph, order: list[int], gaps: list[float]
) -> list[tuple[list[int], int, float]]:
    """Add the edges from the shortest up. List each component, the edge that next touches it, and
    the gap between that and its last edge."""
    found = []
    at_vertex: dict[int, tuple[int, list[int]]] = {}  # when its component last grew, and its edges
    for step, edge in enumerate(order):
        touched = dict(at_vertex[v] for v in graph.edge_ends[edge] if v in at_vertex)
        found += [(edges, edge, sum(gaps[since:step])) for since, edges in touched.items()]
        joined = step, [*chain.from_iterable(touched.values()), edge]
        at_vertex.update((v, joined) for member in joined[1] for v in graph.edge_ends[member])
    return found


@lru_cache(maxsize=16384)
def annuli(graph: RibbonGraph, component: frozenset[int]) -> Annuli:
    short = np.array([edge in component for edge in graph.segment_edges])
    segments, partner = np.arange(len(short)), np.array(graph.partner)
    signed = np.eye(graph.edge_count, dtype=np.int64)[list(graph.segment_edges)]
    signed *= np.sign(partner - segments)[:, None]
    # The walk follows short edges, and steps across the ends of long ones.
    walk = np.array(graph.following)[np.where(short, segments, partner)]
    rims = [rim for rim in map(np.array, permutation_cycles(walk.tolist())) if short[rim].any()]
    cones = np.array([np.count_nonzero(~short[rim]) for rim in rims])
    cores = np.array([signed[rim[short[rim]]].sum(axis=0) for rim in rims])[cones > 0]
    generic, cones = bool((cones == 1).all()), cones[cones > 0]
    vertices = len({vertex for edge in component for vertex in graph.edge_ends[edge]})
    log_z_rate = 5 / 72 * vertices + (1 / (6 * cones) - cones / 24).sum()
    rates = (vertices <= len(component)) / (np.pi * cones)  # round a tree lies a disk, not a neck
    crossings = cores @ symplectic_basis(graph).T
    handles, parted = crossings.any(axis=1), np.zeros((len(graph.faces),) * 2)
    if len(graph.faces) > 1:
        # A separating core is the boundary of the faces on one side of it.
        sides = np.linalg.lstsq(face_boundaries(graph).T, cores.T)[0]
        parted = np.abs(np.rint(sides[:, None] - sides)) @ (rates * ~handles)
    carried = list(map(tuple, crossings[handles].tolist())), rates[handles].tolist()
    return Annuli(*carried, rates[~handles].sum(), parted, log_z_rate, generic)


@lru_cache(maxsize=4096)
def _necks_as_alpha_cycles(crossings: tuple[tuple[int, ...], ...]) -> IntArray:
    """Return a symplectic change of basis after which no α crosses a neck, by Euclid's algorithm.

    The first neck is then α₁, the second a sum of α₁ and α₂, and so on, which keeps Im Ω graded.
    """
    genus, used = len(crossings[0]) // 2, 0
    change = np.eye(2 * genus, dtype=np.int64)
    alpha, beta = change[:genus], change[genus:]
    for neck in map(np.array, crossings):
        for i in range(used, genus):
            while alpha[i] @ neck:
                beta[i] -= (beta[i] @ neck) // (alpha[i] @ neck) * alpha[i]
                alpha[i], beta[i] = beta[i].copy(), -alpha[i]
        for i in range(used + 1, genus):
            while beta[i] @ neck:
                multiple = (beta[used] @ neck) // (beta[i] @ neck)
                beta[used] -= multiple * beta[i]
                alpha[i] += multiple * alpha[used]
                alpha[[used, i]], beta[[used, i]] = alpha[[i, used]], beta[[i, used]]
        used += bool(used < genus and beta[used] @ neck)
    return change
