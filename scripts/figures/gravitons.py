"""Four gravitons at one and two loops, against the energy."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series
from strebel.exact.gravitons import D4R4, graviton_imaginary_part, low_energy


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0]).query("amplitude == 'gravitons'")
    figure, both = panels()
    for genus, axes in enumerate(both, start=1):
        rows = table[table.genus == genus].fillna({"estimate_im": 0})
        line = np.linspace(0.002, 1.08 * max([0.3, *rows.parameter]), 60)
        # Two loops are shown over their first term, where σ₂ = 3s²/2.
        unit, units = ((1.5 * D4R4 * s**2) ** (genus - 1) for s in (line, rows.parameter))
        expansion = np.array([low_energy(s, -s / 2, genus) for s in line]) / unit
        found = ((rows.estimate + 1j * rows.estimate_im) / units).to_numpy()
        for index, (part, name) in enumerate([(np.real, "Re"), (np.imag, "Im")]):
            style = series(index) | {"linestyle": "", "mfc": "w" if index else None}
            axes.errorbar(rows.parameter, part(found), rows.error / units, label=name, **style)
            curve = {"color": style["color"], "linewidth": 0.8, "label": f"{name}, low energy"}
            axes.plot(line, part(expansion), ["--", ":"][index], **curve)
        if genus == 1:
            unitarity = graviton_imaginary_part(line, -line / 2)
            axes.plot(line, unitarity, color="0.3", linewidth=0.6, label="Im, unitarity")
        axes.set(xlabel="α′$s/4$", title=["one loop", "two loops"][genus - 1])
        axes.set_ylabel(["$A_1$", r"$A_2 \,/\, \frac{4}{3}\zeta(4)\,\sigma_2$"][genus - 1])
    both[0].legend(loc="center left")
    return figure
