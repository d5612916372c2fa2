"""A Gauss rule over the cell of genus 1, which the workflow stores for smooth observables."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from strebel.graphs.ribbon import TORUS
from strebel.moduli.charts.torus.interpolation import ORDERS, TabulatedProblem
from strebel.moduli.charts.torus.quadrature import checked_cut, gap_at_height
from strebel.moduli.measures import Kontsevich
from strebel.moduli.problem import Problem
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.samples import Observable, weighted_terms
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.storage import read_arrays, write_arrays


@dataclass(frozen=True, eq=False)
class Quadrature:
    """An integral is the mean of weight × observable. The audit is a coarser rule."""

    period_matrices: ComplexArray
    weights: RealArray
    audit_period_matrices: ComplexArray
    audit_weights: RealArray

    @classmethod
    def load(cls, path: str | Path) -> "Quadrature":
        return cls(**read_arrays(path, "quadrature"))

    def save(self, path: str | Path) -> None:
        write_arrays(path, "quadrature", vars(self))

    def integral(self) -> Estimate:
        return _estimate(self.weights, self.audit_weights)

    def mean(self, observable: Observable) -> Estimate:
        rules = (
            (self.period_matrices, self.weights),
            (self.audit_period_matrices, self.audit_weights),
        )
        return _estimate(*(np.asarray(observable(omega)) * w / w.mean() for omega, w in rules))


def torus_quadrature(problem: Problem, max_im_tau: float | None = None) -> Quadrature:
    """Return the rule for the whole of M₁, or for its part with Im τ ≤ `max_im_tau`."""
    max_im_tau = checked_cut(max_im_tau)
    coarse = replace(problem, tolerance=10 * problem.tolerance, deepening=0.85)
    sizes = (24, 40) if max_im_tau is None else (24, 12 + int(2 * max_im_tau))
    return Quadrature(
        *_product_rule(problem, *sizes, max_im_tau),
        *_product_rule(coarse, sizes[0] * 3 // 4, sizes[1] * 3 // 4, max_im_tau),
    )


def _estimate(terms: RealArray, audit: RealArray) -> Estimate:
    value = float(terms.mean())
    return make_estimate(value, terms, 0.0, abs(value - audit.mean()) + 1e-12 * abs(value), [])


def _product_rule(
    problem: Problem, first_size: int, second_size: int, max_im_tau: float | None
) -> tuple[ComplexArray, RealArray]:
    x, dx = unit_gauss_rule(first_size)
    t, dt = unit_gauss_rule(second_size)
    firsts, first_weights = 3 * x / (1 - x), 3 * dx / (1 - x) ** 2
    seconds: RealArray
    if max_im_tau is None:
        # Powers of √(Im τ), the growth of a winding sum, become powers of t.
        seconds, second_weights = np.tile(2 * (t**-2 - 1), (first_size, 1)), 4 * dt / t**3
    else:
        geometry = TabulatedProblem(1, 1, Kontsevich(), problem.tolerance)
        limits = [gap_at_height(geometry, first, max_im_tau) for first in firsts]
        seconds, second_weights = np.outer(limits, t), np.outer(limits, dt)
    gaps = np.column_stack([np.repeat(firsts, second_size), seconds.ravel()]).repeat(2, axis=0)
    terms = problem.terms([TORUS] * len(gaps), np.tile(ORDERS, (len(gaps) // 2, 1)), gaps)
    weights = (first_weights[:, None] * second_weights).repeat(2) * len(gaps) / len(ORDERS)
    return terms.period_matrices, weights * weighted_terms(None, terms)


def unit_gauss_rule(size: int) -> tuple[RealArray, RealArray]:
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2
