"""The α and β cycles of each handle, as chords of the disk."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from strebel.drawing.glued_disk import arrowhead, bezier, corner_angles, curve, draw_disk
from strebel.drawing.style import panels
from strebel.graphs.homology import symplectic_basis
from strebel.graphs.ribbon import RibbonGraph


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    graphs = map(RibbonGraph.from_word, options["words"])
    handles = [(graph, handle) for graph in graphs for handle in range(graph.genus)]
    figure, row = panels(len(handles), height=2.6)
    for axes, (graph, handle) in zip(row, handles, strict=True):
        draw_disk(axes, graph)
        angles, basis = corner_angles(graph), symplectic_basis(graph)
        for cycle, name, along, style in [
            (basis[handle], "alpha", 0.35, "-"),
            (basis[graph.genus + handle], "beta", 0.65, "--"),
        ]:
            for edge in np.flatnonzero(cycle):
                first, second = graph.edge_segments[edge]
                places = np.interp([first + along, second + 1 - along], range(len(angles)), angles)
                start, end = np.exp(1j * places)
                chord = bezier(start, start / 2, end / 2, end)[:: np.sign(cycle[edge])]
                curve(axes, chord, color="k", linestyle=style)
                arrowhead(axes, chord, "k", 0.25)
            axes.plot([], [], "k", linestyle=style, label=rf"$\{name}_{handle + 1}$")
        axes.set_title(f"genus {graph.genus}")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=2)
    return figure
