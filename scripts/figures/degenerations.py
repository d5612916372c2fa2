"""The integrand, and its exponent, as a cycle is pinched."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, grid = panels(rows=2, height=4.6, sharex="col")
    for (top, bottom), (kind, of_kind) in zip(grid.T, table.groupby("kind"), strict=True):
        for genus, rows in of_kind.groupby("genus"):
            modulus, density = rows.plumbing_modulus, rows.density / rows.density.iloc[0]
            style = series(genus - 2) | {"mfc": "none"}
            name = f"$g={genus}$: exponent ${rows.numerical.iloc[-1]:.4f}$"
            top.loglog(modulus, density, label=name, **style)
            bottom.plot(modulus, rows.numerical, **style)
        bottom.axhline(
            of_kind.analytic.max(), color="0.5", linestyle="--", label="tachyon", zorder=0
        )
        top.set(title=kind, ylabel="density, relative to the first point")
        top.legend()
        bottom.set(xlabel="$|q|$", ylabel="local exponent")
        bottom.legend()
    return figure
