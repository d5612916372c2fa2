from itertools import product

import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import acb, acb_mat, arb, ctx
from pytest import approx

from examples import random_period_matrix
from strebel import AccuracyWarning, riemann_theta, winding_sum
from strebel.special.modular_forms import certified, theta_product_norm
from strebel.special.siegel import siegel_reduce
from strebel.special.winding import winding_form


def flint_thetas(z, omega):
    with ctx.workprec(200):
        values = acb_mat(omega.tolist()).theta(acb_mat([[complex(x)] for x in z]))
    return np.array([complex(value) for value in values.entries()])


def test_known_values():
    assert riemann_theta([5j], [[10j]]) == approx(2, abs=1e-15)
    omega = [[0.5 + 2j, 0.5 + 1j], [0.5 + 1j, 1 + 1.5j]]
    value = riemann_theta([0.5 - 1.10093687j, -0.11723434j], omega)
    assert abs(value - (0.963179235738722 - 6.22868206856783j)) < 1e-13


@pytest.mark.parametrize(("genus", "scale"), list(product([1, 2, 3], [0.03, 1, 8])))
def test_all_characteristics_against_flint(genus, scale):
    generator = np.random.default_rng([genus, round(100 * scale)])
    omega = scale * random_period_matrix(genus, generator)
    z = generator.normal(size=genus) + omega @ generator.normal(size=genus) / np.sqrt(1 + scale)
    halves = np.array(list(product([0, 0.5], repeat=2 * genus))).reshape(-1, 2, genus)
    ours = [riemann_theta(z, omega, characteristic) for characteristic in halves]
    assert np.abs(ours / flint_thetas(z, omega) - 1).max() < 1e-10


def test_gradient_and_batches():
    generator = np.random.default_rng(0)
    omega, shifts = random_period_matrix(3, generator), [[0.5, 0, 0.5], [0, 0.5, 0.5]]
    z = generator.normal(size=(2, 4, 3)) + 0.3j
    steps = 1e-6 * np.eye(3)
    up, down = (riemann_theta(z[..., None, :] + s, omega, shifts) for s in (steps, -steps))
    assert riemann_theta(z, omega, shifts, gradient=True) == approx((up - down) / 2e-6, rel=1e-7)
    assert riemann_theta(z, omega)[1, 2] == approx(riemann_theta(z[1, 2], omega), rel=1e-14)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-10])
def test_tolerance_is_met(tolerance):
    omega, z = random_period_matrix(3, np.random.default_rng(1)), np.array([0.1, 0.2, 0.3])
    value = riemann_theta(z, omega, tolerance=tolerance)
    assert value == approx(flint_thetas(z, omega)[0], rel=tolerance)


def test_asymmetry_in_the_last_digit_is_harmless():
    omega = random_period_matrix(2, np.random.default_rng(2))
    skewed = omega + np.array([[0, 1e-15], [0, 0]])
    assert riemann_theta([0.1, 0.2], skewed) == approx(riemann_theta([0.1, 0.2], omega), rel=1e-13)


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_invariants_survive_modular_transformations(genus):
    omega = random_period_matrix(genus, np.random.default_rng(genus))
    for image in -np.linalg.inv(omega), omega + 1, siegel_reduce(omega)[0]:
        assert winding_sum(image, 1.3) == approx(winding_sum(omega, 1.3), rel=1e-10)
        assert theta_product_norm(image) / theta_product_norm(omega) == approx(1, rel=1e-9)


@pytest.mark.parametrize("radius", [0.8, 1.5])
def test_winding_sum_against_a_box(radius):
    omega = np.array([[0.2 + 1.1j, 0.3 + 0.4j], [0.3 + 0.4j, -0.1 + 1.3j]])
    n = np.array(list(product(range(-7, 8), repeat=4)))
    box = np.exp(-np.pi * radius**2 * ((n @ winding_form(omega)) * n).sum(axis=1)).sum()
    assert winding_sum(omega, radius) == approx(box, rel=1e-11)


@pytest.mark.parametrize("height", [4e-8, 4e-9, 4e-12])
def test_winding_sum_deep_in_a_cusp_of_another_basis(height):
    """At Re τ = 2/5 the reduced Im τ is 1/(25 Im τ), and the sum is its root."""
    assert winding_sum([[0.4 + 1j * height]]) == approx((25 * height) ** -0.5, rel=1e-9)
    omega = np.diag([0.4 + 1j * height, 30j])
    assert winding_sum(omega) == approx((25 * height / 30) ** -0.5, rel=1e-9)


@pytest.mark.parametrize("matrix", [acb_mat, mpmath.matrix, pd.DataFrame])
def test_other_libraries_values_serve_as_arrays(matrix):
    omega, z = [[1j, 0.25], [0.25, 2j]], [0.1, 0.2j]
    assert riemann_theta(matrix([[x] for x in z]), matrix(omega)) == riemann_theta(z, omega)
    for radii in [arb(1), mpmath.mpf(2)], pd.Series([1, 2]):
        assert (winding_sum(matrix(omega), radii) == winding_sum(omega, [1, 2])).all()


def test_bits_are_twice_the_characteristic():
    odd = complex(-mpmath.jtheta(1, 0.3 * mpmath.pi, mpmath.exp(-mpmath.pi)))
    assert riemann_theta([0.3], [[1j]], bits=([1], [1])) == approx(odd, rel=1e-13)
    assert riemann_theta([0.3], [[1j]], ([0.5], [0.5])) == approx(odd, rel=1e-13)


def test_flints_precision_is_raised_until_its_radius_is_small():
    assert certified(lambda: [(acb(2) ** -300).exp() - 1]) == approx([2.0**-300], rel=1e-15, abs=0)
    with pytest.raises(ValueError, match="cannot certify"):
        certified(lambda: [acb(arb(1, 0.1))])


def test_overflow_is_announced():
    with pytest.warns(AccuracyWarning, match="overflows"):
        riemann_theta([100j], [[1j]])


@pytest.mark.parametrize(
    ("z", "omega", "cause"),
    [
        ([0, 0], [[1j]], "z has length 2"),
        ([0], [[-1j]], "positive definite"),
        ([0, 0], [[1j, 2j], [2j, 1j]], "positive definite"),
        ([0, 0], [[1j, 0.5], [0, 1j]], "symmetric"),
        ([np.nan], [[1j]], "NaN"),
    ],
)
def test_bad_input_names_its_cause(z, omega, cause):
    with pytest.raises(ValueError, match=cause):
        riemann_theta(z, omega)
