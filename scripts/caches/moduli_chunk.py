"""Draw and solve one chunk of samples."""

from strebel.checks.samplers import Sampler
from strebel.moduli.charts.cells.proposal import Proposal
from strebel.workflow.jobs import logged

with logged(snakemake):
    files, params = snakemake.input, snakemake.params
    sampler = Sampler(**params.sampler).with_blocks(files.blocks, files.audit_blocks)
    proposal = Proposal.load(files.proposal[0]) if files.proposal else None
    seed = [*params.seed, 1 + int(snakemake.wildcards.chunk)]
    sampler.chunk(proposal, params.draws, seed).save(snakemake.output[0])
