"""A control variate: one more entry of an integrand, whose integral is known."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.tally import Mean, Tally
from strebel.montecarlo.terms import Terms, join_rows, weighted_terms
from strebel.support.arrays import BoolArray


class Control(NamedTuple):
    """Each result is the integral of an entry, plus its `units` of the last entry."""

    known: float
    units: NDArray
    divided: BoolArray  # the entries that are divided by the last, to cancel what they share

    def weigh(self, terms: Terms) -> NDArray:
        weights = join_rows([weighted_terms(None, terms), np.zeros((0, len(self.units) + 1))])
        with np.errstate(invalid="ignore"):
            return weights + np.append(self.units * ~self.divided, 0) * weights[:, -1:]

    def estimate(self, tally: Tally, key: str, doubts: Sequence[str]) -> Estimate:
        ratios = tally.over_last(self.known, self.divided)
        shares, counts = ratios.terms
        shares = shares + np.outer(counts / counts.sum(), self.known * self.units * self.divided)
        return ratios._replace(terms=Mean(shares, counts)).estimate(key, doubts)
