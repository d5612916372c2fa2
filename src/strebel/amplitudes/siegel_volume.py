"""Siegel's measure on M_g, whose samples also give the amplitudes of a circle."""

from functools import partial

from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.moduli.measures import Siegel
from strebel.moduli.problem import Problem
from strebel.montecarlo.terms import weighted_terms
from strebel.special.winding import winding_sum


def sampler(genus: int, tolerance: float) -> CellSampler:
    """The pilot sees the self-dual circle, which weighs the cusps more than the volume does."""
    circle = partial(weighted_terms, partial(winding_sum, tolerance=1e-3))
    return CellSampler(Problem(genus, 1, Siegel(), tolerance), circle)
