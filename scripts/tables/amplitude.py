"""Estimate one amplitude from its stored samples."""

import strebel.checks.integrals.amplitude_rows as amplitudes
from strebel.moduli.stored_samples import load_samples
from strebel.support.tables import write_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    call = snakemake.params.call
    samples = {sampler: load_samples(chunks) for sampler, chunks in snakemake.input.items()}
    rows = getattr(amplitudes, call["function"])(samples, **call["arguments"])
    write_table(snakemake.output[0], rows)
