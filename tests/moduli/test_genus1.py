import warnings
from itertools import pairwise

import flint
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import strebel
from strebel.checks.integrals.modular_routes import one_loop_amplitude
from strebel.graphs.ribbon import TORUS
from strebel.moduli.charts.torus.interpolation import ORDERS, TabulatedProblem
from strebel.moduli.measures import Siegel
from strebel.moduli.problem import Problem
from strebel.special.siegel import siegel_reduce


def height(surface):
    tau = surface.period_matrix.item()
    while abs(tau := tau - round(tau.real)) < 1 - 1e-12:
        tau = -1 / tau
    return tau.imag


def over_tori(function, **options):
    return strebel.integrate(lambda surface: function(height(surface)), 1, **options)


def exact(function, jump=2.0):
    """Integrate over the height in the fundamental domain, with the orbifold's ½."""

    def density(y):
        return function(y) * (1 - 2 * np.sqrt(max(1 - y * y, 0))) / (2 * y * y)

    ends = [*sorted([np.sqrt(3) / 2, 1, jump]), np.inf]
    return sum(quad(density, a, b, epsabs=1e-12)[0] for a, b in pairwise(ends))


def rough_case(seed):
    place, power = np.random.default_rng(seed).random(2)
    at, power = 0.9 * 40**place, 0.95 * power
    if seed % 3 == 2:
        return lambda y: y**power, exact(lambda y: y**power * (y < 2)) + 2 ** (power - 2) / (
            1 - power
        )
    function = [lambda y: y < at, lambda y: min(y, at)][seed % 3]
    return function, exact(function, at)


def test_steps_kinks_and_tails_lie_within_two_errors_or_warn():
    honest = trusted = 0
    for function, value in map(rough_case, range(21)):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", strebel.AccuracyWarning)
            estimate = over_tori(function, tolerance=1e-6)
        honest += abs(estimate.value - value) <= 2 * estimate.error or not estimate.trusted
        trusted += estimate.trusted
    assert honest == 21
    assert trusted >= 20


@pytest.mark.parametrize("function", [lambda y: np.exp(-y), lambda y: np.log(y), lambda y: 1 / y])
def test_smooth_functions_do_not_warn(function):
    estimate = over_tori(function)
    assert abs(estimate.value - exact(function)) <= 2 * estimate.error < 1e-6


@pytest.mark.parametrize(
    ("function", "value"), [(lambda y: y < 9, np.pi / 6 - 1 / 18), (lambda y: y**0.9, 5.0227092)]
)
def test_a_step_and_a_slow_tail(function, value):
    assert over_tori(function).value == approx(value, rel=1e-6)


def test_the_table_has_the_cusps_of_the_general_rule():
    gaps = np.random.default_rng(0).exponential(20, (40, 2))
    place = [TORUS] * 40, np.tile(ORDERS, (20, 1)), gaps
    ours, general = (
        kind(1, 1, Siegel(), 1e-8).points(*place) for kind in (TabulatedProblem, Problem)
    )
    for found, expected in zip(ours.cusps[1:], general.cusps[1:], strict=True):
        assert found == approx(expected, rel=1e-12, abs=1e-12)
    assert ours.at_cut.lengths == approx(general.at_cut.lengths, rel=1e-12, abs=0)
    assert (ours.cusps.excess > 0).sum() > 20


def test_a_divergent_integral_warns():
    with pytest.warns(strebel.AccuracyWarning, match="may diverge"):
        assert not over_tori(lambda y: y).trusted


@pytest.mark.parametrize("cut", [{"max_im_tau": 4}, {}])
def test_the_one_loop_amplitude_with_either_kind_of_cut(cut):
    estimate = over_tori(lambda y: bool(cut) or y <= 4, measure="string", **cut)
    assert estimate.value / one_loop_amplitude(4) == approx(1, rel=1e-6)


@pytest.mark.parametrize("measure", ["kontsevich", "hodge"])
def test_both_classes_integrate_to_one_24th(measure):
    estimate = strebel.integrate(lambda _: 1, 1, measure=measure, tolerance=1e-6)
    assert abs(estimate.value - 1 / 24) <= estimate.error < 1e-6


def test_an_array_with_a_step_a_tail_and_a_phase_in_one_pass():
    found = over_tori(lambda y: 0 if y < 1 else [y < 9, 1j * y**0.5, y**0.3j], tolerance=1e-8)
    expected = np.array([4 / 9, 1j, 0.5 / (1 - 0.3j)])
    assert (np.abs(found.value - expected) <= 2 * found.error).all()
    assert found.error.max() < 1e-5


def test_a_function_that_grows_and_cancels_in_the_cusp_is_doubted():
    def j(surface):
        return complex(flint.acb(surface.period_matrix.item()).modular_j()).real - 744

    with pytest.warns(strebel.AccuracyWarning, match="cancels in the cusp"):
        assert not strebel.integrate(j, 1, max_im_tau=6, tolerance=1e-6).trusted


def test_a_function_whose_integral_is_zero_is_trusted():
    def centred(surface):
        return float(reduced_height(surface) > 2) - 3 / (2 * np.pi)

    def reduced_height(surface):
        return siegel_reduce(surface.period_matrix)[0].imag.item()

    found = strebel.integrate(centred, 1, tolerance=1e-5)
    assert abs(found.value) < found.error < 1e-3
