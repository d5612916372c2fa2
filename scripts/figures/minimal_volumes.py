"""Quantum volumes of the Virasoro minimal string, against a momentum and against c."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series
from strebel.exact import minimal_string_volume


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0]).query("amplitude == 'minimal_string'")
    figure, (by_momentum, by_charge) = panels()
    scans = [rows for _, rows in table.groupby("declaration") if len(rows) > 1]
    for index, rows in enumerate(scans):
        points = list(map(json.loads, rows.arguments))
        genus, momenta, c = (points[0].get(key, 25) for key in ("genus", "momenta", "c"))
        if points[1].get("c", c) != c:
            axes, x = by_charge, [point["c"] for point in points]
            line = np.linspace(25, 1.03 * max(x), 100)
            exact, shown = minimal_string_volume(genus, momenta, line), list(map(str, momenta))
        else:
            axes, x = by_momentum, [point["momenta"][-1] for point in points]
            line, shown = np.linspace(0, 1.05 * max(x), 100), [*map(str, momenta[:-1]), "P"]
            exact = minimal_string_volume(genus, [[*momenta[:-1], last] for last in line], c)
        name = f"V_{{{genus},{len(momenta)}}}" + f"({', '.join(shown)})" * bool(shown)
        style = series(index) | {"linestyle": "", "mfc": "none"}
        axes.semilogy(line, exact, color=style["color"], linewidth=0.7)
        axes.errorbar(x, rows.estimate, rows.error, label=f"${name}$", **style)
    for axes, name in (by_momentum, "$P$, at $c = 25$"), (by_charge, "$c$"):
        axes.set(xlabel=name, ylabel="quantum volume")
        axes.plot([], color="0.4", linewidth=0.7, label="intersection theory")
        axes.legend()
    return figure
