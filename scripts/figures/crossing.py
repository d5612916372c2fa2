"""The difference between Liouville theory's two channels, against the level of the blocks."""

import pandas as pd

from strebel.drawing.style import panels, plot_errors, save, series, styled
from strebel.workflow.jobs import logged

with logged(snakemake), styled():
    table = pd.read_csv(snakemake.input[0])
    figure, axes = panels(1)
    for index, (surface, rows) in enumerate(table.groupby("surface")):
        plot_errors(
            axes, rows.level, rows.relative_difference, mfc="none", label=surface, **series(index)
        )
    axes.set(xlabel="total level of the blocks", xticks=table.level.unique())
    figure.legend(title="surface", loc="outside right upper")
    save(figure, *snakemake.output)
