"""Learn the proposal from which all chunks of one integral draw."""

from strebel.app.jobs import logged
from strebel.checks.moduli_problems import emphasis_of, sampled_problem
from strebel.moduli.sampling import learn_proposal

with logged(snakemake.log[0]):
    problem, seed = sampled_problem(**snakemake.params.problem), [*snakemake.params.seed, 0]
    proposal = learn_proposal(problem, snakemake.params.draws, seed, emphasis_of(problem))
    proposal.save(snakemake.output[0])
