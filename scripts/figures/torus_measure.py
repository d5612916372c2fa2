"""The error of the torus measure, over the modulus τ and over the edge lengths."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from strebel.drawing.style import panels


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    maps = options["maps"]
    figure, grid = panels(rows=len(maps), height=0.2 + 2.5 * len(maps), squeeze=False)
    for (over_tau, over_lengths), (method, title) in zip(grid, maps, strict=True):
        rows = table[table.method == method].sort_values("relative_difference")
        errors = rows.relative_difference.clip(lower=1e-16)
        dots = {
            "c": errors,
            "norm": LogNorm(errors.quantile(0.02), errors.max()),
            "s": np.clip(14000 / len(rows), 0.3, 20),
            "linewidths": 0,
            "rasterized": True,
        }
        x = np.linspace(-0.5, 0.5)
        top = 1.1 * rows.tau_im.max()
        over_tau.plot([-0.5, *x, 0.5], [top, *np.sqrt(1 - x**2), top], color="0.6", linewidth=0.5)
        over_tau.scatter(rows.tau_re, rows.tau_im, zorder=3, **dots)
        over_tau.set(xlabel=r"Re $\tau$", ylabel=r"Im $\tau$", yscale="log", ylim=(0.8, top))
        ticks = [tick for tick in (1, 2, 3, 5, 10) if tick < top]
        over_tau.set_yticks(ticks, map(str, ticks))
        over_tau.minorticks_off()
        over_tau.set_title(title, loc="left")
        shown = over_lengths.scatter(rows.l1, rows.l2, **dots)
        over_lengths.set(xlabel=r"$\ell_1$", ylabel=r"$\ell_2$", aspect="equal")
        figure.colorbar(shown, label="relative difference", extend="min")
    return figure
