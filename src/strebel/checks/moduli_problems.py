"""The integrals that the workflow samples. Observables of Ω are applied to them later."""

from functools import partial

import numpy as np

from strebel.moduli.problem import Problem
from strebel.moduli.samples import Observable
from strebel.special.modular_forms import LARGEST_CHI10_NORM, theta_product_norm
from strebel.special.winding import winding_sum
from strebel.surfaces.surface import Surface


def sampled_problem(genus: int, tolerance: float, chi10_cut: float | None = None) -> Problem:
    """Siegel's measure; or, given a cut, the genus-2 string measure inside it."""
    if chi10_cut is None:
        return Problem(genus, "siegel", tolerance)
    return Problem(genus, "string", tolerance, partial(_inside_cut, chi10_cut))


def emphasis_of(problem: Problem) -> Observable | None:
    """Fit the proposal to the self-dual circle, which weighs the cusps more than the volume."""
    return partial(winding_sum, tolerance=1e-3) if problem.measure == "siegel" else None


def _inside_cut(fraction: float, surface: Surface) -> float:
    with np.errstate(under="ignore"):
        return float(theta_product_norm(surface.period_matrix) ** 2 > fraction * LARGEST_CHI10_NORM)
