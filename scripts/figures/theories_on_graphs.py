"""The Ising model and Liouville theory along a family of ribbon graphs."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    figure, (left, right) = panels(sharex=True)
    for axes, theory in (left, "Ising"), (right, "Liouville"):
        for index, (genus, rows) in enumerate(table[table.theory == theory].groupby("genus")):
            style = series(index) | {"mfc": "none", "linestyle": "" if theory == "Ising" else ":"}
            errors = rows.ratio * rows.relative_error
            axes.errorbar(rows.long_edge, rows.ratio, errors, label=f"genus {genus}", **style)
            if theory == "Ising":
                label = None if index else "theta functions"
                axes.plot(
                    rows.long_edge, rows.exact, color="0.5", linewidth=0.7, label=label, zorder=0
                )
        axes.set(
            xlabel="long edge / other edges", ylabel=r"$Z / Z_X^{\,c}$, over that at equal edges"
        )
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.legend()
    left.set_title("Ising model")
    right.set(title="Liouville theory, $c=25$", yscale="log")
    right.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    right.yaxis.set_major_formatter("{x:g}")
    right.yaxis.set_minor_formatter("")
    return figure
