"""Solve a family by the spectral method, once for each shape."""

from strebel.checks.paper.families import shapes_of
from strebel.surfaces.cache import save_surfaces
from strebel.surfaces.solve import solve
from strebel.workflow.jobs import logged

with logged(snakemake):
    shapes = shapes_of(snakemake.params.family)
    save_surfaces(snakemake.output[0], [[solve(graph, lattices[-1])] for graph, lattices in shapes])
