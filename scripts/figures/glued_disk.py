"""The disk with its glued segments, beside the ribbon graph."""

from strebel.drawing.portrait import picture
from strebel.graphs.ribbon import RibbonGraph
from strebel.workflow.jobs import logged

with logged(snakemake):
    picture(RibbonGraph.from_word(snakemake.params.options["word"]), None, *snakemake.output)
