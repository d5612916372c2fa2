"""The disk frame: segments of one colour are glued, and corners of one mark meet at a vertex."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from strebel.drawing.style import COLOURS
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import ComplexArray, RealArray

_SHORTEST_LABELLED = 0.07  # radians


def edge_colour(graph: RibbonGraph, edge: int) -> Any:
    if graph.edge_count <= len(COLOURS):
        return COLOURS[edge]
    return colormaps["turbo"](0.05 + 0.9 * edge / (graph.edge_count - 1))


def corner_angles(graph: RibbonGraph, lengths: ArrayLike | None = None, face: int = 0) -> RealArray:
    """Return the angle of each corner of a face, then 2π. By default the lengths are equal."""
    edges = np.ones(graph.edge_count) if lengths is None else np.asarray(lengths)
    sides = np.array(graph.segment_edges)[np.equal(graph.segment_faces, face)]
    ends = np.cumsum(edges[sides] / edges.max())
    return 2 * np.pi * np.append(0, ends) / ends[-1]


def curve(axes: Axes, z: ComplexArray, **style: Any) -> None:
    axes.plot(z.real, z.imag, **style)


def label(axes: Axes, z: complex, text: object, **style: Any) -> None:
    axes.text(z.real, z.imag, str(text), ha="center", va="center", **style)


def arrowhead(axes: Axes, z: ComplexArray, colour: Any, at: float = 0.5) -> None:
    i = int(at * (len(z) - 1))
    shape = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 10}
    axes.annotate("", (z[i + 1].real, z[i + 1].imag), (z[i].real, z[i].imag), arrowprops=shape)


def bare(axes: Axes) -> None:
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_disk(
    axes: Axes,
    graph: RibbonGraph,
    lengths: ArrayLike | None = None,
    face: int = 0,
    *,
    labelled: bool = True,
) -> None:
    angles, size = corner_angles(graph, lengths, face), 9 if graph.edge_count < 16 else 6
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    axes.fill(circle.real, circle.imag, color="0.96", zorder=0)
    reach = 1.13 if len(graph.faces) == 1 else 1.22  # several disks are drawn smaller
    for segment, (start, stop) in enumerate(pairwise(angles), graph.segment_faces.index(face)):
        arc, edge = np.exp(1j * np.linspace(start, stop, 41)), graph.segment_edges[segment]
        colour = edge_colour(graph, edge)
        curve(axes, arc, color=colour, linewidth=2, solid_capstyle="butt")
        if stop - start > _SHORTEST_LABELLED:
            arrowhead(axes, arc if segment < graph.partner[segment] else arc[::-1], colour, 0.6)
            if labelled:
                label(axes, reach * arc[20], graph.labels[edge], size=size, parse_math=False)
        draw_vertex(axes, arc[0], graph.corner_vertices[segment])
    axes.set(xlim=(-reach - 0.12, reach + 0.12), ylim=(-reach - 0.12, reach + 0.12))
    bare(axes)


def draw_vertex(axes: Axes, z: complex, vertex: int) -> None:
    face, marker = "kw"[vertex % 2], "os^Dvph"[vertex // 2 % 7]
    axes.plot(z.real, z.imag, marker=marker, mfc=face, mec="k", markersize=4.5, zorder=100)


def bezier(*controls: complex) -> ComplexArray:
    points, t = np.array(controls)[:, None], np.linspace(0, 1, 61)
    while len(points) > 1:
        points = (1 - t) * points[:-1] + t * points[1:]
    return points[0]
