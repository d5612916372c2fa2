"""A ribbon graph in the plane. Edges leave each vertex in their true order, so some must cross."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import minimize

from strebel.arrays import ComplexArray, RealArray
from strebel.drawing.disk import arrowhead, bare, bezier, curve, draw_vertex, edge_colour, label
from strebel.graphs.ribbon import RibbonGraph

_ALONG = np.array([0.2, 0.35, 0.5, 0.65, 0.8])
_BERNSTEIN = np.array([1, 3, 3, 1]) * _ALONG[:, None] ** np.arange(4)
_BERNSTEIN *= (1 - _ALONG[:, None]) ** np.arange(3, -1, -1)


def edge_curves(graph: RibbonGraph) -> list[ComplexArray]:
    """Move and turn the vertices until the edges bend little and keep clear of each other."""
    count, segments = len(graph.vertices), np.array(graph.edge_segments)
    ends, fan = np.array(graph.edge_ends), np.zeros(len(graph.partner))
    for corners in graph.vertices:
        fan[list(corners)] = 2 * np.pi * np.arange(len(corners)) / len(corners)

    def controls(x: RealArray) -> ComplexArray:
        places, turns = x[:count] + 1j * x[count : 2 * count], x[2 * count : 3 * count]
        reach = np.exp(x[3 * count :]).reshape(-1, 2)
        handles = places[ends] + reach * np.exp(1j * (turns[ends] + fan[segments]))
        return np.column_stack([places[ends[:, 0]], handles, places[ends[:, 1]]])

    def energy(x: RealArray) -> float:
        polygon = controls(x)
        points = np.append(polygon @ _BERNSTEIN.T, x[:count] + 1j * x[count : 2 * count])
        crowding = np.sum(1 / (0.03 + np.abs(points[:, None] - points) ** 2)) / 25
        stretching, bending = (np.sum(np.abs(np.diff(polygon, n)) ** 2) for n in (1, 2))
        return float(crowding + stretching + bending / 2 + np.sum(x[3 * count :] ** 2))

    layout = nx.kamada_kawai_layout(nx.Graph(graph.to_networkx()), scale=np.sqrt(count))
    places, generator = np.array([layout[v] for v in range(count)]), np.random.default_rng(0)
    # The gradient is numerical, so large graphs get fewer tries and steps.
    tries, steps = (6, 60) if graph.edge_count <= 15 else (1, 300 // graph.edge_count)
    starts = [
        np.concatenate([*places.T, generator.uniform(0, 7, count), np.zeros(len(fan))])
        for _ in range(tries)
    ]
    fits = [minimize(energy, x, method="L-BFGS-B", options={"maxiter": steps}) for x in starts]
    return [bezier(*polygon) for polygon in controls(min(fits, key=lambda fit: fit.fun).x)]


def draw_ribbons(
    axes: Axes,
    graph: RibbonGraph,
    curves: list[ComplexArray],
    colours: Mapping[int, Any] | None = None,
) -> None:
    """Colour the edges as on the disk; or else as in `colours`, and the rest grey."""
    plate = {"boxstyle": "circle,pad=0.12", "facecolor": "white", "linewidth": 0.5}
    for edge, z in enumerate(curves):
        colour = edge_colour(graph, edge) if colours is None else colours.get(edge, "0.7")
        curve(axes, z[6:-6], color="white", linewidth=5, zorder=2, solid_capstyle="butt")
        curve(axes, z, color=colour, linewidth=2, zorder=2)
        arrowhead(axes, z, colour, 0.8)
        others = np.concatenate([z[[0, -1]], *curves[:edge], *curves[edge + 1 :]])
        clearest = z[18 + np.abs(z[18:38, None] - others).min(axis=1).argmax()]
        box = plate | {"edgecolor": colour}
        label(axes, clearest, graph.labels[edge], size=7, bbox=box, parse_math=False, zorder=50)
        for vertex, end in zip(graph.edge_ends[edge], z[[0, -1]], strict=True):
            draw_vertex(axes, end, vertex)
    bare(axes)
