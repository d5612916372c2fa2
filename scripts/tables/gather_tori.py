"""Join the chunks of the torus measure, and add tori that no lattice resolves."""

from itertools import chain

from strebel.checks.paper.torus_measure import past_the_lattice
from strebel.support.storage import read_rows
from strebel.support.tables import write_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    chunks = snakemake.input.chunks
    extra = past_the_lattice(snakemake.params.sites, snakemake.params.smallest_ratio)
    rows = chain(chain.from_iterable(map(read_rows, chunks)), extra)
    write_table(snakemake.output[0], rows, columns=list(read_rows(chunks[0])[0]))
