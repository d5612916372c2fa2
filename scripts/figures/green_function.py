"""Arakelov's Green function on the glued disk."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from strebel import RibbonGraph, arakelov_green, solve
from strebel.drawing.glued_disk import draw_disk
from strebel.drawing.style import panels


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    graph, source = RibbonGraph.from_word(options["word"]), complex(*options["source"])
    surface = solve(graph, np.ones(graph.edge_count), tolerance=1e-4)
    z = np.sqrt(np.linspace(0, 1, 50))[:, None] * np.exp(2j * np.pi * np.linspace(0, 1, 161))
    figure, axes = panels(1, height=3.4)
    values, levels = arakelov_green(surface, z, source), np.linspace(-1.5, 0.5, 21)
    filled = axes.contourf(z.real, z.imag, values, levels, cmap="cividis", extend="min")
    axes.contour(z.real, z.imag, values, levels, colors="k", linewidths=0.25, linestyles="-")
    axes.plot(source.real, source.imag, "w+")
    draw_disk(axes, graph)
    figure.colorbar(filled, label="$g(z, w)$", shrink=0.8, ticks=levels[::5])
    return figure
