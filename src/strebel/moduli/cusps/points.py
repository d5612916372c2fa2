"""Points of the cells, solved up to the depth cut and continued beyond it.

A point is a graph, the order of its edges from shortest to longest, and the *gaps* between the
logarithms of consecutive lengths.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strebel.moduli.cusps.depth_cut import Cusps
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.spectral.batches.batch import Batch
from strebel.surfaces.spectral.node_pattern import Pattern

NARROWEST = 600.0  # past this −log|q|, Ω₁₂ would underflow, and is held


@dataclass(frozen=True, eq=False)
class Points:
    at_cut: Batch
    cusps: Cusps
    log_lengths: RealArray
    pattern: Pattern
    depth: float

    @cached_property
    def lengthened(self) -> ComplexArray:
        """Ω with the handles at their true lengths, and the separating necks as at the cut."""
        return self.at_cut.period_matrices + 1j * self.cusps.y_growth

    @cached_property
    def period_matrices(self) -> ComplexArray:
        return self.lengthened * np.exp(-np.minimum(self.cusps.narrowing, NARROWEST))

    @property
    def log_separations(self) -> RealArray:
        return self.at_cut.log_separations + self.cusps.separation_growth

    @property
    def log_det_y_growth(self) -> RealArray:
        at_cut, true = self.at_cut.period_matrices.imag, self.period_matrices.imag
        return np.linalg.slogdet(true)[1] - np.linalg.slogdet(at_cut)[1]

    @property
    def log_jacobian_growth(self) -> RealArray:
        """Of |∂(moduli)/∂log ℓ|. At an even cone the moduli go as ℓ log ℓ."""
        return self.cusps.jacobian_growth + np.log1p(self.cusps.even_excess / self.depth)
