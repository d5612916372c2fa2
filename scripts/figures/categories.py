"""Differences, for each of a few named cases."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, plot_errors, series, whole_decades


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    names = table[options["category"]].astype(str).agg(", ".join, axis=1)
    names = names.map(
        lambda name: (
            f"({name.strip('()')})" if ", " in name else f"${name}$" if "=" in name else name
        )
    )
    places, ticks = pd.factorize(names)
    kind = "absolute" if "absolute_difference" in table else "relative"
    key = options.get("series")
    figure, axes = panels(1, height=3)
    groups = table.groupby(key, sort=False) if key else [("", table)]
    for index, (value, rows) in enumerate(groups):
        plot_errors(
            axes,
            places[rows.index] + 0.07 * (index - (len(groups) - 1) / 2),
            rows[f"{kind}_difference"],
            linestyle="",
            mfc="none",
            markersize=5,
            label=value if isinstance(value, str) else f"{key} = {value:g}",
            **series(index),
        )
    crowded = sum(map(len, ticks)) > 50
    axes.set_xticks(
        range(len(ticks)), ticks, **({"rotation": 25, "ha": "right"} if crowded else {})
    )
    axes.set(xlabel=options["axis"], ylabel=f"{kind} difference", xlim=(-0.5, len(ticks) - 0.5))
    whole_decades(axes)
    if key:
        figure.legend(loc="outside upper center", ncols=3)
    return figure
