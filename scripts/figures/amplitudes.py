"""Each amplitude's relative error, and its distance from the known value."""

import numpy as np
import pandas as pd

from strebel.drawing.style import panels, save, series, styled
from strebel.workflow.jobs import logged


def name_of(row: pd.Series) -> str:
    if row.amplitude.startswith("c1"):
        return f"$c=1$, $R={row.parameter:g}$" + ", over graphs" * ("graphs" in row.amplitude)
    return {
        "virasoro_shapiro": f"four tachyons, $e_{{12}}={row.parameter:.3g}$",
        "dotsenko_fateev": "five tachyons",
        "contact_term": f"contact term $v_{row.punctures}$",
        "hodge": f"Hodge integral, $g={row.genus}$",
        "minimal_string_c25": "minimal string",
    }[row.amplitude]


with logged(snakemake), styled():
    table = pd.read_csv(snakemake.input[0])
    figure, (left, right) = panels(height=0.8 + 0.16 * len(table), sharey=True)
    style = series(0) | {"linestyle": ""}
    left.semilogx(table.error / table.estimate.abs(), table.index, **style)
    left.set_yticks(table.index, table.apply(name_of, axis=1))
    left.set(xlabel="relative standard error", ylim=(len(table) - 0.4, -0.6))
    right.axvspan(-1, 1, color="0.92", linewidth=0)
    right.plot(
        (table.estimate - table.exact) / np.hypot(table.error, table.exact_error),
        table.index,
        **style,
    )
    right.set_xlabel("(estimate $-$ exact) / error")
    right.update_datalim([(-3.5, 0), (3.5, 0)])
    right.autoscale(axis="x")
    for axes in left, right:
        axes.grid(axis="y", color="0.85", linewidth=0.4)
    save(figure, *snakemake.output)
