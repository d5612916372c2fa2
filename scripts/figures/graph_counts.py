"""The number of trivalent one-face graphs at each genus."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import COLOURS, panels


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    figure, axes = panels(1)
    axes.semilogy(
        table.genus,
        table.published,
        "s-",
        color="0.6",
        mfc="white",
        markersize=8,
        label="published",
    )
    counted = table[table.source == "enumerated"]
    axes.plot(counted.genus, counted.graphs, "o", color=COLOURS[0], label="enumerated")
    for row in table.itertuples():
        axes.annotate(
            f"{row.graphs:,}",
            (row.genus, row.graphs),
            (-5, 6),
            textcoords="offset points",
            ha="right",
        )
    axes.set(xlabel="genus", ylabel="graphs", xticks=table.genus)
    axes.margins(0.12)
    axes.legend(loc="lower right")
    return figure
