"""The mean of φ over M_g in Siegel's measure. At genus 2 it is the coefficient of D⁶R⁴."""

import numpy as np

from strebel.arakelov.phi import kawazumi_zhang
from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.moduli.measures import Siegel
from strebel.moduli.problem import Problem
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples, mean_of
from strebel.montecarlo.terms import Terms, weighted_terms
from strebel.support.arrays import RealArray
from strebel.surfaces.surface import Surface


class SiegelWithPhi(Siegel):
    name = "siegel times (1, phi)"


def sampler(genus: int, tolerance: float) -> CellSampler:
    return CellSampler(Problem(genus, 1, SiegelWithPhi(), tolerance, _one_and_phi))


def mean_phi(samples: Samples) -> Estimate:
    """The volume is estimated from the same samples, so that most of the noise cancels."""
    volume, total = mean_of(samples.weights)

    def linearised(terms: Terms) -> RealArray:
        return total / volume + weighted_terms(None, terms) @ [-total / volume, 1] / volume

    return samples.integral_of(linearised)


def _one_and_phi(surface: Surface) -> RealArray:
    return np.array([1, kawazumi_zhang(surface)])
