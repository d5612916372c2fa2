"""The cells of M_{0,4} in the plane of the fourth puncture."""

import numpy as np
import pandas as pd

from strebel.drawing.glued_disk import curve, label
from strebel.drawing.style import COLOURS, panels, save, styled
from strebel.workflow.jobs import logged

CENTRE, REACH = 0.5, 2.0

with logged(snakemake), styled():
    table = pd.read_csv(snakemake.input[0], dtype={"face_sizes": str})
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
    save(figure, *snakemake.output)
