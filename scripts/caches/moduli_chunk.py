"""Draw and solve one chunk of samples."""

from importlib import import_module

from strebel.montecarlo.chart import sample_chunk
from strebel.montecarlo.chunks import save_samples
from strebel.workflow.jobs import logged
from strebel.workflow.records import origin

with logged(snakemake):
    files, params = dict(snakemake.input.items()), snakemake.params
    proposal = files.pop("proposal", None)
    module = import_module(params.sampler["module"])
    sampler = module.sampler(**params.sampler["arguments"], **files)
    if params.pilot:
        proposal = sampler.pilot(params.pilot, [*params.seed, 0])
    chart = sampler.chart(proposal) if proposal else sampler  # with no pilot, it is its own chart
    samples = sample_chunk(chart, params.draws, [*params.seed, 1 + int(snakemake.wildcards.chunk)])
    save_samples(snakemake.output[0], samples, origin(snakemake))
