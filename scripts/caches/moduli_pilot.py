"""Learn the proposal from which all chunks of one integral draw."""

from strebel.checks.moduli_problems import pilot

from strebel.workflow.jobs import logged

with logged(snakemake):
    params = snakemake.params
    pilot(params.draws, [*params.seed, 0], **params.problem).save(snakemake.output[0])
