"""Show a table as a page of the report."""

from pathlib import Path

from strebel.support.tables import read_table
from strebel.text.typeset import html_page
from strebel.workflow.jobs import logged

with logged(snakemake):
    page = html_page(
        snakemake.wildcards.name, snakemake.params.caption, read_table(snakemake.input[0])
    )
    Path(snakemake.output[0]).write_text(page, encoding="utf-8")
