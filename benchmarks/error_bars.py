"""Whether quoted errors are honest: the spread of forty small runs, pilots included.

Two arguments, the first seed and the number of runs, choose other runs.
"""

import sys
import warnings
from collections.abc import Iterator

import numpy as np
from joblib import Parallel, delayed
from strebel.checks.samplers import Sampler

from measuring import report
from strebel import AccuracyWarning, RibbonGraph
from strebel.checks.integrals.amplitude_rows import hodge, virasoro_shapiro
from strebel.checks.integrals.volumes import cell_shares, siegel_integrals
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row

PILOT, SAMPLES = 4000, 4096  # what `integrate` would pair
TOLERANCES = {"tachyons_n4": 1e-3, "hodge_g3": 1e-4, "siegel_g2": 1e-4}  # its defaults


def sampled(name: str, seed: int) -> Samples:
    sampler = Sampler(name, TOLERANCES[name])
    return sampler.chunk(sampler.pilot(PILOT, [seed, 0]), SAMPLES, [seed, 1])


def mirror_differences(samples: Samples) -> Iterator[Row]:
    rows = {RibbonGraph.from_word(r["word"]).canonical(): r for r in cell_shares(samples, "")}
    for graph, own in sorted(rows.items(), key=lambda item: item[0].word):
        if graph.word < (mirror := graph.mirrored().canonical()).word:
            difference = own["share"] - rows[mirror]["share"]
            error = np.hypot(own["error"], rows[mirror]["error"])
            yield {"name": f"{graph} − mirror", "estimate": difference, "error": error, "exact": 0}


def one_run(seed: int) -> list[Row]:
    warnings.simplefilter("ignore", AccuracyWarning)  # doubtful runs count like the rest
    tachyons = virasoro_shapiro({"tachyons_n4": sampled("tachyons_n4", seed)}, [-1.9])
    rows = [row | {"name": f"four tachyons at {row['parameter']:.3g}"} for row in tachyons]
    rows += [row | {"name": "hodge_g3"} for row in hodge({"": sampled("hodge_g3", seed)})]
    siegel = sampled("siegel_g2", seed)
    rows += [found.row() | {"name": found.observable} for found in siegel_integrals(siegel, [1])]
    return [*rows, *mirror_differences(siegel)]


if __name__ == "__main__":
    first, runs = map(int, sys.argv[1:] or (0, 40))
    seeds, table = range(first, first + runs), []
    for same in zip(*Parallel(-1)(delayed(one_run)(seed) for seed in seeds), strict=True):
        misses, errors = np.array([(r["estimate"] - r["exact"], r["error"]) for r in same]).T
        spread = misses.std(ddof=1)
        table.append(
            {
                "integral": same[0]["name"],
                "spread_over_quoted": spread / np.sqrt(np.mean(errors**2)),
                "bias_over_its_error": misses.mean() * runs**0.5 / spread,
                "within_two_errors": np.mean(np.abs(misses) < 2 * errors),
            }
        )
    report("error_bars", table)
