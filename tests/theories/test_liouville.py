from itertools import pairwise

import flint
import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import strebel
from examples import REFERENCES
from liouville_cases import miss_in_errors, random_case
from strebel.graphs.channel_lists import channel_shapes
from strebel.special.double_gamma import coupling, log_double_gamma, log_upsilon
from strebel.special.genus2 import reduce_genus2
from strebel.surfaces.plumbing.flat_frame import flipped
from strebel.theories import neck_integral
from strebel.theories.dozz import log_rootless_vertex
from strebel.theories.genus2_tables import Resolution, log_invariants, tabulate

OMEGA = (np.array(REFERENCES["liouville"][0]["omega"]) @ [1, 1j])[[[0, 1], [1, 2]],]

FOUR = strebel.Channel([(0, 3)], [1, 2, 4, 5])


def two_channels(surface):
    return surface, flipped(surface, 0)


def test_liouville_theory_takes_any_basis_and_batches():
    shear = np.array([[1, 2], [0, 1]])
    images = [OMEGA, -np.linalg.inv(OMEGA + 1), shear @ OMEGA @ shear.T, -OMEGA.conj()]
    logs = strebel.log_liouville(np.reshape(images, (2, 2, 2, 2)))
    assert logs == approx(np.full((2, 2), REFERENCES["liouville"][0]["log_liouville"]), abs=1e-4)


def test_liouville_theory_refuses_what_is_no_surface_of_genus_2():
    for omega, cause in ([[1j]], "genus 2"), (1j * np.eye(2), "two separate tori"):
        with pytest.raises(ValueError, match=cause):
            strebel.log_liouville(omega)


def test_the_timelike_momentum_step_is_corrected():
    reduced = reduce_genus2(OMEGA[None])
    finest = log_invariants([(tabulate(Resolution(True, 4, 0.14), "theta"), 4)], "theta", reduced)
    found = log_invariants([(tabulate(Resolution(True, 4, 0.22), "theta"), 4)], "theta", reduced)
    corrected = strebel.log_liouville(OMEGA, timelike=True, level=4)
    assert abs(corrected - finest.item()) < abs(found - finest).item() / 5


@pytest.mark.parametrize("c", [1.5, 10, 25, 60, 2000])
@pytest.mark.parametrize("y", [0.3, 4.0, 1 + 0.1j])
def test_upsilon_is_its_integral(c, y):
    b = mpmath.mpc(coupling(c))

    def integrand(t):
        kernel = mpmath.sinh(b * t / 2) * mpmath.sinh(t / (2 * b))
        return (mpmath.sin(y * t / 2) ** 2 / kernel - y**2 * mpmath.exp(-t)) / t

    end = 30 / (np.sqrt((c - 1) / 24) - np.imag(y)) + 30
    knots = np.append(0, np.geomspace(0.01, end, 60))
    exact = sum(
        quad(lambda t: complex(integrand(t)), *ends, complex_func=True)[0]
        for ends in pairwise(knots)
    )
    assert np.exp(log_upsilon(coupling(c), np.sqrt((c - 1) / 24) + 1j * y) - exact) == approx(
        1, abs=1e-8
    )


@pytest.mark.parametrize(
    "momenta", [(0.2, 0.3, 0.5), (0.1j, 0.2j, 0.3j), (0.7j, 0.1, 0.4), (0, 1, 1)]
)
def test_the_structure_constant_at_c_25(momenta):
    def upsilon(p):
        return complex(mpmath.barnesg(1 + 1j * p) * mpmath.barnesg(1 - 1j * p))

    total = sum(momenta)
    exact = np.prod([2 * p * upsilon(2 * p) / upsilon(total - 2 * p) for p in momenta])
    found = strebel.liouville_structure_constant(*momenta)
    assert found == approx(exact / upsilon(total), rel=1e-11, abs=0)


def test_the_general_correlator_is_that_of_the_tables_at_genus_2():
    plumbed = strebel.find_plumbing(OMEGA)
    found = strebel.liouville_correlator(plumbed, tolerance=1e-6)
    frame = 12.5 * np.log(np.linalg.det(plumbed.period_matrix.imag))
    frame -= 50 * np.log(abs(plumbed.oscillator_partition_function))
    assert np.log(found.value) + frame == approx(strebel.log_liouville(OMEGA), abs=1e-5)


@pytest.mark.parametrize(
    ("c", "momenta"),
    [
        (1.02, [0.3, 0.5, 0.2, 0.8]),
        (2, [0.3, 0.5, 0.2, 0.8]),
        (300, [0.3, 0.5, 0.2, 0.8]),
        (25, [0.499j, 0.499j, 0.499j, 0.3j]),
        (25, [0.97j, 0.5, 0.2, 0.8]),
        (40, [0.6j, 0.5, 0.2j, 3]),
        (25, [0.7j, 0.55j, 0.2, 0.1]),
        (25, [0.75j, 0.75j, 0.1j, 0.3j]),
        (10, [0.8j, 0.3, 0.2, 0.1]),
        (13 + 5j, [0.3 + 0.1j, 0.5, 0.2j, 0.1]),
    ],
    ids=str,
)
@pytest.mark.parametrize("level", [None, 12])
def test_the_error_covers_crossing(c, momenta, level):
    surfaces = two_channels(strebel.plumb(FOUR, [0.17 + 0.03j]))
    one, other = (strebel.liouville_correlator(own, momenta, c, level=level) for own in surfaces)
    assert (
        abs(one.value - other.value)
        < one.error + other.error
        < (1e-3 if level else 1e-4) * abs(one.value)
    )


