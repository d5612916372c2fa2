"""Two loops of the c = 1 string and of the Virasoro minimal string (docs/liouville.md).

Both integrate ½ (2π)⁶ |χ₁₀|⁻² Λ d⁶Ω, where Λ is Liouville theory over its oscillators, times a
circle or timelike Liouville theory. Every neck has a power tail, and none is cut off.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from strebel.fields.theories.genus2_tables import Tables
from strebel.moduli.cusps.points import Points
from strebel.moduli.measures import Density, Siegel
from strebel.moduli.problem import Terms
from strebel.montecarlo.samples import weighted_terms
from strebel.special.genus2 import log_chi10_modulus, momentum_winding_sum, reduce_genus2
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.plumbing.from_periods import plumbing_parameters, suits_theta
from strebel.surfaces.plumbing.pairing import CHANNELS

_PLUMBING_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Worldsheet:
    """Liouville theory, and then the timelike one if that is the matter."""

    theories: Sequence[Tables]

    def log_density(self, reduced: ComplexArray, narrowing: RealArray) -> RealArray:
        """Return the logarithm of the integrand of d⁶Ω; for c = 1, without Θ/((2π)³R).

        The true surface has |Ω₁₂| smaller by exp(−narrowing). In the dumbbell channel the result
        includes the factor by which d²Ω₁₂ shrinks with it.
        """
        logs, in_theta = np.empty(len(reduced)), suits_theta(reduced)
        for channel, rows in zip(CHANNELS, (in_theta, ~in_theta), strict=True):
            if not rows.any():
                continue
            plumbing = plumbing_parameters(channel, reduced[rows], _PLUMBING_TOLERANCE)
            # The ground state's |4q|² cancels the pole of χ₁₀⁻², so both are taken on short necks.
            chi10 = log_chi10_modulus(plumbing.near_period_matrices) - 12 * np.log(2)
            total = 2 * ((plumbing.near_log_q.real + np.log(4)).sum(axis=1) - chi10)
            if channel == "dumbbell":
                total += 2 * np.log(
                    np.abs(plumbing.near_period_matrices[:, 0, 1] / reduced[rows, 0, 1])
                )
            for tables in self.theories:
                total += tables[channel].log_sums(plumbing, narrowing[rows])
            logs[rows] = total
        return logs + np.log((2 * np.pi) ** 6 / 2)


@dataclass(frozen=True)
class OverGraphs(Siegel):
    """The same integrand over the cells of ribbon graphs, as a function times Siegel's measure."""

    worldsheet: Worldsheet = field(repr=False)
    audit: Worldsheet = field(repr=False)  # with more levels and momenta
    name: ClassVar[str] = "c1_graphs"
    # Ω₁₂ falls as exp(−2 gap) on a separating neck, and must stay far above the tolerance squared.
    depth: ClassVar[float] = 6.0

    def refined(self) -> "OverGraphs":
        return replace(self, worldsheet=self.audit)

    def density(self, points: Points) -> Density:
        reduced, cusps = reduce_genus2(points.period_matrices), points.cusps
        logs = self.worldsheet.log_density(reduced, 2 * np.pi * cusps.separating_modulus)
        logs += 3 * np.linalg.slogdet(reduced.imag)[1] - cusps.colliding_excess
        return 2 * self.volumes(points), logs  # the orbifold's ½ is in both factors


def circle_terms(radius: float, terms: Terms) -> RealArray:
    """Complete the integrand of the c = 1 string's free energy, μ² log Z, on a circle."""

    def circle(omega: ComplexArray) -> RealArray:
        return momentum_winding_sum(reduce_genus2(omega), radius) / ((2 * np.pi) ** 3 * radius)

    return weighted_terms(circle, terms)
