"""The disk with its glued segments, beside the ribbon graph."""

from strebel.drawing.style import save, styled
from strebel.drawing.surface import surface_figure
from strebel.graphs.ribbon import RibbonGraph
from strebel.workflow.jobs import logged

with logged(snakemake), styled():
    graph = RibbonGraph.from_word(snakemake.params.options["word"])
    figure = surface_figure(graph)
    save(figure, *snakemake.output)
