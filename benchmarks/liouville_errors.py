"""Whether the errors of Liouville theory's correlators hold, on 300 random spheres and tori."""

import sys
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from measuring import report

TESTS = str(Path(__file__).parents[1] / "tests")


def miss(seed: int) -> float:
    sys.path.append(TESTS)
    from liouville_cases import miss_in_errors, random_case

    return miss_in_errors(*random_case(seed))


if __name__ == "__main__":
    misses = np.array(Parallel(-1)(delayed(miss)(seed) for seed in range(1000, 1300)))
    row = {"cases": len(misses), "past_their_error": int((~(misses <= 1)).sum())}
    report("liouville_errors", [row | {"largest_miss_in_errors": misses.max()}])
