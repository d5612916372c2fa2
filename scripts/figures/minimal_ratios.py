"""The minimal strings over their exact values, in every moduli space that was run."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    names = options["strings"]
    table = pd.read_csv(tables[0]).query("amplitude in @names")
    estimate, exact = (
        table[column] + 1j * table[f"{column}_im"].fillna(0) for column in ("estimate", "exact")
    )
    table = table.assign(
        miss=100 * (np.real(estimate / exact) - 1), bar=100 * table.error / abs(exact)
    )
    table = table.assign(
        necks=3 * table.genus - 3 + table.punctures, name=table.amplitude.map(names)
    )
    spaces = table.sort_values(["necks", "genus", "name"]).groupby(["necks", "genus", "punctures"])
    x = spaces.ngroup() + 0.75 * ((spaces.cumcount() + 0.5) / spaces.miss.transform("size") - 0.5)
    figure, axes = panels(1, height=3)
    figure.set_figwidth(6.5)
    for index, name in enumerate(dict.fromkeys(names.values())):
        if len(rows := table[table.name == name]):
            style = series(index) | {
                "linestyle": "",
                "mfc": "none",
                "markersize": 3,
                "elinewidth": 0.7,
            }
            axes.errorbar(x[rows.index], rows.miss, rows.bar, label=name, **style)
    axes.axhline(0, color="0.5", linewidth=0.7, zorder=0)
    for place in range(1, spaces.ngroups, 2):
        axes.axvspan(place - 0.5, place + 0.5, color="0.95", linewidth=0, zorder=-1)
    axes.set_xticks(range(spaces.ngroups), [f"{g}, {n}" for _, g, n in spaces.groups])
    axes.set(
        xlabel="$g, n$", ylabel="estimate / exact $-$ 1, in %", xlim=(-0.5, spaces.ngroups - 0.5)
    )
    figure.legend(loc="outside upper center", ncols=4, handletextpad=0, columnspacing=1)
    return figure
