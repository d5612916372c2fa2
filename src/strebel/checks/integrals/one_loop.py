"""The integrals over M₁, by the adaptive rule, set beside the exact values."""

from dataclasses import dataclass, replace

import numpy as np

from strebel.checks.integrals.modular_routes import SIEGEL_VOLUMES, one_loop_amplitude
from strebel.checks.integrals.volumes import Integral
from strebel.moduli.charts.torus.quadrature import torus_integral
from strebel.moduli.cusps.points import Points
from strebel.moduli.measures import Density, Siegel, String
from strebel.moduli.problem import Problem
from strebel.montecarlo.terms import by_rows
from strebel.special.winding import winding_sum


@dataclass(frozen=True)
class _OnCircles(Siegel):
    """Siegel's measure times the amplitude of each circle, for a whole batch at once."""

    radii: tuple[float, ...]

    def density(self, points: Points) -> Density:
        volumes, exponents = super().density(points)
        circles = np.array(self.radii) * winding_sum(points.period_matrices, self.radii)
        return by_rows(circles, volumes), exponents


def siegel_at_genus_1(tolerance: float, radii: list[float]) -> list[Integral]:
    volume = torus_integral(Problem(1, 1, Siegel(), tolerance))
    circles = torus_integral(Problem(1, 1, _OnCircles(tuple(radii)), tolerance))
    integrals = [Integral(1, "volume", volume, SIEGEL_VOLUMES[1])]
    for radius, value, error in zip(radii, circles.value, circles.error, strict=True):
        mean = value / volume.value
        error = (error + mean * volume.error) / volume.value
        found = replace(circles, value=mean, error=error, systematic_error=error)
        found = replace(found, covariance=error**2, audit_shift=0.0, audit_error=0.0)
        integrals.append(Integral(1, f"circle_R{radius:g}", found, radius + 1 / radius))
    return integrals


def string_at_genus_1(tolerance: float, max_im_tau: float) -> list[Integral]:
    found = torus_integral(Problem(1, 1, String(), tolerance), max_im_tau)
    return [Integral(1, "bosonic_cutoff", found, one_loop_amplitude(max_im_tau))]
