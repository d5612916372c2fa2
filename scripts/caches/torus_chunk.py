"""Compare the torus measure on one stretch of the grid of lengths."""

from strebel.checks.torus_measure import grid_chunk
from strebel.storage import write_rows
from strebel.workflow.jobs import logged

with logged(snakemake):
    rows = grid_chunk(int(snakemake.wildcards.chunk), **snakemake.params.grid)
    write_rows(snakemake.output[0], rows)
