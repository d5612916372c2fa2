"""Kontsevich's volumes, summed over the cells."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import COLOURS, panels


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    summed, exact = (table[side].map(Fraction).astype(float) for side in ("numerical", "analytic"))
    figure, axes = panels(1)
    axes.semilogy(
        table.genus, exact, "s-", color="0.6", mfc="white", markersize=8, label="$1/(24^g\\,g!)$"
    )
    axes.plot(table.genus, summed, "o", color=COLOURS[0], label="sum over cells")
    for genus, value, text in zip(table.genus, summed, table.numerical, strict=True):
        axes.annotate(text, (genus, value), (6, 5), textcoords="offset points")
    axes.set(xlabel="genus", ylabel=r"$\langle\tau_{3g-2}\rangle$", xticks=table.genus)
    axes.margins(0.28, 0.15)
    axes.legend()
    return figure
