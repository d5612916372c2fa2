"""The amplitude of four tachyons against its exponents."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.error_bars import plot_estimates
from strebel.drawing.style import panels, series
from strebel.exact.bosonic import exact_virasoro_shapiro


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    rows = pd.read_csv(tables[0]).query("amplitude == 'virasoro_shapiro'")
    figure, (left, right) = panels(sharex=True)
    line = np.linspace(-1.88, -0.35, 200)
    exact = [exact_virasoro_shapiro(e12, -2 - e12 / 2) for e12 in line]
    left.plot(line, exact, color="0.5", label="Virasoro and Shapiro")
    plot_estimates(left, right, rows, label="ribbon graphs", **series(0))
    left.set_ylabel("amplitude")
    left.legend(loc="upper center")
    for axes in left, right:
        axes.set_xlabel(r"$e_{12}=\alpha$′$k_1\cdot k_2$, with $e_{13}=e_{14}$")
    return figure
