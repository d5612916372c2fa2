"""Where each surface is solved, and what lies between there and its true lengths.

When a subgraph is far shorter than the edges that touch it, shrinking it further only lengthens
the annuli round it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from strebel.graphs.homology import symplectic_basis
from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.cusps.adapted_basis import adapted_change, hidden_handles
from strebel.moduli.cusps.annuli import Annuli, annuli
from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled


class Cut(NamedTuple):
    """A neck that parts handles is cut sooner than `depth`, before Ω₁₂ ~ q drowns in rounding."""

    depth: float  # the largest gap that is solved
    narrowest: float = np.inf  # the largest −log|q| that is solved, of such necks together
    narrow: float = np.inf  # the −log|q| from which they need finer nodes and their own basis


class Cusps(NamedTuple):
    """What lies between the cut and each surface of a batch. All is zero if it is not cut."""

    bases: dict[int, IntArray]  # cycles that suit the annuli
    y_growth: RealArray
    narrowing: RealArray  # −log of the factor by which each entry of Ω shrinks
    form_narrowing: RealArray  # and each one-form at the first puncture
    separation_growth: RealArray
    log_z_growth: RealArray  # of log Z + ½ log det Y
    handle_modulus: RealArray  # of the annuli that carry a cycle
    separating_modulus: RealArray
    deep_modulus: RealArray  # the part of that which lies past the full depth
    excess: RealArray  # the sum of what is cut off the logarithms of the subgraphs' sizes
    even_excess: RealArray  # the same, counted once for each cone with an even angle
    face_excess: RealArray  # and once for each face that shrinks whole
    jacobian_growth: RealArray  # of log |∂(moduli)/∂log ℓ|, but for its powers of log ℓ
    torelli_decay: RealArray  # of log |∂Ω/∂(moduli)|
    psi_decay: RealArray
    solved_narrowing: RealArray  # −log|q| of the parting necks, at the cut


def cut_lengths(
    graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray, cut: Cut
) -> tuple[RealArray, Cusps]:
    """Return the log lengths at which to solve each surface, and how to continue from there.

    A connected subgraph is scaled up until its longest edge is exp(−depth) times the shortest
    edge that touches it.
    """
    count, genus, faces = len(graphs), graphs[0].genus, len(graphs[0].faces)
    shapes = (genus, genus), (genus, genus), (genus,), (faces, faces), *[()] * 11
    cusps = Cusps({}, *(np.zeros((count, *shape)) for shape in shapes))
    logs = log_lengths(orders, gaps)
    touched, loops = _clusters(np.array([_edge_ends(graph) for graph in graphs]), orders.copy())
    steps = np.arange(gaps.shape[1])
    # A sum of the gaps between, since differences of huge logarithms would lose the small ones.
    between = (steps[:, None] <= steps) & (steps < touched[..., None])
    own_gaps = np.einsum("nsk,nk->ns", between, gaps)
    may_part = (genus > 1) & ((faces > 1) | ((loops > 0) & (loops % 2 == 0) & (loops < 2 * genus)))
    suspects = (own_gaps > cut.depth) | (may_part & (2 * own_gaps > cut.narrow))
    for row in np.flatnonzero(suspects.any(axis=1)).tolist():
        order, parents = orders[row].tolist(), touched[row].tolist()
        members = [[edge] for edge in order]
        for step, parent in enumerate(parents):
            members[parent] += members[step]
        deep = np.flatnonzero((own_gaps[row] > cut.depth) | (may_part[row] & (own_gaps[row] > 1)))
        around = [annuli(graphs[row], frozenset(members[step])) for step in deep]
        solved = own_gaps[row].copy()
        solved[deep] = _solved_gaps(around, solved[deep], cut)
        _continue(cusps, row, graphs[row], around, own_gaps[row, deep], solved[deep], cut)
        for step in reversed(range(len(parents))):
            logs[row, order[step]] = logs[row, order[parents[step]]] - solved[step]
    return logs, cusps


def log_lengths(orders: IntArray, gaps: RealArray) -> RealArray:
    """Return log ℓ for each edge of each point, with the longest at 0."""
    logs = np.zeros(orders.shape)
    np.put_along_axis(logs, orders[:, :-1], -np.cumsum(gaps[:, ::-1], axis=1)[:, ::-1], axis=1)
    return logs


@compiled
def _clusters(ends: IntArray, orders: IntArray) -> tuple[IntArray, IntArray]:
    """Add the edges from the shortest up. For the component that each joins, return the step at
    which an edge next touches it, and its number of loops."""
    count, edges = orders.shape
    touched, loops = np.zeros((2, count, edges + 1), dtype=np.int64)  # column −1 is a spare
    for row in range(count):
        latest = np.full(2 * edges // 3, -1)  # the step in each vertex's component
        for step in range(edges):
            start, end = ends[row, orders[row, step], 0], ends[row, orders[row, step], 1]
            a, b = latest[start], latest[end]
            touched[row, a] = touched[row, b] = step
            closes = (a == b and a >= 0) or start == end
            loops[row, step] = loops[row, a] + (1 if closes else loops[row, b])
            for vertex in range(len(latest)):
                if latest[vertex] >= 0 and latest[vertex] in (a, b):
                    latest[vertex] = step
            latest[start] = latest[end] = step
    return touched[:, : edges - 1], loops[:, : edges - 1]


@lru_cache(maxsize=8192)
def _edge_ends(graph: RibbonGraph) -> IntArray:
    return np.array(graph.edge_ends)


def _narrowing_rates(around: list[Annuli]) -> RealArray:
    return np.array([sum(parting.rate for parting in annulus.partings) for annulus in around])


def _solved_gaps(around: list[Annuli], gaps: RealArray, cut: Cut) -> RealArray:
    """Cut each gap at the depth. Then cut the narrowest parting necks, all to one −log|q|."""
    gaps, rates = np.minimum(gaps, cut.depth), _narrowing_rates(around)
    narrowings = np.sort(gaps * rates)
    if narrowings.sum() <= cut.narrowest:
        return gaps
    left = cut.narrowest - (np.cumsum(narrowings) - narrowings)
    level = (left / np.arange(len(gaps), 0, -1)).max()
    return np.where(gaps * rates > level, level / np.where(rates, rates, 1), gaps)


def _continue(
    cusps: Cusps,
    row: int,
    graph: RibbonGraph,
    around: list[Annuli],
    gaps: RealArray,
    solved: RealArray,
    cut: Cut,
) -> None:
    """Fill in one row of the cusps."""
    necks: list[tuple[float, tuple[int, ...]]] = []
    for annulus, gap, excess in zip(around, gaps.tolist(), (gaps - solved).tolist(), strict=True):
        if not excess:
            continue
        cusps.separation_growth[row] += np.pi * excess * annulus.separation_rates
        cusps.log_z_growth[row] += excess * annulus.log_z_rate
        cusps.handle_modulus[row] += excess * sum(annulus.handle_rates)
        cusps.separating_modulus[row] += excess * annulus.separating_rate
        cusps.deep_modulus[row] += max(gap - cut.depth, 0) * annulus.separating_rate
        cusps.excess[row] += excess
        cusps.even_excess[row] += excess * annulus.even_cones
        cusps.face_excess[row] += excess * annulus.short_faces
        cusps.jacobian_growth[row] += excess * annulus.jacobian_rate
        cusps.torelli_decay[row] += excess * annulus.torelli_rate
        cusps.psi_decay[row] += excess * annulus.psi_rate
        necks += zip(np.multiply(excess, annulus.handle_rates), annulus.crossings, strict=True)
    cusps.solved_narrowing[row] = solved @ _narrowing_rates(around)
    partings = [
        (e, p) for annulus, e in zip(around, gaps - solved, strict=True) for p in annulus.partings
    ]
    if not (necks or partings):
        return
    moduli, crossings = zip(*sorted(necks, reverse=True), strict=True) if necks else ((), ())
    change = adapted_change(graph.genus, [parting.hidden for _, parting in partings], crossings)
    cusps.bases[row] = change @ symplectic_basis(graph)
    if necks:
        beta = change[graph.genus :] @ np.transpose(crossings)
        cusps.y_growth[row] = beta * moduli @ beta.T
    for excess, parting in partings:
        hidden = hidden_handles(change, parting.hidden)
        cusps.narrowing[row] += excess * parting.rate * (hidden[:, None] != hidden)
        cusps.form_narrowing[row] += excess * parting.rate * hidden
