"""Typeset the main columns of a table for a paper."""

from pathlib import Path

from strebel.support.tables import read_table
from strebel.text.latex import tabular
from strebel.workflow.jobs import logged

with logged(snakemake):
    text = tabular(read_table(snakemake.input[0]), snakemake.params.columns)
    Path(snakemake.output[0]).write_text(text, encoding="utf-8")
