"""Monte Carlo estimates as the samples accumulate."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    runs = table.groupby(["genus", "observable"], sort=False)
    figure, row = panels(len(runs), height=2.4, sharey=True)
    for index, (axes, ((genus, observable), rows)) in enumerate(zip(row, runs, strict=True)):
        axes.axhline(1, color="0.6", linewidth=0.7)
        axes.errorbar(
            rows.samples,
            rows.estimate / rows.exact,
            rows.error / rows.exact,
            linestyle="",
            markersize=3,
            **series(index),
        )
        name = observable.replace("bosonic_cutoff", "bosonic amplitude")
        axes.set(xscale="log", xlabel="samples", title=f"{name}, $g={genus}$")
        axes.tick_params("x", which="minor", labelbottom=False)
    row[0].set_ylabel("estimate / exact")
    return figure
