"""Learn the proposal from which all chunks of one integral draw."""

from importlib import import_module

from strebel.workflow.jobs import logged

with logged(snakemake):
    params = snakemake.params
    module = import_module(params.sampler["module"])
    sampler = module.sampler(**params.sampler["arguments"], **dict(snakemake.input.items()))
    sampler.pilot(params.draws, [*params.seed, 0]).save(snakemake.output[0])
