"""Relative differences, for each of a few named cases."""

import pandas as pd

from strebel.drawing.style import panels, plot_errors, save, series, styled
from strebel.workflow.jobs import logged

with logged(snakemake), styled():
    table = pd.read_csv(snakemake.input[0])

    category, key = snakemake.params.options["category"], snakemake.params.options["series"]
    names = table[category].map(lambda name: f"${name}$" if "=" in name else name)
    figure, axes = panels(1)
    for index, (value, rows) in enumerate(table.groupby(key, sort=False)):
        name = value if isinstance(value, str) else f"{key} {value}"
        plot_errors(
            axes,
            names[rows.index],
            rows.relative_difference,
            linestyle="",
            mfc="none",
            markersize=6,
            label=name,
            **series(index),
        )
    axes.margins(0.15)
    figure.legend(loc="outside upper center", ncols=3)
    save(figure, *snakemake.output)
