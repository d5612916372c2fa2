"""Draw each of the user's surfaces."""

from pathlib import Path

from strebel.drawing.gallery import draw_each
from strebel.text.surface_table import read_surfaces
from strebel.workflow.jobs import logged

with logged(snakemake):
    entries = read_surfaces(snakemake.input[0], snakemake.params.code_page)
    draw_each(entries, Path(snakemake.output[0]))
