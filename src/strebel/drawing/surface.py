"""The picture of a surface: its disk beside its graph."""

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from strebel.drawing.disk import draw_disk, label
from strebel.drawing.layout import edge_curves
from strebel.drawing.ribbons import draw_ribbons
from strebel.drawing.style import panels
from strebel.graphs.ribbon import RibbonGraph


def surface_figure(graph: RibbonGraph, lengths: ArrayLike | None = None) -> Figure:
    figure, (left, right) = panels(height=3.2)
    draw_disk(left, graph, lengths)
    left.plot(0, 0, "kx")
    label(left, -0.15j, "puncture")
    draw_ribbons(right, graph, edge_curves(graph))
    return figure
