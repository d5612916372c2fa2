"""Each amplitude's relative error, and its distance from the known value."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from strebel.drawing.style import panels, series, whole_decades


def name_of(row: pd.Series) -> str:
    if isinstance(row.energies, str):
        process = r"\to".join(str(len(side.split())) for side in row.shares.split("|"))
        energy = f"{row.parameter:g}" + "i" * (row.energies == "imaginary")
        string = "type 0B" if row.amplitude == "type0b" else f"$g={row.genus}$"
        return rf"{string}, ${process}$, $\omega={energy}$"
    if row.amplitude == "gravitons":
        return f"four gravitons, $g={row.genus}$, $s={row.parameter:g}$"
    if row.amplitude.startswith("c1"):
        return f"$g={row.genus}$, $R={row.parameter:g}$" + ", over graphs" * (
            "graphs" in row.amplitude
        )
    return {
        "virasoro_shapiro": f"four tachyons, $e_{{12}}={row.parameter:.3g}$",
        "dotsenko_fateev": "five tachyons",
        "contact_term": f"contact term $v_{row.punctures}$",
        "hodge": f"Hodge integral, $g={row.genus}$",
        "gravitons_D4R4": "$D^4R^4$ at two loops",
        "gravitons_D6R4": "$D^6R^4$ at two loops",
        "mass_shift": f"four gravitons near $s=1$, $g={row.genus}$",
        "weil_petersson": f"Weil–Petersson volume, $g={row.genus}$",
        "thick_share": rf"share with systole $>2\,\mathrm{{asinh}}\,1$, $g={row.genus}$",
        "mean_systole": f"mean systole, $g={row.genus}$",
        "mean_first_eigenvalue": rf"mean of $\lambda_1$, $g={row.genus}$",
        "string_vertex": f"string vertex, $g={row.genus}$, $n={row.punctures}$",
        "minimal_string_c25": "minimal string",
        "kawazumi_zhang_mean": rf"mean of $\varphi$, $g={row.genus}$",
    }[row.amplitude]


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    table = pd.read_csv(tables[0])
    table = table[table.amplitude.str.fullmatch(options["rows"])].reset_index()
    estimate, exact = (
        table[name] + 1j * table[f"{name}_im"].fillna(0) for name in ("estimate", "exact")
    )
    # A complex deviation is shown by its size, with the sign of its part along the exact value.
    miss = (estimate - exact).to_numpy()
    deviations = np.abs(miss) * np.sign((miss * exact.to_numpy().conj()).real)
    deviations = np.where(table.exact.isna(), table.estimate_im - table.exact_im, deviations)
    figure, (left, right) = panels(height=1.1 + 0.15 * len(table), sharey=True)
    style = series(0) | {"linestyle": ""}
    left.semilogx(table.error / estimate.abs(), table.index, **style)
    whole_decades(left, "x", margin=0)  # or the minor ticks get labels, which overlap
    left.set_yticks(table.index, [name_of(row) for _, row in table.iterrows()], size=8)
    figure.suptitle(options["title"], size=9)
    left.set(xlabel="relative standard error", ylim=(len(table) - 0.4, -0.6))
    right.axvspan(-1, 1, color="0.92", linewidth=0)
    right.plot(
        deviations / np.hypot(table.error, table.exact_error),
        table.index,
        **style,
    )
    right.set_xlabel("(estimate $-$ exact) / error")
    right.update_datalim([(-3.5, 0), (3.5, 0)])
    right.autoscale(axis="x")
    for axes in left, right:
        axes.grid(axis="y", color="0.85", linewidth=0.4)
    return figure
