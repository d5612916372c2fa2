"""The circle amplitudes against the radius, and every integral's deviation."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])

    table["deviation"] = (table.estimate - table.exact) / table.error
    names = table.observable.str.replace("circle_R", "$R$ = ").replace("bosonic_cutoff", "bosonic")
    figure, (left, right) = panels()
    for genus, rows in table.groupby("genus"):
        style = series(genus - 1) | {"linestyle": "", "mfc": "none"}
        circles = rows[rows.observable.str.startswith("circle_R")]
        radii = circles.observable.str.removeprefix("circle_R").astype(float)
        smooth = np.linspace(radii.min(), radii.max())
        left.plot(smooth, smooth**genus + smooth**-genus, color=style["color"], linewidth=0.7)
        left.errorbar(radii, circles.estimate, circles.error, label=f"$g={genus}$", **style)
        right.plot(names[rows.index], rows.deviation, **style)
    left.set(xlabel="$R$", ylabel="mean circle amplitude")
    left.legend(title="lines: $R^g+R^{-g}$")
    right.axhspan(-1, 1, color="0.92", linewidth=0, zorder=0)
    right.set(xlabel="observable", ylabel="(estimate $-$ exact) / error")
    right.update_datalim([(0, -3), (0, 3)])
    right.autoscale()
    right.tick_params("x", labelrotation=30)
    return figure
