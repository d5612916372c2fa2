"""Learn the proposal from which all chunks of one integral draw."""

from strebel.checks.samplers import Sampler
from strebel.workflow.jobs import logged

with logged(snakemake):
    files, params = snakemake.input, snakemake.params
    sampler = Sampler(**params.sampler).with_blocks(files.blocks, files.audit_blocks)
    sampler.pilot(params.draws, [*params.seed, 0]).save(snakemake.output[0])
