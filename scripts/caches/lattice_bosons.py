"""Do the boson's Gaussian integral on each lattice of a family."""

from strebel.checks.families import shapes_of
from strebel.fields.lattice_boson import lattice_boson, save_bosons
from strebel.surfaces.disks import glue
from strebel.workflow.jobs import logged

with logged(snakemake):
    bosons = [
        [lattice_boson(glue(graph, lengths)) for lengths in lattices]
        for graph, lattices in shapes_of(snakemake.params.family)
    ]
    save_bosons(snakemake.output[0], bosons)
