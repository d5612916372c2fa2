from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import REFERENCES, sample_chunk, with_stored_pilot
from strebel import exact, graviton_amplitude
from strebel.amplitudes import graviton_integrand, gravitons
from strebel.checks.integrals.graviton_rows import one_loop_at_rest, two_loops_at_rest
from strebel.checks.summary import summarise
from strebel.exact.gravitons import D4R4, low_energy
from strebel.special.genus2 import log_theta_product
from strebel.special.modular_forms import chi10

pytestmark = pytest.mark.xdist_group("gravitons")
S, T, TREE, CUT = np.array([list(own.values()) for own in REFERENCES["gravitons"]]).T


def test_the_exact_side_has_the_reference_values():
    assert exact.graviton_amplitude(S, T, 0) == approx(TREE, rel=1e-10)
    assert exact.graviton_imaginary_part(S, T) == approx(CUT, rel=1e-6)


def test_unitarity_tends_to_the_box_of_supergravity():
    assert exact.graviton_imaginary_part(1e-3, -3e-4) == approx(
        low_energy(1e-3, -3e-4, 1).imag, 1e-5
    )


def test_tree_level_from_the_worldsheet():
    s, t = [0.3, -1.2, 0.2 + 0.5j], [-0.1, 0.9 + 0.1j, 1e-6]
    found = graviton_amplitude(s, t, 0)
    assert (np.abs(found.value - exact.graviton_amplitude(s, t, 0)) <= found.error).all()
    assert (found.error < 1e-7 * np.abs(found.value)).all()


def test_one_loop_is_unitary_and_has_its_limit():
    found = graviton_amplitude([*S, 0], [*T, 0], 1, samples=2**15)
    assert (np.abs(found.value.imag[:3] - CUT) < 3 * found.error[:3]).all()
    assert 0 < abs(found.value[3] - 2 * np.pi**2 / 3) < 3 * found.error[3]
    assert (found.error < 0.025 * np.abs(found.value)).all()
    assert found.covariance.shape == (4, 4)


def test_crossing_changes_no_digit_and_arrays_keep_their_shape():
    found = graviton_amplitude([[0.3], [-0.2]], [-0.1], 1, samples=2**13)
    assert found.value.shape == (2, 1) and found.covariance.shape == (2, 1, 2, 1)
    assert found.value[0] == approx(found.value[1], rel=1e-9)


def test_complex_energies_continue_the_expansion_at_low_energy():
    """At s = 0.05 exp(iα) the logarithm of the box turns: Q log(−Q) gains iαQ, which sums to 0."""
    phase = np.exp(1j)
    found = graviton_amplitude(0.05 * phase, -0.02 * phase, 1, samples=2**15)
    box = low_energy(0.05, -0.02, 1) - 2 * np.pi**2 / 3
    assert abs(found.value - 2 * np.pi**2 / 3 - phase * box) < 3 * found.error < 0.3 * abs(box)


def controlled(chart, point):
    control = graviton_integrand.low_energy_control(point.genus, point.stu[None])
    return sample_chunk(chart, 2**15, [1], control).integral()


def test_moving_the_turn_leaves_one_loop():
    points = [gravitons.background(0.3, -0.1, 1)]
    sampler, found = gravitons.sampler_of(points), []
    for contour in sampler.contour, sampler.contour._replace(turn=8, shared=0):
        own = replace(sampler, contour=contour)
        found.append(controlled(own.chart(own.pilot(8000, [0])), points[0]))
    assert abs(found[0].value - found[1].value) < 3 * np.hypot(found[0].error, found[1].error) < 0.5


def verdict(rows):
    return summarise("amplitudes", rows, {"spectral": 3.5})[0]["passed"]


def test_the_limits_of_low_energy_and_a_spoiled_constant(monkeypatch):
    one, two = gravitons.sampler(1), gravitons.sampler(2)
    chart = one.chart(one.pilot(4000, [0]))
    assert verdict(one_loop_at_rest(sample_chunk(chart, 2**13, [1])))
    rows = two_loops_at_rest(
        sample_chunk(with_stored_pilot("gravitons_at_rest", two, 60_000), 2**15, [1])
    )
    assert verdict(rows) and all(row["error"] < 0.04 * row["exact"] for row in rows)
    monkeypatch.setitem(graviton_integrand._CONSTANTS, 1, 2.2 * (2 * np.pi) ** 5)
    assert not verdict(one_loop_at_rest(sample_chunk(chart, 2**13, [1])))


def test_two_loops_meet_an_independent_program():
    points = [gravitons.background(0.1, -0.05, 2)]
    chart = with_stored_pilot("gravitons_two_loops", gravitons.sampler_of(points), 120_000)
    found, unit = controlled(chart, points[0])[0], 0.015 * D4R4
    assert abs(found.value / unit - 1.211 - 0.081j) < 3 * np.hypot(found.error / unit, 0.004) < 0.05


def test_a_row_with_only_its_imaginary_part_known_can_fail():
    row = {"estimate": 6.0, "estimate_im": 2.0, "error": 0.01, "exact": None}
    assert verdict([row | {"exact_im": 2.02}]) and not verdict([row | {"exact_im": 2.05}])


@pytest.mark.parametrize("across", [0.4 + 0.45j, 1e-9, -1e-30j, 1 + 1e-4j])
def test_the_cusp_form_keeps_its_digits_beside_a_product(across):
    omega = np.array([[0.3 + 0.9j, across], [across, 0.95j]])
    assert np.exp(log_theta_product(omega[None])) / chi10(omega) == approx(1, 1e-8)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1, -0.5, 1), "s = 1 is at or past the first massive level"),
        ((-0.7, -0.6, 2), "u = 1.3"),
        ((0.2, 0, 0), "pole of the graviton"),
        ((0.2 + 0.1j, -0.1, 1), "no contour serves"),
        (([0.2, 0.2j], [-0.1, -0.1j], 1), "no contour serves"),
        ((0.2, -0.1, 3), "limit"),
        (([0.1, 0.2], [0, 0, 0], 1), "broadcast"),
        ((np.nan, 0, 1), "finite"),
        (([], [], 1), "no value"),
    ],
)
def test_bad_kinematics_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.graviton_amplitude(*arguments)
