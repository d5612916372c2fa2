"""The c = 1 string's S-matrix against the energy, over its factor i ∏ω."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from strebel.drawing.style import panels, series
from strebel.exact import c1_amplitude

PARTS = (np.real, "Re", "-"), (np.imag, "Im", "--")


def reduced(row: pd.Series, total: float, amplitude: complex | None = None) -> complex:
    """Return W from an amplitude, or else that of the matrix model."""
    unit = total * (1 if row.energies == "real" else 1j)
    incoming, outgoing = (unit * np.array(side.split(), float) for side in row.shares.split("|"))
    if amplitude is None:
        amplitude = c1_amplitude(incoming, outgoing, row.genus)
    return amplitude / (1j * incoming.prod() * outgoing.prod())


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    table = table.dropna(subset="energies").query("amplitude not in ('c1_thermal', 'type0b')")
    figure, grid = panels(3, 2, height=4.6)
    for (kind, genus), group in table.groupby(["energies", "genus"]):
        real = kind == "real"
        axes = grid[int(real), genus]
        for index, (name, rows) in enumerate(group.groupby("amplitude")):
            first, line = rows.iloc[0], np.linspace(0.01, 1.08 * group.parameter.max(), 200)
            exact = [reduced(first, total) for total in line]
            units = np.array([reduced(first, total, 1) for total in rows.parameter])
            found, errors = (rows.estimate + 1j * rows.estimate_im) * units, rows.error * abs(units)
            process = "$" + name.removeprefix("c1_").replace("to", r"\to") + "$"
            for turn, (part, label, dashes) in enumerate(PARTS[: 1 + real]):
                # Two processes may have the same Re W, so the markers are open, and all differ.
                style = series(index) | {"linestyle": "", "mfc": "none"}
                if real:
                    style |= {"marker": "ox^v"[index + 2 * turn], "markersize": 5}
                axes.plot(line, part(exact), dashes, color=style["color"], linewidth=0.7)
                label = f"{process}, {label}" if real else process
                axes.errorbar(rows.parameter, part(found), errors, label=label, **style)
        axes.set(xlabel=r"$\omega$" if real else "$k$", title=f"genus {genus}")
        axes.set_ylabel(r"$A \,/\, i \prod \omega$")
        axes.ticklabel_format(axis="y", scilimits=(-2, 2))
        axes.legend(loc="lower right" if real and not genus else "best", handletextpad=0)
        if real and not genus:
            axes.set_ylim(bottom=-0.45)  # room for the legend
    for axes in grid.flat:
        axes.set_visible(axes.has_data())
    keys = [
        Line2D([], [], color="k", marker="o", mfc="none", linestyle="", label="worldsheet"),
        Line2D([], [], color="k", linewidth=0.7, label="matrix model"),
        Line2D([], [], color="k", linewidth=0.7, linestyle="--", label="its imaginary part"),
    ]
    title = "Above: imaginary energies,\nwith the total $\\omega = ik$.\nBelow: real energies."
    figure.legend(handles=keys, loc="center", bbox_to_anchor=(0.86, 0.28), title=title)
    return figure
