"""A spanning tree, and the longest of the cycles that it defines."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from strebel.drawing.fat_graph import draw_ribbons
from strebel.drawing.layout import edge_curves
from strebel.drawing.style import COLOURS, panels
from strebel.graphs.cycles import fundamental_cycles, spanning_tree
from strebel.graphs.ribbon import RibbonGraph


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    graph = RibbonGraph.from_word(options["word"])

    tree, curves = spanning_tree(graph), edge_curves(graph)
    cycle = max(
        (np.flatnonzero(column).tolist() for column in fundamental_cycles(graph).T), key=len
    )
    (closing,) = set(cycle) - set(tree)
    figure, (left, right) = panels(height=3.1)
    draw_ribbons(left, graph, curves, dict.fromkeys(tree, COLOURS[1]))
    draw_ribbons(right, graph, curves, dict.fromkeys(cycle, COLOURS[0]))
    left.set_title("a spanning tree")
    right.set_title(f"the cycle that edge {graph.labels[closing]} closes")
    return figure
