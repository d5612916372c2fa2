"""The integral of any function over M₁, by an adaptive rule in each of the two gaps.

The first gap turns τ from Re τ = ±½ to 0, and the second carries it into the cusp.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from strebel.graphs.ribbon import TORUS
from strebel.moduli.charts.torus.interpolation import ORDERS, TabulatedProblem
from strebel.moduli.problem import Problem
from strebel.montecarlo.adaptive import adaptive_sum
from strebel.montecarlo.diagnostics import AT_CUT
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.terms import by_rows, finite, join_rows, weighted_terms
from strebel.montecarlo.workers import SERIAL, Workers
from strebel.support.arrays import RealArray, real_number
from strebel.support.limits import MAX_IM_TAU_CUT, MIN_IM_TAU_CUT

# Both rules work in log(1 + gap). The first gap falls off as exp(−gap); the second reaches 1e7.
_FIRST_EDGES = 0, 1.2, 2.4, 3.6
_SECOND_EDGES = 0, 1, 2, 3.2, 5.5, 9.5, 16.0
_FIRST_SPLITS, _SECOND_SPLITS = 24, 40
_SLOWEST = 0.02  # a tail y^−(1 + this) cannot be told from a divergent one
_ROUGHEST = 1e-3


class _Line(NamedTuple):
    """The integral over the second gap, with a number for each entry of the function."""

    value: NDArray
    error: RealArray
    terms: NDArray
    at_cut: float  # the share of it for which the function saw the surface at the cut
    diverges: Any


def torus_integral(
    problem: Problem,
    max_im_tau: float | None = None,
    workers: Workers = SERIAL,
    target: float | None = None,
) -> Estimate:
    problem = TabulatedProblem(**vars(problem))
    goal, lines = max(min(1e-7, (target or 1) / 4), problem.tolerance), list[_Line]()
    along = partial(_line, problem, checked_cut(max_im_tau), goal / 8)
    probes = np.array([[0.3, 0.2], [1.5, 0.9], [0.1, 3.0], [2.5, 9.0]])
    orders = ORDERS[[0, 1, 0, 1]]
    probed = workers.probed(
        lambda: weighted_terms(None, problem.terms([TORUS] * 4, orders, probes))
    )
    typical = np.abs(finite(probed[0])[:2]).max(axis=0).ravel()  # of the integrand, off the cusp

    def integrand(places: RealArray) -> tuple[NDArray, RealArray]:
        found = list(workers.map(along, places.tolist(), [1] * len(places)))
        lines.extend(found)
        values = np.array(np.broadcast_arrays(*(line.value for line in found)))
        return values, np.array(np.broadcast_arrays(*(line.error for line in found)))

    total = adaptive_sum(integrand, _FIRST_EDGES, goal, _FIRST_SPLITS)
    bias = total.error + total.inherited + 10 * max(problem.tolerance, 1e-12) * total.size
    heaviest, doubts = max(lines, key=lambda line: np.abs(line.value).max()), []
    if any(np.any(line.diverges & (line.error > goal * total.size)) for line in lines):
        doubts.append("the integrand falls too slowly in the cusp, and may diverge")
    elif heaviest.at_cut > _ROUGHEST:
        doubts.append(AT_CUT.format(heaviest.at_cut))
    elif np.any(bias > max(_ROUGHEST, 30 * problem.tolerance) * total.size):
        doubts.append("the integrand is too rough, or its tail too uneven, for the adaptive rule")
    elif np.any((3 * bias > np.abs(total.value)) & (bias > _ROUGHEST * typical)):
        doubts.append("the integrand cancels in the cusp, and leaves no significant digit")
    terms = join_rows([line.terms for line in lines])
    return make_estimate(total.value.reshape(terms.shape[1:]), terms, bias=bias, doubts=doubts)


def checked_cut(max_im_tau: float | None) -> float | None:
    if max_im_tau is None:
        return None
    if not MIN_IM_TAU_CUT <= (cut := real_number("max_im_tau", max_im_tau)) <= MAX_IM_TAU_CUT:
        raise ValueError(f"the cut on Im τ must lie between {MIN_IM_TAU_CUT} and {MAX_IM_TAU_CUT}")
    return cut


def gap_at_height(problem: Problem, first_gap: float, height: float) -> float:
    """Return the second gap at which the reduced Im τ reaches the height."""

    def overshoot(second_gap: float) -> float:
        points = problem.points([TORUS], ORDERS[:1], np.array([[first_gap, second_gap]]))
        return points.period_matrices.imag.item() - height

    return brentq(overshoot, 0, 2 * height, xtol=1e-13)


def _line(problem: Problem, max_im_tau: float | None, goal: float, first: float) -> _Line:
    seen, any_at_cut = [], []

    def integrand(places: RealArray) -> tuple[NDArray, RealArray]:
        gaps = np.expm1([(first, place) for place in places for _ in ORDERS])
        terms = problem.terms([TORUS] * len(gaps), np.tile(ORDERS, (len(places), 1)), gaps)
        values = by_rows(weighted_terms(None, terms), np.exp(first + places).repeat(2))
        seen.append(values)
        any_at_cut.append(terms.evaluated_at_cut.any())
        values = finite(values)
        doubtful = by_rows(np.abs(values), terms.evaluated_at_cut)
        shape = len(places), 2, -1
        return values.reshape(shape).mean(axis=1), doubtful.reshape(shape).mean(axis=1)

    edges: list[float] = list(_SECOND_EDGES)
    if max_im_tau is not None:
        end = np.log1p(gap_at_height(problem, np.expm1(first), max_im_tau))
        edges = [edge for edge in edges if edge < end - 0.3 or not edge] + [end]
    body = adaptive_sum(integrand, edges, goal, _SECOND_SPLITS)
    last = integrand(edges[-1] - np.arange(3.0))[0] if max_im_tau is None else np.zeros((3, 1))
    tail, tail_error, diverges = map(np.array, zip(*map(_tail, last.T), strict=True))
    at_cut = float(np.max(body.inherited / np.where(body.size, body.size, 1))) * any(any_at_cut)
    error = body.error + body.inherited + tail_error + (np.abs(tail) if at_cut else 0)
    return _Line(body.value + tail, error, join_rows(seen), at_cut, diverges)


def _tail(last: NDArray) -> tuple[complex, float, bool]:
    """Extend a power law from the last three values, a unit of log gap apart, in reverse order.

    Return the integral, its error from the drift of the power, and whether it seems to diverge.
    """
    if not last[0]:
        return 0.0, 0.0, False
    if not last.all() or ((ratios := last[1:] / last[:-1]).real <= 0).any():
        return 0.0, float(10 * np.abs(last).max()), False
    power, earlier = np.log(ratios)
    if power.real < _SLOWEST:
        return 0.0, float(abs(last[0]) / _SLOWEST), True
    tail = last[0] / power
    return tail, float(abs(tail * (power - earlier)) * (1 / power.real + 1) * 2), False
