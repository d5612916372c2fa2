"""The compact boson's ratio Z(R₁)/Z(R₂), at one genus or several."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, plot_errors, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.concat(map(pd.read_csv, tables))
    figure, (left, right) = panels(height=2.9)
    for genus, rows in table.groupby("genus"):
        lattice, spectral = rows[rows.method == "paper"], rows[rows.method == "spectral"]
        style = series(genus - 2)
        left.plot(spectral.radius, spectral.analytic, color=style["color"])
        left.plot(
            lattice.radius,
            lattice.numerical,
            linestyle="",
            mfc="none",
            label=f"$g={genus}$",
            **style,
        )
        plot_errors(right, lattice.radius, lattice.relative_difference, mfc="none", **style)
        plot_errors(right, spectral.radius, spectral.relative_difference, linestyle=":", **style)
    left.plot([], [], "k", label=r"from $\Omega$")
    left.set(xlabel="$R_1$", ylabel="$Z(R_1)/Z(R_2)$")
    left.legend()
    right.plot([], [], "ko-", mfc="none", label="paper's method")
    right.plot([], [], "ko:", label=r"spectral, $L\to\infty$")
    right.set_xlabel("$R_1$")
    right.legend(loc="center right")
    return figure
