"""Typeset the main columns of a table for a paper."""

from pathlib import Path

from strebel.app.jobs import logged
from strebel.app.latex import tabular
from strebel.tables import read_table

with logged(snakemake.log[0]):
    text = tabular(read_table(snakemake.input[0]), snakemake.params.columns)
    Path(snakemake.output[0]).write_text(text, encoding="utf-8")
