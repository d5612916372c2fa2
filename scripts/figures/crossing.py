"""The difference between Liouville theory's two channels, against the level of the blocks."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, plot_errors, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    figure, axes = panels(1)
    for index, (surface, rows) in enumerate(table.groupby("surface")):
        plot_errors(
            axes, rows.level, rows.relative_difference, mfc="none", label=surface, **series(index)
        )
    axes.set(xlabel="total level of the blocks", xticks=table.level.unique())
    figure.legend(title="surface", loc="outside right upper")
    return figure
