"""The shortest geodesics and the first eigenvalue along a family of ribbon graphs."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    figure, (left, right) = panels(sharex=True)
    for index, name in enumerate(["systole", "second", "third"]):
        left.plot(table.long_edge, table[f"geodesic_{index + 1}"], label=name, **series(index))
    left.set_ylabel("length of a closed geodesic")
    left.legend()
    right.plot(table.long_edge, table.first_eigenvalue, **series(0))
    right.set_ylabel(r"first eigenvalue $\lambda_1$")
    for axes in left, right:
        axes.set_xlabel("long edge / other edges")
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
    return figure