def test_the_flat_frame_against_the_classic_block():
    x, momenta, c = -1.5 + 0.7j, np.array([0.3, 0.5, 0.2, 0.8]), 13
    p = 0.1 * np.arange(1, 36)
    blocks = strebel.sphere_block(c, 0.5 + momenta**2, 0.5 + p**2, x).value
    left, right = (
        strebel.liouville_structure_constant(*own, p, c) for own in momenta.reshape(2, 2)
    )
    found = strebel.liouville_correlator(strebel.flat_surface([x, 0, np.inf, 1]), momenta, c)
    assert found.value == approx(0.1 / np.pi * (left * right) @ np.abs(blocks) ** 2, rel=1e-8)


def test_genus_3_in_two_channels():
    channel = strebel.enumerate_channels(3)[-1]
    first = strebel.plumb(channel, [0.17 + 0.01j, 0.002, -0.003, 0.001j, 0.002, 0.001])
    one, other = (strebel.liouville_correlator(own) for own in two_channels(first))
    assert abs(one.value - other.value) < one.error + other.error < 1e-3 * one.value


def test_sobol_points_agree_with_the_rule(monkeypatch):
    plumbed = strebel.plumb("dumbbell", [0.001, -0.002j, 0.05])
    with pytest.warns(strebel.AccuracyWarning, match="at level 4, and misses"):
        ruled = strebel.liouville_correlator(plumbed, c=10, level=4, tolerance=1e-6)
    monkeypatch.setattr(neck_integral, "MOST_RULED", 0)
    sampled = strebel.liouville_correlator(plumbed, c=10, level=4)
    assert 0 < abs(sampled.value - ruled.value) < sampled.error < 1e-3 * ruled.value


