"""Two loops of the c = 1 string and of the Virasoro minimal string (docs/liouville.md).

Both integrate ½ (2π)⁶ |χ₁₀|⁻² Λ d⁶Ω, where Λ is Liouville theory over its oscillators, times a
circle or timelike Liouville theory. Every neck has a power tail, and none is cut off.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strebel.graphs.channels import NAMED
from strebel.moduli.charts.siegel_domain import DomainChart
from strebel.montecarlo.terms import Terms, weighted_terms
from strebel.special.genus2 import log_theta_product, reduce_genus2
from strebel.special.lattice_sums import Forms, log_lattice_sums
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.plumbing.from_periods import plumbing_parameters, suits_theta
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.genus2_tables import Resolution, Tables, both_channels

Blocks = dict[str, Any]
_PLUMBING_TOLERANCE = 1e-5
_DEPTH = 21.0  # of the circle's sum


@dataclass(frozen=True, eq=False)
class LiouvilleIntegrand:
    """Liouville theory, and then the timelike one if that is the matter."""

    theories: Sequence[Tables]
    audit_theories: Sequence[Tables]  # with more levels and momenta

    @classmethod
    def at(
        cls, blocks: Blocks, audit_blocks: Blocks, timelike: bool = False
    ) -> "LiouvilleIntegrand":
        """Each resolution has the `level` and the `step` of its tables."""

        def tables(resolution: Blocks) -> list[Tables]:
            kinds = [False, True] if timelike else [False]
            return [both_channels(Resolution(kind, **resolution)) for kind in kinds]

        return cls(tables(blocks), tables(audit_blocks))

    @property
    def key(self) -> str:
        return "minimal" if len(self.theories) > 1 else "c1"

    def refined(self) -> "LiouvilleIntegrand":
        return LiouvilleIntegrand(self.audit_theories, self.audit_theories)

    def log_density(self, reduced: ComplexArray, narrowing: RealArray) -> RealArray:
        """Return the logarithm of the integrand of d⁶Ω; for c = 1, without Θ/((2π)³R).

        The true surface has |Ω₁₂| smaller by exp(−narrowing). In the dumbbell channel the result
        includes the factor by which d²Ω₁₂ shrinks with it.
        """
        logs, in_theta = np.empty(len(reduced)), suits_theta(reduced)
        for channel, rows in zip(NAMED, (in_theta, ~in_theta), strict=True):
            if not rows.any():
                continue
            plumbing = plumbing_parameters(channel, reduced[rows], _PLUMBING_TOLERANCE)
            # The ground state's |4q|² cancels the pole of χ₁₀⁻², so both are taken on short necks.
            chi10 = log_theta_product(plumbing.near_period_matrices).real - 12 * np.log(2)
            total = -neck_times(plumbing.near_log_q).sum(axis=1) - 2 * chi10
            if channel == "dumbbell":
                total += 2 * np.log(
                    np.abs(plumbing.near_period_matrices[:, 0, 1] / reduced[rows, 0, 1])
                )
            for tables in self.theories:
                total += tables[channel].log_sums(plumbing, narrowing[rows])
            logs[rows] = total
        return logs + np.log((2 * np.pi) ** 6 / 2)


def sampler(blocks: Blocks, audit_blocks: Blocks, timelike: bool = False) -> DomainChart:
    return DomainChart(LiouvilleIntegrand.at(blocks, audit_blocks, timelike))


def circle_terms(radius: float, terms: Terms) -> RealArray:
    """Complete the integrand of the c = 1 string's free energy, μ² log Z, on a circle."""

    def circle(omega: ComplexArray) -> RealArray:
        reduced = reduce_genus2(omega)
        forms = Forms(1 - np.eye(2), np.diag([radius**-2.0, radius**2.0]))
        logs = log_lattice_sums(forms, reduced.real, reduced.imag, _DEPTH, is_real=True).logs
        return np.exp(logs.real) / ((2 * np.pi) ** 3 * radius)

    return weighted_terms(circle, terms)
