"""The mean of φ over M_g in Siegel's measure. At genus 2 it is the coefficient of D⁶R⁴."""

import numpy as np

from strebel.arakelov.phi import kawazumi_zhang
from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.moduli.measures import Siegel
from strebel.moduli.problem import Problem
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.terms import weighted_terms
from strebel.support.arrays import RealArray
from strebel.surfaces.surface import Surface


class SiegelWithPhi(Siegel):
    name = "siegel times (1, phi)"


def sampler(genus: int, tolerance: float) -> CellSampler:
    return CellSampler(Problem(genus, 1, SiegelWithPhi(), tolerance, _one_and_phi))


def mean_phi(samples: Samples) -> Estimate:
    """The volume is estimated from the same samples, so that most of the noise cancels."""
    tally = samples.tally(lambda terms: weighted_terms(None, terms)[:, ::-1])
    return tally.over_last()._replace(shape=()).estimate(samples.key, samples.doubts)


def _one_and_phi(surface: Surface) -> RealArray:
    return np.array([1, kawazumi_zhang(surface)])
