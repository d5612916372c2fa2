"""A small loop round a vertex, on the disk and on the graph."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from strebel.drawing.fat_graph import draw_ribbons
from strebel.drawing.glued_disk import corner_angles, curve, draw_disk, label
from strebel.drawing.layout import edge_curves
from strebel.drawing.style import panels
from strebel.graphs.ribbon import RibbonGraph


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    graph = RibbonGraph.from_word(options["word"])

    figure, (left, right) = panels(height=3.1)
    draw_disk(left, graph)
    curves = edge_curves(graph)
    draw_ribbons(right, graph, curves)
    circle, terms = np.exp(1j * np.linspace(0, 2 * np.pi, 400)), {}
    for corner in graph.vertices[0]:
        place = np.exp(1j * corner_angles(graph)[corner])
        loop = place * (1 + 0.25 * circle)
        curve(left, loop[np.abs(loop) <= 1], color="k", linestyle="--")
        label(left, 0.87 * place, "$V_1$")
        edge = graph.segment_edges[corner]
        terms[edge] = f"{'+' if corner < graph.partner[corner] else '-'}s_{{{graph.labels[edge]}}}"
    centre = curves[edge][0 if graph.edge_ends[edge][0] == 0 else -1]
    radius = 0.11 * np.ptp(np.concatenate(curves).real)
    curve(right, centre + radius * circle, color="k", linestyle="--", zorder=60)
    label(left, 0j, f"${''.join(terms[edge] for edge in sorted(terms)).lstrip('+')}=0$", size=11)
    return figure
