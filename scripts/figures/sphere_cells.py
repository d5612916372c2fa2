"""The cells of M_{0,4} in the plane of the fourth puncture."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.glued_disk import curve, label
from strebel.drawing.style import COLOURS, panels

CENTRE, REACH = 0.5, 2.0


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0], dtype={"face_sizes": str})
    table["z"] = table.z_re + 1j * table.z_im
    groups = table.groupby("perimeters", sort=False)
    figure, row = panels(len(groups), height=3.4, squeeze=False)
    for axes, (perimeters, cells) in zip(row[0], groups, strict=True):
        for _, side in cells[cells.side > 0].groupby(["cell", "side"]):
            curve(axes, side.z.to_numpy(), color=COLOURS[0])
        curve(axes, np.array([0j, 1]), linestyle="", marker="x", color="k")
        for cell in cells[cells.side == 0].itertuples():
            if min(abs(cell.z), abs(cell.z - 1)) > 0.35 and abs(cell.z - CENTRE) < REACH - 0.2:
                label(axes, cell.z, cell.face_sizes, size=8)
        axes.set(xlim=(CENTRE - REACH, CENTRE + REACH), ylim=(-REACH, REACH), aspect="equal")
        axes.set(
            xlabel="Re $z$", ylabel="Im $z$", title=f"perimeters {perimeters.replace(' ', ' : ')}"
        )
    return figure
