"""Curves for a ribbon graph. Edges leave each vertex in their true order, so handles cross."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.optimize import minimize

from strebel.drawing.glued_disk import bezier
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import ComplexArray, RealArray

# The points along a quartic Bézier curve, as weights of its five controls.
_SAMPLES = np.array([bezier(*unit)[::4] for unit in np.eye(5)])
_STIFFNESS, _REPULSION, _CORE = 6.0, 0.04, 0.03


def edge_curves(graph: RibbonGraph) -> list[ComplexArray]:
    """Move and turn the vertices until the edges bend little and keep clear of each other."""
    count, edges, ends = len(graph.vertices), graph.edge_count, np.array(graph.edge_ends)
    fan = np.zeros(2 * edges)
    for corners in graph.vertices:
        fan[list(corners)] = 2 * np.pi * np.arange(len(corners)) / len(corners)
    fan = fan[np.array(graph.edge_segments)]

    def controls(x: RealArray) -> ComplexArray:
        """x holds the places of the vertices and of the edges' middles, then the turns."""
        places, middles = np.split(x[:-count].view(complex), [count])
        start, end = places[ends].T
        out, back = 0.7 * np.exp(1j * (x[-count:][ends] + fan)).T
        return np.column_stack([start, start + out, middles, end + back, end])

    def energy(x: RealArray) -> tuple[float, RealArray]:
        polygon = controls(x)
        value, on_points = _energy(polygon @ _SAMPLES)
        pull = on_points @ _SAMPLES.T
        on_places, on_turns = np.zeros(count, dtype=complex), np.zeros(count)
        np.add.at(on_places, ends, pull[:, [0, 4]] + pull[:, [1, 3]])
        arms = polygon[:, [1, 3]] - polygon[:, [0, 4]]
        np.add.at(on_turns, ends, (arms.conj() * pull[:, [1, 3]]).imag)
        return value, np.append(np.append(on_places, pull[:, 2]).view(float), on_turns)

    starts = [*_random_starts(graph), *(_planar_starts(graph, fan) if graph.genus == 0 else ())]
    fits = [
        minimize(energy, x, jac=True, method="L-BFGS-B", options={"maxiter": 200}) for x in starts
    ]
    drawings = [
        [bezier(*polygon) for polygon in controls(fit.x)]
        for fit in sorted(fits, key=lambda fit: fit.fun)
    ]
    return min(drawings, key=crossings) if graph.genus == 0 else drawings[0]


def crossings(curves: list[ComplexArray]) -> int:
    """Count the places where the curves cross, away from their ends."""
    inner = np.array(curves)[:, 1:-1:2]
    starts, steps = inner[:, :-1].ravel(), np.diff(inner).ravel()
    before, after = ((steps.conj() * (z[:, None] - starts)).imag for z in (starts, starts + steps))
    straddles = before * after < -1e-20
    return int((straddles & straddles.T).sum()) // 2


def _random_starts(graph: RibbonGraph) -> Iterator[RealArray]:
    count, edges, ends = len(graph.vertices), graph.edge_count, np.array(graph.edge_ends)
    layout = nx.kamada_kawai_layout(nx.Graph(graph.to_networkx()), scale=np.sqrt(count))
    generator = np.random.default_rng(0)
    for _ in range(max(1, 240 // (edges + 15))):
        places = np.array([layout[v] for v in range(count)]) + generator.normal(0, 0.5, (count, 2))
        middles = places[ends].mean(axis=1) + generator.normal(size=(edges, 2))
        yield np.concatenate([places.ravel(), middles.ravel(), generator.uniform(0, 7, count)])


def _planar_starts(graph: RibbonGraph, fan: RealArray) -> Iterator[RealArray]:
    """Tutte's drawing: one face lies round a circle, and all else at the mean of its neighbours."""
    count, edges, ends = len(graph.vertices), graph.edge_count, np.array(graph.edge_ends)
    rims = np.column_stack([graph.corner_vertices, np.add(count, graph.segment_edges)])
    faces, links = np.array(graph.segment_faces), np.zeros((count + edges + len(graph.faces),) * 2)
    links[ends, count + np.arange(edges)[:, None]] = 1
    links[rims, count + edges + faces[:, None]] = 1
    laplacian = np.diag((links + links.T).sum(axis=1)) - links - links.T
    for outer in np.argsort(-np.bincount(faces), kind="stable")[:4]:
        rim = rims[faces == outer].ravel()
        system, pinned = laplacian.copy(), np.zeros(len(links), dtype=complex)
        system[rim] = np.eye(len(links))[rim]
        pinned[rim] = np.sqrt(count) * np.exp(2j * np.pi * np.arange(len(rim)) / len(rim))
        points = np.linalg.solve(system, pinned)[: count + edges]
        # What hangs on a bridge falls onto one point, where no edge would have a direction.
        points += np.random.default_rng(0).normal(0, 0.05, 2 * len(points)).view(complex)
        for z in points, points.conj():
            turns = np.zeros(count, dtype=complex)
            np.add.at(turns, ends, np.exp(1j * (np.angle(z[count:, None] - z[ends]) - fan)))
            yield np.append(z.view(float), np.angle(turns))


def _energy(curves: ComplexArray) -> tuple[float, ComplexArray]:
    """Return stretching + bending + crowding, and its gradient ∂/∂x + i∂/∂y at each point."""
    steps = np.diff(curves)
    lengths = np.abs(steps).sum(axis=1, keepdims=True)
    turns = np.angle(steps[:, 1:] / steps[:, :-1])
    on_steps = 2 * lengths * steps / np.abs(steps)
    on_steps -= 2j * _STIFFNESS * np.diff(turns, prepend=0, append=0) / steps.conj()
    gradient = -np.diff(on_steps, prepend=0, append=0)
    sparse = curves[:, ::3].ravel()
    gaps = sparse[:, None] - sparse
    closeness = 1 / (_CORE + np.abs(gaps) ** 2)
    gradient[:, ::3] -= 4 * _REPULSION * (gaps * closeness**2).sum(axis=1).reshape(len(curves), -1)
    value = np.sum(lengths**2) + _STIFFNESS * np.sum(turns**2) + _REPULSION * closeness.sum()
    return float(value), gradient
