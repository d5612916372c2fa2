"""Two loops of the c = 1 string, summed over the cells of ribbon graphs (docs/liouville.md)."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar

import numpy as np

from strebel.amplitudes.two_loops import Blocks, LiouvilleIntegrand, circle_terms
from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.moduli.cusps.points import Points
from strebel.moduli.measures import Density, Siegel
from strebel.moduli.problem import Problem
from strebel.special.genus2 import reduce_genus2


@dataclass(frozen=True)
class LiouvilleMeasure(Siegel):
    """The integrand of d⁶Ω, as a function times Siegel's measure."""

    integrand: LiouvilleIntegrand = field(repr=False)
    name: ClassVar[str] = "c1_graphs"

    def refined(self) -> "LiouvilleMeasure":
        return replace(self, integrand=self.integrand.refined())

    def density(self, points: Points) -> Density:
        """The integrand takes the narrowing of Ω₁₂ itself, since that would underflow."""
        reduced = reduce_genus2(points.lengthened)
        logs = self.integrand.log_density(reduced, points.cusps.narrowing[:, 0, 1])
        logs += 3 * np.linalg.slogdet(reduced.imag)[1] + self.log_frame_growth(points)
        return 2 * self.volumes(points), logs  # the orbifold's ½ is in both factors


def sampler(tolerance: float, blocks: Blocks, audit_blocks: Blocks) -> CellSampler:
    measure = LiouvilleMeasure(LiouvilleIntegrand.at(blocks, audit_blocks))
    return CellSampler(Problem(2, 1, measure, tolerance), partial(circle_terms, 1.0), 1e-3)
