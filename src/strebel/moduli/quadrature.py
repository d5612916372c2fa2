"""Gauss quadrature over the single cell of genus 1."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from strebel.arrays import ComplexArray, RealArray
from strebel.graphs.ribbon import TORUS
from strebel.limits import MAX_IM_TAU_CUT, MIN_IM_TAU_CUT
from strebel.moduli.problem import Problem, log_lengths
from strebel.moduli.samples import Quadrature
from strebel.special.siegel import reduced_tau
from strebel.surfaces.solve import solve

# Up to the graph's symmetries there are two orders of the edges, and each stands for three.
_ORDERS = np.array([[0, 1, 2], [1, 0, 2]])
_CUT_RANGE = MIN_IM_TAU_CUT, MAX_IM_TAU_CUT


def torus_quadrature(problem: Problem, max_im_tau: float | None = None) -> Quadrature:
    """Return the rule for the whole of M₁, or for its part with Im τ ≤ `max_im_tau`."""
    if max_im_tau is not None and not _CUT_RANGE[0] <= max_im_tau <= _CUT_RANGE[1]:
        raise ValueError("the cut on Im τ must lie between {} and {}".format(*_CUT_RANGE))
    coarse = replace(problem, tolerance=10 * problem.tolerance, depth=0.85 * problem.depth)
    sizes = (24, 40) if max_im_tau is None else (24, 12 + int(2 * max_im_tau))
    return Quadrature(
        *_product_rule(problem, *sizes, max_im_tau),
        *_product_rule(coarse, sizes[0] * 3 // 4, sizes[1] * 3 // 4, max_im_tau),
    )


def _product_rule(
    problem: Problem, first_size: int, second_size: int, max_im_tau: float | None
) -> tuple[ComplexArray, RealArray]:
    """The first gap turns τ from Re τ = ±½ to 0, and the second carries it into the cusp."""
    x, dx = _legendre(first_size)
    t, dt = _legendre(second_size)
    matrices, weights = [], []
    second_weights: RealArray
    for first, first_weight in zip(3 * x / (1 - x), 3 * dx / (1 - x) ** 2, strict=True):
        if max_im_tau is None:
            # Powers of √(Im τ), the growth of a winding sum, become powers of t.
            seconds, second_weights = 2 * (t**-2 - 1), 4 * dt / t**3
        else:
            limit = _gap_at_height(min(first, problem.depth), max_im_tau)
            seconds, second_weights = limit * t, limit * dt
        for second, second_weight in zip(seconds, second_weights, strict=True):
            for order in _ORDERS:
                term = problem.term(TORUS, order, np.array([first, second]))
                matrices.append(term.period_matrix)
                weights.append(term.weight * first_weight * second_weight / len(_ORDERS))
    return np.array(matrices), len(weights) * np.array(weights)


def _gap_at_height(first_gap: float, height: float) -> float:
    def overshoot(second_gap: float) -> float:
        lengths = np.exp(log_lengths(_ORDERS[0], np.array([first_gap, second_gap])))
        return reduced_tau(solve(TORUS, lengths).period_matrix).imag - height

    return brentq(overshoot, 0, 2 * height, xtol=1e-12)


def _legendre(size: int) -> tuple[RealArray, RealArray]:
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2
