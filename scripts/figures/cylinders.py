"""The sphere with three punctures, as three cylinders glued along a ribbon graph."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from strebel.drawing.glued_disk import bare, bezier, curve, draw_vertex, label
from strebel.drawing.style import COLOURS, panels

TURNS = np.exp(1j * (np.pi / 2 + 2 * np.pi / 3 * np.arange(3)))


def draw_graph(axes: Axes) -> None:
    for edge, bulge in enumerate((-1.4, 0, 1.4)):
        z = bezier(-1j, bulge - 1j, bulge + 1j, 1j)
        curve(axes, z, color="k", linewidth=9, solid_capstyle="round", zorder=1)
        curve(axes, z, color="w", linewidth=7.6, solid_capstyle="round", zorder=2)
        curve(axes, z, color=COLOURS[edge], linewidth=2, zorder=3)
        label(axes, z[30] - 0.22, rf"$\ell_{edge + 1}$", size=11)
    for face, place in enumerate((-0.55 + 0.45j, 0.55 + 0.45j, 1.25 + 0.9j), start=1):
        label(axes, place, f"$D_{face}$", size=11)
    for vertex, place in enumerate((-1j, 1j)):
        draw_vertex(axes, place, vertex)
    axes.set(xlim=(-1.6, 1.6), ylim=(-1.5, 1.5))


def draw_cylinder(axes: Axes, face: int) -> None:
    """Its rim has two edges. Each faces the cylinder that it is glued to."""
    axis, angles = TURNS[face], np.linspace(0, np.pi, 41)

    def ring(height: float, angle: np.ndarray) -> np.ndarray:
        return axis * (height - 0.2 * np.cos(angle) + 0.5j * np.sin(angle))

    body = np.concatenate([ring(0.85, angles - np.pi / 2), ring(2.15, angles + np.pi / 2)])
    axes.fill(body.real, body.imag, color="0.93", linewidth=0)
    for height in 1.3, 1.75:
        curve(axes, ring(height, angles + np.pi / 2), color="0.6", linewidth=0.6)
    for side, edge in (1, (face + 1) % 3), (-1, face):
        curve(axes, axis * (np.array([0.85, 2.3]) + 0.5j * side), color="k", linewidth=0.7)
        curve(axes, axis * (np.array([2.3, 2.6]) + 0.5j * side), color="k", linestyle=":")
        curve(axes, ring(0.85, side * angles), color=COLOURS[edge], linewidth=2)
    for vertex, place in enumerate(ring(0.85, np.array([0, np.pi]))):
        draw_vertex(axes, place, vertex)
    label(axes, 2.6 * axis, f"$D_{face + 1}$", size=11)
    label(axes, 0.95 * axis * np.exp(-1j * np.pi / 3), rf"$\ell_{face + 1}$", size=11)


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    figure, (left, right) = panels(height=3.1, width_ratios=[1, 1.3])
    draw_graph(left)
    for face in range(3):
        draw_cylinder(right, face)
    bare(left)
    bare(right)
    return figure
