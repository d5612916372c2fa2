"""Horizontal trajectories on a torus, and on the sphere with three punctures."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from strebel.drawing.glued_disk import curve
from strebel.drawing.style import COLOURS, panels
from strebel.graphs.ribbon import TORUS
from strebel.surfaces.solve import solve

ZERO = {"linestyle": "", "marker": "o", "color": "red", "zorder": 5}
PUNCTURE = {"linestyle": "", "marker": "x", "color": "k"}


def draw_torus(axes: Axes, lengths: list[float]) -> None:
    """The trajectories are the circles of the disk, carried to the plane by the Abel map."""
    torus = solve(TORUS, lengths, tolerance=1e-6)
    tau, corners = torus.period_matrix[0, 0], torus.corner_abel[:, 0]
    along = (1 - np.cos(np.linspace(0.02, np.pi - 0.02, 60))) / 2
    angles = torus.disks.corner_angles[:, None] + np.outer(torus.disks.segment_angles, along)
    circle = np.exp(1j * np.append(angles, angles[0, 0]))
    *closed, seam = (torus.abel_map(r * circle)[:, 0] for r in (0.2, 0.4, 0.6, 0.75, 0.9, 1))
    for m, n in product(range(-3, 4), repeat=2):
        shift = m + n * tau
        for loop in closed:
            curve(axes, loop + shift, color=COLOURS[0], linewidth=0.6)
        curve(axes, seam + shift, color="k")
        curve(axes, corners + shift, **ZERO)
        curve(axes, np.array([shift]), **PUNCTURE)
    axes.set(xlim=(-1.1, 1.1), ylim=(-1, 1), aspect="equal", xlabel="Re $u$", ylabel="Im $u$")
    axes.set_title(rf"torus, $\tau={tau.real:.3f}+{tau.imag:.3f}\,i$")


def draw_sphere(axes: Axes) -> None:
    """With the punctures at w³ = 1, the differential is −w dw²/(w³ − 1)² for equal perimeters."""
    zero = np.exp(1j * np.pi / 3)
    z = np.linspace(-1.7, 2.7, 700) + 1j * np.linspace(-2, 2, 700)[:, None]
    w = (z - zero) / (z - zero.conjugate())
    height = np.abs(np.log(np.abs((1 - w**1.5) / (1 + w**1.5))))
    face = np.rint(3 * np.angle(w) / (2 * np.pi)) % 3
    for index in range(3):
        on_face = np.ma.masked_where(face != index, height)
        levels = [0.1, 0.25, 0.45, 0.7, 1.1, 1.7]
        axes.contour(z.real, z.imag, on_face, levels, colors=COLOURS[index], linewidths=0.6)
        ray = np.geomspace(1e-4, 1e4, 400) * zero ** (2 * index + 1)
        curve(axes, (zero - ray * zero.conjugate()) / (1 - ray), color="k")
    curve(axes, np.array([zero, zero.conjugate()]), **ZERO)
    curve(axes, np.array([0j, 1]), **PUNCTURE)
    axes.set(aspect="equal", xlabel="Re $z$", ylabel="Im $z$")
    axes.set_title(r"sphere, with punctures at $0$, $1$, $\infty$")


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    figure, (left, right) = panels(height=3.1)
    draw_torus(left, options["lengths"])
    draw_sphere(right)
    return figure
