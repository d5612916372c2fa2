"""The vacuum energy of the O(16) × O(16) string against the radius of a circle."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    figure, axes = panels(1)
    axes.plot(table.radius, -table.integral / 2, label="on a circle", **series(0))
    axes.axhline(-table.ten_dimensions[0] / 2, color="0.5", linestyle="--", label="ten dimensions")
    axes.set(xlabel=r"radius $R/\sqrt{\alpha'}$", ylabel=r"$(4\pi^2\alpha')^5 \, \Lambda$")
    axes.legend()
    return figure
