"""Both sides of a ratio along a family with one long edge, and their difference."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import METHODS, panels, plot_errors


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, (left, right) = panels()
    exact = table[table.method == "spectral"].sort_values("edge")
    left.semilogy(exact.edge, exact.analytic, color="0.4", label="Igusa's form")
    for method, rows in table.sort_values("edge").groupby("method"):
        left.plot(rows.edge, rows.numerical, linestyle="", markersize=5, **METHODS[method])
        compared = rows[rows.in_summary]
        plot_errors(right, compared.edge, compared.relative_difference, **METHODS[method])
    ratio = rf", as a ratio to $\ell={table.edge.iloc[-1]}$" * options.get("ratio", False)
    left.set(xlabel=r"$\ell$", ylabel=options["quantity"] + ratio)
    left.legend()
    right.set_xlabel(r"$\ell$")
    return figure
