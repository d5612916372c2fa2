"""Compare the torus measure on one stretch of the grid of lengths."""

from strebel.app.jobs import logged
from strebel.checks.torus_measure import grid_chunk
from strebel.storage import write_rows

with logged(snakemake.log[0]):
    rows = grid_chunk(int(snakemake.wildcards.chunk), **snakemake.params.grid)
    write_rows(snakemake.output[0], rows)
