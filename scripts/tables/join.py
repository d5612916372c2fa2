"""Put the rows of several tables into one."""

from strebel.support.tables import read_table, write_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    write_table(snakemake.output[0], [row for file in snakemake.input for row in read_table(file)])
