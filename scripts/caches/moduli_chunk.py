"""Draw and solve one chunk of samples."""

from strebel.checks.moduli_problems import sampled_problem

from strebel.moduli.proposal import Proposal
from strebel.moduli.sampling import sample_chunk
from strebel.workflow.jobs import logged

with logged(snakemake):
    problem = sampled_problem(**snakemake.params.problem)
    proposal = Proposal.load(snakemake.input.proposal)
    seed = [*snakemake.params.seed, 1 + int(snakemake.wildcards.chunk)]
    sample_chunk(problem, proposal, snakemake.params.draws, seed).save(snakemake.output[0])
