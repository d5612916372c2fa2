"""The inner disk, and the chart along each segment."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Wedge

from strebel.drawing.glued_disk import corner_angles, draw_disk, edge_colour, label
from strebel.drawing.style import panels
from strebel.graphs.ribbon import RibbonGraph


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    graph = RibbonGraph.from_word(options["word"])

    figure, axes = panels(1, height=3.4)
    draw_disk(axes, graph, labelled=False)
    angles = corner_angles(graph)
    for edge, segments in enumerate(graph.edge_segments):
        for side, segment in enumerate(segments, start=1):
            span = angles[segment : segment + 2]
            axes.add_patch(
                Wedge(
                    (0, 0),
                    1,
                    *np.degrees(span),
                    width=0.36,
                    facecolor=(edge_colour(graph, edge), 0.2),
                    edgecolor="0.4",
                    linewidth=0.5,
                )
            )
            middle, index = np.exp(1j * span.mean()), f"_{{i_{side}({graph.labels[edge]})}}"
            label(axes, 0.81 * middle, f"$D{index}$", size=11)
            label(axes, 1.19 * middle, f"$S{index}$", size=11)
    label(axes, 0j, "$D_0$", size=12)
    return figure
