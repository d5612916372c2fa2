"""The graph of a punctured sphere, by Newton's method in the lengths, flipping edges at walls."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import minimum_spanning_tree

from strebel.graphs.enumeration import first_graph
from strebel.graphs.homology import edge_components, face_incidence, is_tree
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.disks import Disks, glue
from strebel.surfaces.spectral.charged_surface import SpectralSurface, solve_spectral
from strebel.surfaces.spectral.nodes import Nodes, Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods, sphere_logarithms

_GOAL = 2e-13
_ROUGH = 1e-4  # the tolerance of the Jacobian's solves
_STRIDE = 0.5  # the most by which a step may move any logarithm of a perimeter or a separation
_STARTS = 8


class _State(NamedTuple):
    disks: Disks
    residuals: RealArray
    miss: float


@dataclass(frozen=True)
class _Target:
    """The logarithms of the perimeters, and of n − 3 cross ratios."""

    perimeters: RealArray
    corners: IntArray  # rows k, l, a, b, of (z_k − z_a)(z_l − z_b)/((z_k − z_b)(z_l − z_a))
    logarithms: ComplexArray

    def residuals(self, nodes: Nodes) -> tuple[RealArray, RealArray]:
        """Also return the separations, whose change says how long a step may be."""
        periods, disks = solve_periods(nodes), nodes.disks
        ratios = _cross_ratios(sphere_logarithms(nodes, periods), self.corners) - self.logarithms
        sizes = np.log(face_incidence(disks.graph) @ disks.lengths / self.perimeters)
        residuals = np.concatenate([sizes, ratios.real, np.angle(np.exp(1j * ratios.imag))])
        separations = periods.log_separations
        return residuals, _cross_ratios(separations, _all_corners(len(separations)))

    def state(self, disks: Disks, tolerance: float) -> _State:
        residuals = self.residuals(place_nodes(disks, Resolution.for_periods(tolerance)))[0]
        return _State(disks, residuals, float(np.linalg.norm(residuals)))


def find_sphere(punctures: ComplexArray, perimeters: RealArray) -> tuple[SpectralSurface, float]:
    """Return the sphere, and its largest miss in a logarithm of a perimeter or a cross ratio."""
    target, best = _Target(perimeters / perimeters.max(), *_channels(punctures)), None
    for seed in range(_STARTS):
        # A generic start keeps the path off the walls, and clear of collisions.
        generator, graph = np.random.default_rng(seed), first_graph(0, len(punctures))
        for edge in generator.integers(graph.edge_count, size=10 * graph.edge_count).tolist():
            if len(set(graph.edge_ends[edge])) == 2:
                flipped = graph.flipped(edge)
                if min(map(len, flipped.faces)) >= min(map(len, graph.faces)):
                    graph = flipped
        start = glue(graph, generator.uniform(0.2, 0.4, graph.edge_count))
        found = _descend(target, target.state(start, _ROUGH))
        if best is None or found.miss < best.miss:
            best = found
        if best.miss < 1e-8:
            break
    assert best is not None
    if best.miss > 1e-4:
        raise ValueError("no graph was found for these punctures and perimeters")
    disks = replace(best.disks, lengths=best.disks.lengths * perimeters.max())
    return solve_spectral(disks, 1e-12), float(np.abs(best.residuals).max())


def _descend(target: _Target, state: _State, *, on_wall: bool = False) -> _State:
    tried, slow = set(), 0
    for _ in range(12 if on_wall else 60 + round(12 * state.miss)):
        if state.miss < _GOAL or slow > 8:
            break
        short = _vanishing_edges(state) if not on_wall and state.miss < 1e-2 else ()
        if short and (key := (state.disks.graph, short)) not in tried:
            # Toward a wall Newton's method crawls, so see whether the target lies on it.
            tried.add(key)
            lengths = state.disks.lengths.copy()
            lengths[list(short)] = 0
            wall = target.state(glue(state.disks.graph, lengths), 1e-9)
            if (wall := _descend(target, wall, on_wall=True)).miss < 20 * _GOAL:
                return wall
        following = _step(target, state, on_wall)
        if following is None:
            break
        stalled = state.miss - following.miss < 0.02 * min(state.miss, 1)
        if on_wall and following.miss > state.miss / 2:
            return following
        state, slow = following, slow + 1 if stalled else 0
    return state


def _step(target: _Target, state: _State, on_wall: bool) -> _State | None:
    disks, tolerance = state.disks, float(np.clip(1e-5 * state.miss, 1e-14, _ROUGH))
    nodes = place_nodes(disks, Resolution.for_periods(_ROUGH))
    here, columns, motions = target.residuals(nodes), [], []
    # The nodes ride on their edges, so the differences are smooth. Tiny edges need long ones.
    shifts = np.clip(1e-7 * disks.lengths.max() / disks.lengths, 1e-6, 0.03)
    for edge, shift in enumerate(shifts):
        lengths = disks.lengths.copy()
        lengths[edge] *= 1 + shift
        there = target.residuals(replace(nodes, disks=replace(disks, lengths=lengths)))
        columns.append(np.angle(np.exp(1j * (there[0] - here[0]))) / shift)
        motions.append((there[1] - here[1]) / shift)
    sizes = np.linalg.norm(columns, axis=1)
    # Each part has its own stride. Or the perimeters would settle only as a long neck is completed,
    # and till then their miss would outweigh the short edges that they decide.
    step, faces = np.zeros(len(sizes)), len(disks.graph.faces)
    for rows in np.arange(len(state.residuals)) < faces, np.arange(len(state.residuals)) >= faces:
        jacobian = np.transpose(columns) / sizes
        direction = np.linalg.lstsq(jacobian, -state.residuals * rows)[0] / sizes
        moved = np.abs(np.append(direction @ np.array(motions), state.residuals * rows)).max()
        step += direction * _STRIDE / max(moved, _STRIDE)
    for fraction in 0.5 ** np.arange(9):
        ahead = _across_walls(disks, disks.lengths * (1 + fraction * step), on_wall)
        if ahead and (trial := target.state(ahead, tolerance)).miss < state.miss:
            return trial
    return None


def _across_walls(disks: Disks, lengths: RealArray, on_wall: bool) -> Disks | None:
    """Flip each edge whose length has turned negative, unless they hold a cycle."""
    graph, negative = disks.graph, np.flatnonzero(lengths <= 0).tolist()
    if negative and (on_wall or not _is_forest(disks, negative)):
        return None
    for edge in negative:
        graph = graph.flipped(edge)
    return glue(graph, np.maximum(np.abs(lengths), 1e-6 * disks.lengths))


def _vanishing_edges(state: _State) -> tuple[int, ...]:
    """Return the edges that are so short, beside their faces, that they may be tending to zero."""
    disks = state.disks
    angles = disks.segment_angles[np.array(disks.graph.edge_segments)].max(axis=1)
    short: list[int] = []
    for edge in np.argsort(angles).tolist():
        if angles[edge] < 30 * state.miss and _is_forest(disks, [*short, edge]):
            short.append(edge)
    return tuple(sorted(short))


def _is_forest(disks: Disks, edges: list[int]) -> bool:
    return all(is_tree(disks.graph, part) for part in edge_components(disks.graph, edges))


def _channels(punctures: ComplexArray) -> tuple[IntArray, ComplexArray]:
    """Send one puncture to ∞, join the rest by their shortest tree, and compare adjacent branches.

    These ratios keep their digits however the punctures cluster.
    """
    far, rest = int(np.abs(punctures).argmax()), list(range(len(punctures)))
    rest.remove(far)
    logs = np.zeros((len(punctures),) * 2, dtype=complex)
    for i, j in np.argwhere(~np.eye(len(punctures), dtype=bool)):
        if np.isfinite(punctures[[i, j]]).all():
            logs[i, j] = np.log(punctures[i] - punctures[j])
    distances = (logs - logs[far] - logs[:, [far]]).real[np.ix_(rest, rest)]
    tree = minimum_spanning_tree(np.triu(distances - distances.min() + 1, 1)).toarray()
    corners = [
        (rest[k], far, rest[a], rest[b])
        for k, row in enumerate(tree + tree.T)
        for a, b in pairwise(np.flatnonzero(row))
    ]
    table = np.array(corners, dtype=np.int64).reshape(-1, 4).T
    return table, _cross_ratios(logs, table)


def _cross_ratios(logs: NDArray, corners: IntArray) -> NDArray:
    first, second, a, b = corners
    return logs[first, a] - logs[first, b] - logs[second, a] + logs[second, b]


@cache
def _all_corners(count: int) -> IntArray:
    sets = np.array(list(combinations(range(count), 4)), dtype=np.int64).reshape(-1, 4)
    return np.vstack([sets, sets[:, [0, 2, 1, 3]]]).T
