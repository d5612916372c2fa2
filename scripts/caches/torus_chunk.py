"""Compare the torus measure on one stretch of the grid of lengths."""

import strebel.checks.paper.torus_measure as torus_measure
from strebel.support.storage import write_rows
from strebel.workflow.jobs import logged

with logged(snakemake):
    compare = getattr(torus_measure, snakemake.params.function)
    rows = compare(int(snakemake.wildcards.chunk), **snakemake.params.grid)
    write_rows(snakemake.output[0], rows)
