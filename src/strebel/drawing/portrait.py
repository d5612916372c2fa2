"""The picture of a surface: its disks beside its graph."""

import math
import warnings
from pathlib import Path

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from strebel.drawing.fat_graph import draw_ribbons
from strebel.drawing.glued_disk import draw_disk, label
from strebel.drawing.layout import edge_curves
from strebel.drawing.style import Picture, save, styled
from strebel.graphs.ribbon import RibbonGraph


def picture(
    graph: RibbonGraph, lengths: ArrayLike | None, *files: str | Path, title: str = ""
) -> Figure:
    faces = len(graph.faces)
    columns = math.ceil(math.sqrt(faces))
    rows = math.ceil(faces / columns)
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name may be in any script
        scale = max(1, columns / 2.5)
        figure = Picture((6.5 * scale, 3.2 * scale), layout="constrained")
        halves = figure.add_gridspec(1, 2)
        grid = halves[0].subgridspec(rows, columns)
        for face in range(faces):
            axes = figure.add_subplot(grid[face])
            draw_disk(axes, graph, lengths, face)
            axes.plot(0, 0, "kx")
            label(axes, *((-0.15j, "puncture") if faces == 1 else (-0.35j, f"face {face}")))
        draw_ribbons(figure.add_subplot(halves[1]), graph, edge_curves(graph))
        if title:
            figure.suptitle(title, parse_math=False)
        save(figure, *files)
    return figure
