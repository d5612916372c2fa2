"""Points of the cells, solved up to the depth cut and continued beyond it.

A point is a graph, the order of its edges from shortest to longest, and the *gaps* between the
logarithms of consecutive lengths.
"""

from typing import NamedTuple

import numpy as np

from strebel.moduli.cusps.depth_cut import Cusps
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.spectral.batch import Batch
from strebel.surfaces.spectral.matched import Pattern


class Points(NamedTuple):
    at_cut: Batch
    cusps: Cusps
    log_lengths: RealArray
    pattern: Pattern

    @property
    def period_matrices(self) -> ComplexArray:
        return self.at_cut.period_matrices + 1j * self.cusps.y_growth

    @property
    def log_separations(self) -> RealArray:
        return self.at_cut.log_separations + self.cusps.separation_growth

    @property
    def log_det_y_growth(self) -> RealArray:
        y = self.at_cut.period_matrices.imag
        return np.linalg.slogdet(y + self.cusps.y_growth)[1] - np.linalg.slogdet(y)[1]
