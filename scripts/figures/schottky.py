"""Schottky's relation on period matrices, and on shifted ones."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from strebel.drawing.style import panels, plot_errors, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, axes = panels(1)
    for index, (size, rows) in enumerate(table.groupby("perturbation")):
        name = f"shifted by {size:g}" if size else r"$\Omega$ of a surface"
        plot_errors(
            axes,
            range(1, len(rows) + 1),
            rows.relative_difference,
            linestyle="",
            label=name,
            **series(index),
        )
    axes.set(xlabel="surface", ylabel=r"$|16\,\Sigma\,\theta^{16}/(\Sigma\,\theta^8)^2-1|$")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=3)
    return figure
