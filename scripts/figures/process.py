"""One of the config's processes, against the argument that it scans."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series
from strebel.support.users_files import defined_at

SYMBOLS = {"c": "$c$", "b": "$|b|$", "s": "$s$", "t": "$t$", "radius": "$R$", "genus": "genus $g$"}


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table, scanned = pd.read_csv(tables[0]), options["scanned"]
    table = table.assign(x=table.parameter.fillna(0)).sort_values("x")
    figure, axes = panels(1)
    parts = {"Re": "", "Im": "_im"}
    parts = {name: end for name, end in parts.items() if table[f"estimate{end}"].fillna(0).any()}
    if "reference" in options:
        reference = defined_at(options["reference"])
        line = np.linspace(table.x.min(), table.x.max(), 200) if scanned else np.array([-0.5, 0.5])
        line = table.x.to_numpy(int) if scanned == "genus" else line
        curve = np.array([reference(x) if scanned else reference() for x in line.tolist()], complex)
    for index, (name, end) in enumerate(parts.items()):
        style = series(index) | {"linestyle": "", "mfc": "none"}
        prefix = f"{name}, " * (len(parts) > 1 or bool(end))
        label = f"{prefix}worldsheet"
        axes.errorbar(table.x, table[f"estimate{end}"], table.error, label=label, **style)
        if "reference" in options:
            look = {"color": style["color"], "linewidth": 0.7, "label": f"{prefix}reference"}
            axes.plot(line, curve.imag if end else curve.real, "--" if index else "-", **look)
        elif np.isfinite(exact := table[f"exact{end}"]).any():
            axes.plot(table.x, exact, "k+" if index else "kx", label=f"{prefix}exact", zorder=1)
    for row in table[~table.trusted].itertuples():
        axes.axvline(row.x, color="0.85", linewidth=6, zorder=0, label="not trusted")
    axes.set_xlabel(options.get("x_label", SYMBOLS.get(scanned, scanned)))
    axes.set_ylabel(options.get("y_label", "amplitude"))
    if len(table) <= 8:
        axes.set_xticks(table.x if scanned else [])
    axes.ticklabel_format(axis="y", scilimits=(-2, 3), useOffset=False)
    entries = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    axes.legend(entries.values(), entries)
    return figure
