"""Solve the user's table of surfaces."""

from strebel.support.tables import write_table
from strebel.text.describe import describe, table_row
from strebel.text.surface_table import read_surfaces
from strebel.workflow.jobs import logged

with logged(snakemake):
    entries = read_surfaces(snakemake.input[0], snakemake.params.code_page)
    write_table(snakemake.output[0], [table_row(describe(entry)) for entry in entries])
