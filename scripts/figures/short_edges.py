"""The error of both methods against the shortest edge."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import METHODS, panels, plot_errors


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, both = panels(sharey=True, height=2.9)
    quantities = table.groupby("quantity", sort=False)
    for axes, (quantity, of_quantity) in zip(both, quantities, strict=True):
        for (method, genus), rows in of_quantity.groupby(["method", "genus"]):
            style = METHODS[method] | {"linestyle": "-" if genus == 1 else "--"}
            style |= {"label": f"{style['label']}, $g={genus}$", "marker": "o^sD"[(genus - 1) % 4]}
            plot_errors(axes, rows.edge_ratio, rows.relative_difference, **style)
        axes.axhspan(1, 1e4, color="0.92", linewidth=0)
        axes.text(0.03, 0.94, "no correct digit", transform=axes.transAxes, color="0.35", va="top")
        axes.set(
            xscale="log", xlabel="shortest edge / longest edge", title=quantity, ylim=(3e-17, 1e4)
        )
        axes.label_outer()
    both[0].legend(loc="center left")
    return figure
