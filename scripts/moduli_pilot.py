"""Learn the proposal from which all chunks of one integral draw."""

from strebel.app.jobs import logged
from strebel.checks.moduli_problems import pilot

with logged(snakemake.log[0]):
    params = snakemake.params
    pilot(params.draws, [*params.seed, 0], **params.problem).save(snakemake.output[0])
