"""Do the boson's Gaussian integral on each lattice of a family."""

from strebel.checks.paper.families import shapes_of
from strebel.fields.free.lattice_boson import integrate_sites, save_bosons
from strebel.surfaces.disks import glue
from strebel.workflow.jobs import logged

with logged(snakemake):
    bosons = [
        [integrate_sites(glue(graph, lengths)) for lengths in lattices]
        for graph, lattices in shapes_of(snakemake.params.family)
    ]
    save_bosons(snakemake.output[0], bosons)
