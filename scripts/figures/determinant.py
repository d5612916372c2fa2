"""The extrapolated lattice determinant against the closed form of log Z."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from strebel.drawing.style import COLOURS, panels, plot_errors, whole_decades


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, (left, right) = panels()
    genus, constant = table.genus[0], table.predicted_constant[0]
    line = table.closed_form_log_z.sort_values()
    left.plot(
        line,
        line + constant,
        color="0.6",
        label=rf"$\log Z+k_{genus}$,  $k_{genus}={constant:.7f}$",
    )
    left.plot(table.closed_form_log_z, table.lattice_log_z, "o", color=COLOURS[0], label="lattice")
    left.set(xlabel=r"closed form of $\log Z$", ylabel=r"$\log Z_\mathrm{ren}$ as $L\to\infty$")
    left.locator_params("x", nbins=4)
    left.legend()
    tested = table[table.in_summary]
    plot_errors(
        right,
        tested.index + 1,
        tested.absolute_difference,
        marker="o",
        linestyle="",
        color=COLOURS[0],
    )
    right.set(xlabel="surface", ylabel="absolute difference")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    right.margins(x=0.2)
    whole_decades(right)
    return figure
