import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_period_matrix
from strebel.special.modular_forms import schottky_sides


@pytest.mark.parametrize("seed", range(8))
def test_the_way_back_from_a_period_matrix(seed):
    omega = random_period_matrix(2, np.random.default_rng(seed))
    found = strebel.find_plumbing(omega)
    again = strebel.plumb(found.channel, found.q).period_matrix
    assert strebel.winding_sum(again, [1, 1.5]) == approx(
        strebel.winding_sum(omega, [1, 1.5]), 1e-10
    )


def test_a_plumbed_surface_of_genus_4_obeys_schottkys_relation():
    necks = [((a, b), (3 + b, a)) for a in range(3) for b in range(3)]
    q = 0.07 * np.exp(2j * np.pi * np.random.default_rng(0).random(9))
    omega = strebel.plumb(necks, q).period_matrix
    on, off = (np.divide(*schottky_sides(omega + shift * np.eye(4))) - 1 for shift in (0, 0.1))
    assert abs(on) < 1e-4 * abs(off)


@pytest.mark.parametrize(
    ("channel", "q", "cause"),
    [
        ("theta", [0.2, 0.2, 1e-3], "necks 1 and 2 overlap"),
        ("dumbbell", [0.2, 1e-3, 1e-3], "two ends of neck 1 overlap"),
        ("theta", [0.01, 0, 0.01], "neck 2 is 0"),
        ("theta", [0.01, 0.01], "3 necks"),
        ("sunrise", [0.01] * 3, "theta, dumbbell"),
        ([(0, 3), (1, 4), (2, 4)], [0.01] * 3, "leg 4 occurs 2 times"),
        ([(0, 3), (1, 4), (2, 5), (6, 9), (7, 10), (8, 11)], [0.01] * 6, "connected"),
    ],
)
def test_bad_input_names_its_cause(channel, q, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.plumb(channel, q)


@pytest.mark.parametrize("function", [strebel.find_plumbing, strebel.log_liouville])
@pytest.mark.parametrize("basis", [[[1, 0], [0, 1]], [[2, 1], [1, 1]], [[13, 5], [5, 2]]])
def test_two_tori_are_refused_in_any_basis(function, basis):
    omega = basis @ np.diag([1.1j, 1.4j]) @ np.transpose(basis)
    for image in omega, np.round(omega, 9), -np.linalg.inv(omega + 1):
        with pytest.raises(ValueError, match="two separate tori"):
            function(image)


@pytest.mark.parametrize("function", [strebel.find_plumbing, strebel.log_liouville])
def test_a_narrow_neck_in_a_mixed_basis_warns(function):
    omega, basis = np.array([[1.1j, 1e-12j], [1e-12j, 1.4j]]), np.array([[2, 1], [1, 1]])
    function(omega)
    with pytest.warns(strebel.AccuracyWarning, match="rounding"):
        function(basis @ omega @ basis.T)
