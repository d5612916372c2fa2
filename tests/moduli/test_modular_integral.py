import mpmath
import numpy as np
import pytest
from flint import acb
from pytest import approx

import strebel
from strebel import dedekind_eta, jacobi_theta, modular_integral
from strebel.checks.integrals import torus_integrands as strings
from strebel.checks.integrals.modular_integrals import _bosonic, _mass_shift, _o16_o16
from strebel.checks.integrals.torus_integrands import height
from strebel.support.precision import working_bits

BOSONIC = 29399.07152939 + 98310.02093667j


def holds(found, known, relative=1e-9):
    return abs(found.value - known) <= found.error < relative * abs(known)


def test_eta_and_theta_are_flints():
    generator = np.random.default_rng(0)
    tau = generator.uniform(-30, 30, 200) + 1j * 10 ** generator.uniform(-1.5, 1.5, 200)
    z = generator.uniform(-3, 3, 200) + 2j * generator.normal(size=200) * tau.imag**0.5
    with working_bits(300):
        known = [complex(acb(own).modular_eta()) for own in tau]
    assert dedekind_eta(tau) == approx(known, rel=1e-11, abs=0)
    for places in z, 0 * z, 1e-9 * z:
        with working_bits(300):
            known = np.array(
                [
                    list(map(complex, acb(w).modular_theta(acb(t))))
                    for w, t in zip(places, tau, strict=True)
                ]
            )
        for index in range(1 if places.any() else 2, 5):
            assert jacobi_theta(index, tau, places) == approx(known[:, index - 1], rel=1e-10, abs=0)
    assert not jacobi_theta(1, tau).any()


def test_reduction_keeps_the_curve():
    omega = np.array([[3.3 + 0.2j, 0.1 + 0.1j], [0.1 + 0.1j, -0.4 + 0.3j]])
    reduced = strebel.reduce_period_matrix([omega, 2 * omega])
    assert strebel.winding_sum(reduced) == approx(strebel.winding_sum([omega, 2 * omega]))
    assert (np.abs(reduced.real) <= 0.5).all() and (np.abs(reduced[:, 0, 0]) >= 1).all()


def test_the_sums_over_states_are_the_known_values():
    assert _bosonic() == approx(BOSONIC, abs=1e-8)
    assert _o16_o16() == approx(-725.9671764, abs=1e-7)
    assert _mass_shift() == approx(0.138497444434 + 1j * np.pi**3 / 105, abs=1e-12)


@pytest.mark.parametrize(
    ("function", "known"),
    [
        (strings.moonshine, lambda: -8 * np.pi),
        (strings.bosonic, _bosonic),
        (strings.o16_o16, _o16_o16),
        (strings.mass_shift, _mass_shift),
    ],
)
def test_the_errors_hold(function, known):
    assert holds(modular_integral(function), known())


@pytest.mark.parametrize("radius", 10 ** np.random.default_rng(1).uniform(-1, 1, 4))
def test_light_states_beside_a_tachyon(radius):
    """The tachyon of j forces the contour, on which the circle's light states turn slowly."""
    circle, known = strings.circle(radius), np.pi / 3 * (radius + 1 / radius)
    assert holds(modular_integral(circle), known)
    found = modular_integral(lambda *moduli: circle(*moduli) + strings.moonshine(*moduli))
    assert holds(found, known - 8 * np.pi, 1e-7)


@pytest.mark.parametrize("weight", [-0.3, -0.02, 1e-3, 1e-6])
def test_one_state_of_any_mass(weight):
    found = modular_integral(lambda *moduli: np.exp(-weight * height(*moduli)) * height(*moduli))
    below = mpmath.quad(
        lambda a: (1 - 2 * mpmath.sin(a)) * mpmath.tan(a) * mpmath.exp(-weight * mpmath.cos(a)),
        [0, mpmath.pi / 6],
    )
    assert holds(found, complex(below + mpmath.expint(1, weight - 1e-30j)))


def test_a_function_that_is_not_analytic_stays_on_the_real_axis():
    assert holds(modular_integral(lambda tau, _: 1 / tau.imag), np.log(3) / 2)
    assert holds(modular_integral(lambda *_: 1), np.pi / 3)


@pytest.mark.parametrize(("cut", "growing"), [(2.7, 0), (4, 1), (8, 1)])
def test_a_step_is_not_continued(cut, growing):
    def function(tau, tau_bar):
        return (tau.imag < cut) * (1 + growing * np.exp(-2j * np.pi * tau) * (tau.imag > 1))

    with pytest.warns(strebel.AccuracyWarning, match="not converged"):
        found = modular_integral(function)
    assert abs(found.value - (np.pi / 3 - 1 / cut)) < found.error


def test_a_large_circle_gives_ten_dimensions():
    assert modular_integral(strings.o16_o16_on_a_circle(5)).value == approx(-725.9671764, abs=1e-4)


def test_vacuum_amplitudes():
    assert holds(strebel.string_amplitude(strebel.FreeBoson() ** 26, 1), _bosonic() / 2)
    for radius in 0.1, 1.7:
        assert holds(strebel.c1_free_energy(1, radius), (radius + 1 / radius) / 24)
        assert strebel.exact.c1_free_energy(1, radius) == approx((radius + 1 / radius) / 24)
    # A minimal model is half the difference of two circles.
    assert holds(
        strebel.string_amplitude(strebel.MinimalModel(2, 5).dressed(), 1), 4 / (48 * 10**0.5)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: modular_integral(height), r"diverges: massless states leave y\^1 "),
        (lambda: modular_integral(lambda tau, _: abs(dedekind_eta(tau)) ** -48), "analytic"),
        (lambda: modular_integral(lambda tau, _: np.ones(3)), "one number for each"),
        (lambda: modular_integral(lambda tau, _: np.nan), "not finite"),
        (
            lambda: strebel.string_amplitude(strebel.FreeBoson() ** 26, 1, method="sampler"),
            "not sampled",
        ),
        (lambda: dedekind_eta([1j, -1j]), "positive imaginary part"),
        (lambda: jacobi_theta(0, 1j), "index"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
