"""The disk of a torus, its ribbon graph, and that graph on the torus."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from strebel.drawing.fat_graph import draw_ribbons
from strebel.drawing.glued_disk import bare, curve, draw_disk, draw_vertex, label
from strebel.drawing.layout import edge_curves
from strebel.drawing.style import COLOURS, panels
from strebel.graphs.ribbon import TORUS

TUBE, TILT = 0.42, 0.95  # the torus has the radius 1, and is seen from above at this angle
VIEW = np.array([0, -np.cos(TILT), np.sin(TILT)])


def embedded(place: np.ndarray) -> np.ndarray:
    """The real and imaginary parts count turns round the hole and round the tube."""
    u, v = 2 * np.pi * place.real, 2 * np.pi * place.imag
    return np.stack([*((1 + TUBE * np.cos(v)) * [np.sin(u), -np.cos(u)]), TUBE * np.sin(v)], -1)


def projected(points: np.ndarray) -> np.ndarray:
    return points[..., 0] + 1j * (points @ [0, np.sin(TILT), np.cos(TILT)])


def depth_inside(rays: np.ndarray) -> np.ndarray:
    """Return how far each ray, a row of points, enters the tube."""
    distances = np.hypot(np.hypot(rays[..., 0], rays[..., 1]) - 1, rays[..., 2])
    return TUBE - distances.min(axis=-1)


def draw_on_torus(axes: Axes) -> None:
    x, y = np.meshgrid(np.linspace(-1.5, 1.5, 160), np.linspace(-1.3, 1.3, 140))
    screen = np.stack([x, y * np.sin(TILT), y * np.cos(TILT)], -1)
    inside = depth_inside(screen[..., None, :] + np.linspace(-1.2, 1.2, 90)[:, None] * VIEW)
    axes.contourf(x, y, inside, [0, 1], colors="0.94")
    axes.contour(x, y, inside, [0], colors="0.4", linewidths=0.6)
    start, end = -0.07 + 0.1j, 0.07 + 0.22j
    for edge, winding in enumerate((0, -1j, -1)):
        points = embedded(np.linspace(start, end + winding, 300))
        hidden = depth_inside(points[:, None] + np.linspace(0.02, 3, 200)[:, None] * VIEW) > 0
        z = projected(points)
        curve(axes, np.ma.masked_where(hidden, z), color=COLOURS[edge], linewidth=2)
        curve(axes, np.ma.masked_where(~hidden, z), color=COLOURS[edge], linestyle=":")
        label(axes, z[(230, 15, 100)[edge]] + (-0.17j, -0.17, 0.17 - 0.1j)[edge], edge + 1)
    for vertex, z in enumerate(projected(embedded(np.array([start, end])))):
        draw_vertex(axes, z, vertex)
    bare(axes)


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    figure, (left, middle, right) = panels(3, height=2.3)
    draw_disk(left, TORUS)
    left.plot(0, 0, "kx")
    label(left, -0.2j, "puncture")
    draw_ribbons(middle, TORUS, edge_curves(TORUS))
    draw_on_torus(right)
    return figure
