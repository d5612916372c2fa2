"""Solve a family by the paper's method, on each of its lattices."""

from strebel.checks.paper.families import shapes_of
from strebel.surfaces.cache import save_surfaces
from strebel.surfaces.disks import glue
from strebel.surfaces.lattice.polynomials import solve_lattice
from strebel.workflow.jobs import logged

with logged(snakemake):
    surfaces = [
        [solve_lattice(glue(graph, lengths)) for lengths in lattices]
        for graph, lattices in shapes_of(snakemake.params.family)
    ]
    save_surfaces(snakemake.output[0], surfaces)
