"""The region of the quartic vertex in the plane of the fourth puncture."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.glued_disk import curve, label
from strebel.drawing.style import COLOURS, panels


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    half = (table.z_re + 1j * table.z_im).to_numpy()
    figure, axes = panels(1, height=3.6)
    for z in half, half.conj():
        axes.fill(z.real, z.imag, facecolor=(COLOURS[0], 0.25), edgecolor=COLOURS[0])
    curve(axes, np.array([0j, 1]), linestyle="", marker="x", color="k")
    for z, name in (
        (0.5 + 0.9j, "vertex"),
        (0.5 - 0.9j, "vertex"),
        (-0.4, "$s$ channel"),
        (1.4, "$t$ channel"),
        (-1 + 1.6j, "$u$ channel"),
    ):
        label(axes, complex(z) + 0.15j * (z.imag == 0), name)
    axes.set(xlabel="Re $z$", ylabel="Im $z$", aspect="equal", xlim=(-1.5, 2.5), ylim=(-1.9, 1.9))
    return figure
