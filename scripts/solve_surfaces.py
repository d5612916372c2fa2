"""Solve the user's table of surfaces."""

from strebel.app.describe import describe, table_row
from strebel.app.jobs import logged
from strebel.app.surface_table import read_surfaces
from strebel.tables import write_table

with logged(snakemake.log[0]):
    entries = read_surfaces(snakemake.input[0], snakemake.params.code_page)
    write_table(snakemake.output[0], [table_row(describe(entry)) for entry in entries])
