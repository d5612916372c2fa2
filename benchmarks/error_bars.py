"""Whether quoted errors are honest: the spread of forty small genus-2 runs, pilots included."""

import warnings

import numpy as np

from measuring import report
from strebel import AccuracyWarning
from strebel.checks.moduli_integrals import siegel_integrals
from strebel.checks.moduli_problems import pilot, sampled_problem
from strebel.moduli.sampling import sample_chunk

if __name__ == "__main__":
    warnings.simplefilter("ignore", AccuracyWarning)  # doubtful runs count like the rest
    problem, runs = sampled_problem(genus=2, tolerance=1e-3), []
    for seed in range(40):
        proposal = pilot(1000, [seed, 0], problem.genus, problem.tolerance)
        samples = sample_chunk(problem, proposal, 2000, [seed, 1])
        runs.append(list(siegel_integrals(samples, [1, 2])))
    rows = []
    for same in zip(*runs, strict=True):
        values, errors = np.array([(run.estimate.value, run.estimate.error) for run in same]).T
        spread, quoted = values.std(ddof=1), np.sqrt(np.mean(errors**2))
        rows.append(
            {
                "observable": same[0].observable,
                "spread_over_quoted": spread / quoted,
                "bias_over_its_error": (values.mean() - same[0].exact) * len(runs) ** 0.5 / spread,
                "doubtful_runs": sum(not run.estimate.trusted for run in same),
            }
        )
    report("error_bars", rows)
