"""One of the config's processes, against the argument that it scans."""

import numpy as np
import pandas as pd

from strebel.drawing.style import panels, save, series, styled
from strebel.workflow.jobs import logged

with logged(snakemake), styled():
    table, scanned = pd.read_csv(snakemake.input[0]), snakemake.params.scanned
    table = table.assign(x=table.parameter.fillna(0)).sort_values("x")
    figure, axes = panels(1)
    parts = {"Re": "", "Im": "_im"}
    parts = {name: end for name, end in parts.items() if table[f"estimate{end}"].fillna(0).any()}
    for index, (name, end) in enumerate(parts.items()):
        style, prefix = (
            series(index) | {"linestyle": "", "mfc": "none"},
            f"{name}, " * (len(parts) > 1 or bool(end)),
        )
        label = f"{prefix}worldsheet"
        axes.errorbar(table.x, table[f"estimate{end}"], table.error, label=label, **style)
        if np.isfinite(exact := table[f"exact{end}"]).any():
            axes.plot(table.x, exact, "k+" if index else "kx", label=f"{prefix}exact", zorder=1)
    for row in table[~table.trusted].itertuples():
        axes.axvline(row.x, color="0.85", linewidth=6, zorder=0, label="not trusted")
    axes.set_title(snakemake.wildcards.process, parse_math=False)
    axes.set_xlabel(scanned[0] if scanned else "", parse_math=False)
    axes.set_ylabel("amplitude")
    if len(table) <= 8:
        axes.set_xticks(table.x if scanned else [])
    axes.ticklabel_format(axis="y", scilimits=(-2, 3), useOffset=False)
    entries = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    axes.legend(entries.values(), entries)
    save(figure, *snakemake.output)
