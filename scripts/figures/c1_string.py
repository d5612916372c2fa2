"""The c = 1 string's free energy, against the radius."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.error_bars import plot_estimates
from strebel.drawing.style import panels, series
from strebel.exact import c1_free_energy


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    genus = options.get("genus", 2)
    table = table[(table.genus == genus) & (table.punctures == 0)]
    routes = {"c1_R": "Siegel's domain", "c1_graphs": "ribbon graphs"}
    figure, (left, right) = panels(sharex=True)
    radii = table.parameter[table.amplitude.str.startswith("c1")]
    line = np.linspace(0.93 * min([1, *radii]), 1.05 * max([2, *radii]), 200)
    left.plot(line, c1_free_energy(genus, line), color="0.5", label="matrix model")
    for index, (prefix, name) in enumerate(
        (routes if genus == 2 else {"c1_R": "plumbing"}).items()
    ):
        if len(rows := table[table.amplitude.str.startswith(prefix)]):
            plot_estimates(left, right, rows, 0.02 * index, label=name, **series(index))
    left.set(xlabel="$R$", ylabel=rf"$\mu^{2 * genus - 2}\log Z$ at genus {genus}")
    left.legend()
    right.set_xlabel("$R$")
    return figure
