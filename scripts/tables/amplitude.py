"""Estimate some amplitudes from their stored samples."""

from importlib import import_module

from strebel.checks.integrals.columns import COLUMNS
from strebel.moduli.stored_samples import load_samples
from strebel.support.tables import write_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    rows, chunks = [], dict(snakemake.input.items())
    for part in snakemake.params.parts:
        samples = [load_samples(chunks[name]) for name in part["inputs"]]
        function = getattr(import_module(part["module"]), part["function"])
        rows += [part["columns"] | row for row in function(*samples, **part["arguments"])]
    write_table(snakemake.output[0], rows, COLUMNS)