@pytest.mark.parametrize(
    ("momenta", "c", "cause"),
    [
        ([0.5j] * 4, 25, "resonance"),
        ([0.1, 0.1, 0.1, 1j], 25, "pole of Liouville theory on the contour"),
        ([0.1, 0.1, 0.1, 0.1 + 0.1j], 25, "real or imaginary"),
        ([0.1] * 3, 25, "4 momenta"),
        ([0.1] * 4, 1, "c > 1"),
        ([0.1] * 4, -3 + 1e-9j, "too near"),
    ],
)
def test_bad_input_names_its_cause(momenta, c, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.liouville_correlator(strebel.plumb(FOUR, [0.01]), momenta, c)


def test_two_coarse_rules_that_agree_by_accident():
    plane = strebel.flat_surface([0, 0.0022, 1, np.inf])
    for level in None, 4:
        found = strebel.liouville_correlator(
            plane, [0.02, 0.11, 0.03, 0.1], 2, tolerance=1e-3, level=level
        )
        assert abs(found.value - 2.9426393) < found.error + 1e-7 < 3e-3


def test_a_tolerance_is_met_or_named():
    plane, momenta = strebel.flat_surface([0, 0.4 + 0.3j, 1, np.inf]), [0.5, 0.1, 0.5, 0.1]
    found = strebel.liouville_correlator(plane, momenta, 1000, tolerance=1e-9)
    assert found.error < 1e-9 * found.value
    with pytest.warns(strebel.AccuracyWarning, match="misses the tolerance of 1e-09"):
        strebel.liouville_correlator(plane, momenta, 25, tolerance=1e-9, level=6)


# The last three have c near 2, where the zeros of Υ crowd its table, and reach rounding.
@pytest.mark.parametrize("seed", [*range(12), 1004, 1104, 1142])
def test_errors_hold_at_any_c_and_tolerance(seed):
    assert miss_in_errors(*random_case(seed)) < 1


def test_large_momenta_cross():
    surfaces = two_channels(strebel.plumb(FOUR, [0.17 + 0.03j]))
    one, other = (
        strebel.liouville_correlator(own, [5, 0.1, 5, 0.1], tolerance=1e-4) for own in surfaces
    )
    assert abs(one.value - other.value) < one.error + other.error


@pytest.mark.parametrize(
    "momenta",
    [
        (1e6, 1e6 + 0.5, 0.25),
        (3e3, 3e3, 0.1j),
        (1e-15j, 0.2j, 0.3j),
        (0.5j - 1e-13j, 0.1, 0.2),
        (0.3j, 0.3j, 0.4j - 1e-12j),
    ],
    ids=str,
)
def test_the_structure_constant_keeps_its_digits(momenta):
    with flint.ctx.workprec(300):
        balls = [flint.acb(p) for p in momenta]

        def log_upsilon(p):
            return (1 + 1j * p).log_barnes_g() + (1 - 1j * p).log_barnes_g()

        total = sum(balls)
        logs = sum((2 * p).log() + log_upsilon(2 * p) - log_upsilon(total - 2 * p) for p in balls)
        exact = complex((logs - log_upsilon(total)).exp())
    assert strebel.liouville_structure_constant(*momenta) == approx(exact, rel=1e-9, abs=0)


BACKGROUNDS = REFERENCES["backgrounds"]


@pytest.mark.parametrize("case", BACKGROUNDS["gamma_b"])
def test_the_double_gamma_function(case):
    b, x, value = (complex(*case[name]) for name in ("b", "x", "value"))
    assert np.exp(log_double_gamma(b, x)) == approx(value, rel=1e-9)


@pytest.mark.parametrize("case", BACKGROUNDS["c_b"])
def test_the_structure_constant_with_no_roots(case):
    b, plane = complex(*case["b"]), strebel.flat_surface([0, 1, np.inf])
    c = np.real_if_close(1 + 6 * (b + 1 / b) ** 2).item()
    found = strebel.correlator(strebel.Liouville(c, case["momenta"], roots=False), plane).value
    assert found == approx(complex(*case["value"]), rel=1e-9)
    if not np.imag(c):
        timelike = strebel.TimelikeLiouville(26 - c, -1j * np.array(case["momenta"]))
        assert strebel.correlator(timelike, plane).value == approx(1 / found, rel=1e-11)


def test_the_two_normalisations():
    """They differ by a factor on each leg, and by one to the power of Euler's number."""
    b, momenta = 1.3, np.array([0.3, 0.5])
    c, plumbed = 1 + 6 * (b + 1 / b) ** 2, strebel.plumb(channel_shapes(1, 2)[0], [0.001, 0.002j])
    rootless, usual = (
        strebel.correlator(strebel.Liouville(c, momenta, roots=roots), plumbed).value
        for roots in (False, True)
    )
    rho = 4 * 2**0.5 * np.sinh(2 * np.pi * b * momenta) * np.sinh(2 * np.pi * momenta / b)
    sphere = np.exp(log_rootless_vertex(b)) * (2**0.5 * np.pi) ** 1.5
    assert rootless == approx(usual * sphere**2 / np.sqrt(np.pi * rho).prod(), rel=1e-9)


@pytest.mark.parametrize("c", [1, -5])
@pytest.mark.parametrize(
    ("channel", "q"), [(FOUR, []), (strebel.Channel([(0, 3), (1, 4)], [2, 5]), [0.001j])]
)
def test_timelike_liouville_theory_crosses(c, channel, q):
    theory = strebel.TimelikeLiouville(c, [0.2j, 0.1, 0.3j, 0.15][: len(channel.legs)])
    surfaces = two_channels(strebel.plumb(channel, [0.17 + 0.02j, *q]))
    one, other = (strebel.correlator(theory, own, tolerance=1e-4) for own in surfaces)
    assert abs(one.value - other.value) < one.error + other.error


def test_timelike_liouville_theory_is_that_of_the_tables_at_genus_2():
    plumbed = strebel.find_plumbing(OMEGA)
    found = strebel.correlator(strebel.TimelikeLiouville(1), plumbed, tolerance=1e-3)
    frame = np.log(np.linalg.det(plumbed.period_matrix.imag)) / 2
    frame -= 2 * np.log(abs(plumbed.oscillator_partition_function))
    constant = 3 * np.log(8 * 2**0.5 / (2 * np.pi)) + 2 * log_rootless_vertex(1)
    assert found.log + frame + constant == approx(
        strebel.log_liouville(OMEGA, timelike=True), abs=1e-3
    )


@pytest.mark.parametrize("c", [10, 25, 40])
@pytest.mark.parametrize(
    "momenta", [[0.1, 0.2, 0.3, 0.4], [0.1j, -0.2, -0.3j, 0.4], [0.7j, 0, 0.3], [0.55j], []]
)
def test_liouville_theory_is_continuous_in_c(c, momenta):
    if len(momenta) == 3:
        momenta = [momenta[0] * (1 if c > 20 else 0.5), 0.2, 0.3]
    places = [0, 1, np.inf, 0.3 + 0.4j][: len(momenta)]
    surface = strebel.flat_surface(places) if len(places) > 2 else strebel.flat_surface(tau=1.2j)
    surface = surface if momenta else strebel.plumb("theta", [0.002] * 3)
    real, above, below = (
        strebel.correlator(strebel.Liouville(c + shift, momenta), surface, tolerance=1e-6).value
        for shift in (0, 1e-12j, -1e-12j)
    )
    assert [above / real, below / real] == approx([1, 1], rel=2e-6)


def test_the_roots_are_analytic_in_c():
    """Cauchy's mean over a circle that crosses the real axis."""
    circle = 25 + 2 * np.exp(2j * np.pi * np.arange(12) / 12)
    plane = strebel.flat_surface([0, 1, np.inf])
    values = [
        strebel.correlator(strebel.Liouville(c, [0.2, 0.3, 0.5]), plane).value for c in circle
    ]
    assert np.mean(values) == approx(0.24, rel=1e-9)
