"""Whether quoted errors are honest: the spread of many small runs, pilots included.

The arguments are the first seed, the number of runs, and the names of the cases (by default all).
"""

import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import strebel
from measuring import report
from strebel import AccuracyWarning
from strebel.amplitudes import hodge, siegel_volume, tachyons
from strebel.checks.integrals import amplitude_rows
from strebel.checks.integrals.volumes import siegel_integrals
from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.montecarlo.chart import sample_chunk
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row

PILOT, SAMPLES = 4000, 4096  # what `integrate` would pair, here at its default tolerances
PLUMBED = 2**15
PRECISE = "results/published/precise/amplitudes.csv"


def sampled(sampler: CellSampler, seed: int) -> Samples:
    chart = sampler.chart(sampler.pilot(PILOT, [seed, 0]))
    return Samples.of(sample_chunk(chart, SAMPLES, [seed, 1]))


def plumbed(name: str, *arguments: Any) -> Callable[[int], list[Row]]:
    """Take the part of the estimate that lies along the exact value."""

    def rows(seed: int) -> list[Row]:
        found = getattr(strebel, name)(*arguments, samples=PLUMBED, seed=seed)
        known = getattr(strebel.exact, name)(*arguments)
        along = np.real(found.value / known)
        row = {"amplitude": f"{name}{arguments}", "estimate": along, "exact": 1}
        return [row | {"error": found.error / abs(known)}]

    return rows


def gravitons(genus: int, s: float) -> Callable[[int], list[Row]]:
    """No formula gives these, so the run of the preset `precise` stands in for the exact value."""

    def rows(seed: int) -> list[Row]:
        found = strebel.graviton_amplitude(s, -s / 2, genus, samples=PLUMBED, seed=seed)
        wanted = f"amplitude == 'gravitons' and genus == {genus} and parameter == {s}"
        known = pd.read_csv(PRECISE).query(wanted).squeeze()
        row = {"amplitude": f"gravitons{genus, s}", "estimate": found.value, "error": found.error}
        return [row | {"exact": known.estimate + 1j * known.estimate_im}]

    return rows


CASES: dict[str, Callable[[int], list[Row]]] = {
    "tachyons": lambda seed: amplitude_rows.virasoro_shapiro(
        sampled(tachyons.sampler(4, 1e-3), seed), []
    ),
    "hodge": lambda seed: amplitude_rows.hodge(sampled(hodge.sampler(3, 1e-4), seed)),
    "circle": lambda seed: [
        integral.row()
        for integral in siegel_integrals(sampled(siegel_volume.sampler(2, 1e-4), seed), [1])
    ],
    "one_loop": plumbed("c1_amplitude", 0.5j, 0.5j, 1),
    "three_loops": plumbed("c1_free_energy", 3),
    "four_loops": plumbed("c1_free_energy", 4),
    "gravitons_1": gravitons(1, 0.3),
    "gravitons_2": gravitons(2, 0.2),
    "volume_1_2": plumbed("minimal_string_volume", 1, [0.2, 0.5]),
    "volume_3_0": plumbed("minimal_string_volume", 3),
}


def one_run(case: str, seed: int) -> list[Row]:
    warnings.simplefilter("ignore", AccuracyWarning)  # doubtful runs count like the rest
    return CASES[case](seed)


def honesty(rows: tuple[Row, ...]) -> Row:
    misses = np.array([row["estimate"] - row["exact"] for row in rows])
    errors = np.array([row["error"] for row in rows])
    return {
        "integral": rows[0].get("amplitude") or rows[0]["observable"],
        "runs": len(rows),
        "relative_error": np.sqrt(np.mean(errors**2)) / abs(rows[0]["exact"]),
        "spread_over_quoted": misses.std(ddof=1) / np.sqrt(np.mean(errors**2)),
        "bias_over_its_error": misses.mean() * len(rows) ** 0.5 / misses.std(ddof=1),
        "within_two_errors": np.mean(np.abs(misses) < 2 * errors),
    }


if __name__ == "__main__":
    first, runs = map(int, sys.argv[1:3] or (0, 40))
    table = []
    for case in sys.argv[3:] or CASES:
        found = Parallel(-1)(delayed(one_run)(case, seed) for seed in range(first, first + runs))
        table += map(honesty, zip(*found, strict=True))
    report("error_bars", table)
