"""Learn the proposal from which all chunks of one integral draw."""

from importlib import import_module

from strebel.workflow.jobs import logged

_TYPICAL = 2**17  # samples, for which a process with no `pilot` gets one

with logged(snakemake):
    params = snakemake.params
    module = import_module(params.sampler["module"])
    sampler = module.sampler(**params.sampler["arguments"], **dict(snakemake.input.items()))
    sampler.pilot(params.draws or sampler.pilot_size(_TYPICAL), [*params.seed, 0]).save(
        snakemake.output[0]
    )
