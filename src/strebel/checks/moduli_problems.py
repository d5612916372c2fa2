"""The integrals that the workflow samples. Observables of Ω are applied to them later."""

from functools import partial

import numpy as np

from strebel.moduli.problem import Problem
from strebel.moduli.proposal import Proposal
from strebel.moduli.sampling import learn_proposal
from strebel.special.modular_forms import LARGEST_CHI10_NORM, theta_product_norm
from strebel.special.winding import winding_sum
from strebel.surfaces.surface import Surface


def sampled_problem(genus: int, tolerance: float, chi10_cut: float | None = None) -> Problem:
    """Siegel's measure; or, given a cut, the genus-2 string measure inside it."""
    if chi10_cut is None:
        return Problem(genus, "siegel", tolerance)
    return Problem(genus, "string", tolerance, partial(_inside_cut, chi10_cut))


def pilot(
    draws: int, seed: list[int], genus: int, tolerance: float, chi10_cut: float | None = None
) -> Proposal:
    """Learn a proposal. What it is fitted to changes the variance of an estimate, not its mean.

    The self-dual circle weighs the cusps more than the volume does. For the string measure,
    Igusa's formula is a stand-in that costs a fifth as much as the ghosts.
    """
    if chi10_cut is None:
        circle = partial(winding_sum, tolerance=1e-3)
        return learn_proposal(Problem(genus, "siegel", tolerance), draws, seed, circle)
    stand_in = Problem(genus, "siegel", tolerance, partial(_inside_cut, chi10_cut, power=-2))
    return learn_proposal(stand_in, draws, seed)


def _inside_cut(fraction: float, surface: Surface, power: int = 0) -> float:
    with np.errstate(under="ignore"):
        norm = theta_product_norm(surface.period_matrix) ** 2 / LARGEST_CHI10_NORM
    return norm**power if norm > fraction else 0.0
