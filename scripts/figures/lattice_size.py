"""Errors on the torus against the lattice size L, and with the spectral method."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, plot_errors, series, whole_decades


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, (left, right) = panels(width_ratios=[2.2, 1])
    for index, (ratio, rows) in enumerate(table.groupby("ratio", sort=False)):
        lattice, spectral = rows[rows.method == "paper"], rows[rows.method == "spectral"]
        style = series(index)
        plot_errors(
            left,
            lattice.sites,
            lattice.relative_difference,
            mfc="none",
            markersize=3,
            label=ratio,
            **style,
        )
        if "fit_a" in lattice:
            last = lattice.iloc[-1]
            sites = np.linspace(last.sites, 2 * last.sites)
            left.plot(sites, last.fit_a / sites**last.fit_b, "--", color=style["color"])
        plot_errors(right, [ratio], spectral.relative_difference, **style)
    left.set(xlabel="$L$", title=f"{options['title']}, paper's method")
    if "fit_a" in table:
        left.plot([], [], "--", color="0.4", label="fits of $a/L^b$")
    left.legend(title=r"$\ell_1:\ell_2:\ell_3$", ncols=2)
    right.set(xlabel=r"$\ell_1:\ell_2:\ell_3$", ylabel="", title="spectral")
    right.margins(x=0.15)
    whole_decades(right)
    return figure
