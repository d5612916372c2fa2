"""N = 1 Liouville theory in each spin structure, along a family of ribbon graphs."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    table["share"] = table.z / table.groupby("long_edge").z.transform("mean")
    figure, both = panels(height=3.6, sharex=True)
    for axes, (parity, rows) in zip(both, table.groupby("parity"), strict=True):
        for index, (bits, line) in enumerate(rows.groupby("bits")):
            style = series(index) | {"mfc": "none", "linestyle": "-" if index < 6 else "--"}
            # Symmetries make some equal, and the smaller markers then lie inside the larger.
            size, label = 8 - 0.55 * index, bits.replace("a = ", "").replace(", b = ", " | ")
            axes.plot(line.long_edge, line.share, markersize=size, label=label, **style)
        axes.set(xlabel="long edge / other edges", title=f"{parity} spin structures, $a\\,|\\,b$")
        axes.set_ylabel(r"$Z[\delta]$ / mean of all")
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=4, columnspacing=1)
    return figure
