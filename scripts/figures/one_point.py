"""Both torus one-point functions, against the lattice size L."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, plot_errors, series

TITLES = (
    r"$\langle :\!\partial X\partial X\!:\rangle$",
    r"$\langle :\!\partial X\bar\partial X\!:\rangle$",
)


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    figure, both = panels(height=2.9)
    for axes, file, title in zip(both, tables, TITLES, strict=True):
        table = pd.read_csv(file).query("method == 'paper'")
        for index, (ratio, rows) in enumerate(table.groupby("ratio", sort=False)):
            style = series(index) | {"mfc": "none", "markersize": 3, "label": ratio}
            plot_errors(axes, rows.sites, rows.relative_difference, **style)
        axes.set(xlabel="$L$", title=title)
    both[1].legend(title=r"$\ell_1:\ell_2:\ell_3$", ncols=2)
    return figure
