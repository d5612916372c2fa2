"""The string integrand against the formula in Ω, with no ratio taken."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import METHODS, panels, plot_errors


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    lengths = table.lengths.str.split(expand=True).astype(float)
    figure, (left, right) = panels()
    span = [table.analytic.min(), table.analytic.max()]
    left.loglog(span, span, color="0.6", label="equality")
    left.plot(table.analytic, table.numerical, linestyle="", **METHODS["spectral"])
    left.set(xlabel=r"from $\Omega$ and its Jacobian", ylabel="from the ghosts")
    left.legend()
    ratios = lengths.min(axis=1) / lengths.max(axis=1)
    plot_errors(right, ratios, table.relative_difference, linestyle="", **METHODS["spectral"])
    right.set_xlabel("shortest edge / longest edge")
    return figure
