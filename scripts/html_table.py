"""Show a table as a page of the report."""

from pathlib import Path

from strebel.app.jobs import logged
from strebel.app.typeset import html_page
from strebel.tables import read_table

with logged(snakemake.log[0]):
    page = html_page(
        snakemake.wildcards.name, snakemake.params.caption, read_table(snakemake.input[0])
    )
    Path(snakemake.output[0]).write_text(page, encoding="utf-8")
