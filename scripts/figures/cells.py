"""The share of each genus-2 cell in the integrals."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import COLOURS, panels


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    table["cell"] = table.word + "   (" + table.automorphisms.astype(str) + ")"
    shares, errors = (
        table.pivot(index="cell", columns="observable", values=column)
        for column in ("share", "error")
    )
    order = shares.volume.sort_values().index
    figure, axes = panels(1, height=3.2)
    figure.set_figwidth(6.5)
    for index, (observable, name) in enumerate(
        {"volume": "volume", "bosonic_cutoff": "bosonic amplitude"}.items()
    ):
        axes.barh(
            np.arange(len(order)) + 0.2 - 0.4 * index,
            shares[observable][order],
            0.38,
            xerr=errors[observable][order],
            color=COLOURS[index],
            hatch="////" * index,
            edgecolor="white",
            label=name,
        )
    axes.set_yticks(range(len(order)), order)
    axes.set(xlabel="share of the integral", ylabel="word  (automorphisms)")
    axes.legend(loc="lower right")
    return figure
