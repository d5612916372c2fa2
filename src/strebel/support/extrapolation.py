"""The limit of a sequence whose error is a sum of a few geometric ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_SLOWEST = 0.97


class Limit(NamedTuple):
    value: complex
    error: float


def limit_of(sequence: Sequence[complex], noise: float) -> Limit:
    """Repeat Aitken's step while the differences fall. One that grows is never summed.

    Each term may err by the `noise`. The error is infinite if the sequence shows no limit.
    """
    terms, best = np.array(sequence[-9:]), Limit(sequence[-1], np.inf)
    while len(terms) > 2:
        steps = np.diff(terms)
        if np.abs(steps[-2:]).max() <= 2 * noise:
            return min(best, Limit(terms[-1], 3 * noise), key=lambda limit: limit.error)
        with np.errstate(all="ignore"):
            ratios = steps[1:] / steps[:-1]
            if not (last := abs(ratios[-1])) < _SLOWEST:
                break
            error = abs(steps[-1]) * max(1, 2 * last / (1 - last)) + noise
            best = min(best, Limit(terms[-1], error), key=lambda limit: limit.error)
            terms = terms[2:] + steps[1:] * ratios / (1 - ratios)
            noise = noise * ((1 + last) / (1 - last)) ** 2
    return best
