"""A spanning tree, and the longest of the cycles that it defines."""

import numpy as np

from strebel.drawing.fat_graph import draw_ribbons
from strebel.drawing.layout import edge_curves
from strebel.drawing.style import COLOURS, panels, save, styled
from strebel.graphs.cycles import fundamental_cycles, spanning_tree
from strebel.graphs.ribbon import RibbonGraph
from strebel.workflow.jobs import logged

with logged(snakemake), styled():
    graph = RibbonGraph.from_word(snakemake.params.options["word"])

    tree, curves = spanning_tree(graph), edge_curves(graph)
    cycle = max(
        (np.flatnonzero(column).tolist() for column in fundamental_cycles(graph).T), key=len
    )
    (closing,) = set(cycle) - set(tree)
    figure, (left, right) = panels(height=3.1)
    draw_ribbons(left, graph, curves, dict.fromkeys(tree, COLOURS[1]))
    draw_ribbons(right, graph, curves, dict.fromkeys(cycle, COLOURS[0]))
    left.set_title("a spanning tree")
    right.set_title(f"the cycle that edge {graph.labels[closing]} closes")
    save(figure, *snakemake.output)
