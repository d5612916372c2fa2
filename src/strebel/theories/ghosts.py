"""The ghosts b and c, with the insertions that make the measure ∏ dℓ dθ/2π on the necks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from strebel.surfaces.plumbing.few_modes import MOST_MODES, ghosts, powers_above
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch
from strebel.theories.theory import Theory


@dataclass(frozen=True)
class Ghosts(Theory):
    """Z = |det(1 − A_gh)|²/∏|4q|². They keep the modes with |2q|ⁿ above the `tolerance`."""

    tolerance: float
    c = -26
    reads_labels = True

    def log_value(self, batch: Batch) -> NDArray:
        return self.log_oscillators(batch) + batch.t.sum(axis=1)

    def log_oscillators(self, batch: Batch) -> NDArray:
        left = self._determinants(batch.left)
        if not batch.on_contour:
            return 2 * np.log(np.abs(left))
        return np.log(left * self._determinants(batch.right).conj())

    def _determinants(self, side: PlumbedSurface) -> NDArray:
        return ghosts(side.graph, side.log_q, powers_above(side.log_q, self.tolerance, MOST_MODES))
