"""A ribbon graph, with its edges and vertices marked as on the disk."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from strebel.drawing.glued_disk import arrowhead, bare, curve, draw_vertex, edge_colour, label
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import ComplexArray


def draw_ribbons(
    axes: Axes,
    graph: RibbonGraph,
    curves: list[ComplexArray],
    colours: Mapping[int, Any] | None = None,
) -> None:
    """Colour the edges as on the disk; or else as in `colours`, and the rest thin and grey."""
    size = 7 if graph.edge_count < 22 else 4
    plate = {"boxstyle": "circle,pad=0.12", "facecolor": "white", "linewidth": 0.5}
    for edge, z in enumerate(curves):
        colour = edge_colour(graph, edge) if colours is None else colours.get(edge, "0.7")
        curve(axes, z[6:-6], color="white", linewidth=5, zorder=2, solid_capstyle="butt")
        curve(
            axes,
            z,
            color=colour,
            linewidth=2 if colours is None or edge in colours else 0.8,
            zorder=2,
        )
        arrowhead(axes, z, colour, 0.8)
        others = np.concatenate([z[[0, -1]], *curves[:edge], *curves[edge + 1 :]])
        clearest = z[18 + np.abs(z[18:38, None] - others).min(axis=1).argmax()]
        box = plate | {"edgecolor": colour}
        label(axes, clearest, graph.labels[edge], size=size, bbox=box, parse_math=False, zorder=50)
        for vertex, end in zip(graph.edge_ends[edge], z[[0, -1]], strict=True):
            draw_vertex(axes, end, vertex)
    bare(axes)
