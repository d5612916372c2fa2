from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy.special import gamma

import strebel
from examples import random_surface
from strebel import Lattice, correlator, flat_surface, plumb
from strebel.checks.cft.lattices import on_the_plane
from strebel.text.theory_text import parse_theory

METRIC, B_FIELD = [[1.3, 0.4], [0.4, 0.9]], [[0, 0.37], [-0.37, 0]]
CHARGES = np.array([[1, 0, 1, -1], [0, 1, 1, 0], [-1, 1, 0, 1], [0, -2, -2, 0]])


def agree(one, other, factor=1, relative=1e-10):
    return (
        abs(one.value - factor * other.value)
        <= one.error + abs(factor) * other.error
        < relative * abs(one.value)
    )


def test_four_operators_in_every_order_and_channel():
    places = np.array([0.1, 1 + 0.2j, 0.4 + 0.9j, -0.7 + 1.4j])
    known = on_the_plane(Lattice.narain(METRIC, B_FIELD, CHARGES), places)
    for order in map(list, permutations(range(4))):
        theory = Lattice.narain(METRIC, B_FIELD, CHARGES[order])
        for channel in strebel.enumerate_channels(0, 4):
            found = correlator(theory, flat_surface(places[order], channel=channel))
            assert abs(found.value - known) <= found.error < 1e-10 * abs(known)


@pytest.mark.parametrize("count", [5, 9, 12])
def test_many_operators_keep_their_signs(count):
    generator = np.random.default_rng(count)
    for _ in range(4):
        charges = generator.integers(-1, 2, (count - 1, 4))
        theory = Lattice.narain(METRIC, B_FIELD, [*charges, -charges.sum(axis=0)])
        places = generator.normal(size=(count, 2)) @ [1, 1j]
        assert correlator(theory, flat_surface(places)).value == approx(
            on_the_plane(theory, places), rel=1e-8
        )


def test_two_operators_on_a_torus_are_periodic_and_covariant():
    theory = Lattice.narain(METRIC, B_FIELD, [CHARGES[0], -CHARGES[0]])
    tau = 0.2 + 1.1j
    z = 0.3 + 0.4j
    (h, h_bar), found = theory.weights[0], correlator(theory, flat_surface([0, z], tau))
    for channel in strebel.enumerate_channels(1, 2):
        assert agree(found, correlator(theory, flat_surface([0, z + tau], tau, channel=channel)))
    factor = tau ** -round(2 * (h - h_bar)) * abs(tau) ** (-4 * h_bar)
    assert agree(found, correlator(theory, flat_surface([0, z / tau], -1 / tau)), factor)


@pytest.mark.parametrize("surface", [plumb("theta", [0.02j, -0.01, 0.03]), random_surface(3, 1)])
def test_su2_is_the_circle_at_the_radius_one(surface):
    assert agree(
        correlator(Lattice.level_one("A1"), surface),
        correlator(strebel.Circle(1), surface),
        relative=1e-7,
    )


def test_su3_in_both_channels_of_genus_2():
    omega, theory = [[0.1 + 1.3j, 0.2 + 0.3j], [0.2 + 0.3j, -0.3 + 1.5j]], Lattice.level_one("A2")
    surfaces = [strebel.find_plumbing(omega, name) for name in ("theta", "dumbbell")]
    one, other = (
        correlator(theory, own).value / correlator(strebel.FreeBoson() ** 2, own).value
        for own in surfaces
    )
    assert one == approx(other, rel=1e-10)


@pytest.mark.parametrize(("name", "dimension"), [("A3", 15), ("D4", 28), ("E6", 78), ("E7", 133)])
def test_the_currents_of_level_one(name, dimension):
    theory = Lattice.level_one(name)
    roots = (theory.theta(3j, -40j) - 1) * np.exp(6 * np.pi)
    assert roots + theory.c == approx(dimension, abs=1e-3)


@pytest.mark.parametrize("tau", [0.3 + 1.1j, 1.3 + 1.1j, -2.4 + 0.3j, 0.41 + 0.07j, 7.2 + 0.5j])
def test_a_chiral_theory_has_its_phase_on_any_torus(tau):
    e8 = Lattice.chiral("E8")
    known = e8.theta(tau) / strebel.dedekind_eta(tau) ** 8
    assert correlator(e8, flat_surface(tau=tau)).value == approx(known, rel=1e-11)
    mirrored = Lattice(np.zeros((8, 0)), e8.left)
    assert correlator(mirrored, flat_surface(tau=tau)).value == approx(known.conjugate(), rel=1e-11)


@pytest.mark.parametrize(
    ("name", "surface"),
    [
        ("E8", plumb("theta", [1e-5j, -2e-5, 3e-5])),
        ("E8", plumb("dumbbell", [1e-7j, -2e-7, 0.1])),
        ("Spin(32)/Z2", flat_surface(tau=0.2 + 2.5j)),
        ("Leech", flat_surface(tau=0.2 + 2.5j)),
    ],
)
def test_the_modular_forms_are_the_sums_over_the_lattice(name, surface):
    named = Lattice.chiral(name)
    assert agree(
        correlator(named, surface), correlator(Lattice(named.left), surface), relative=1e-9
    )


def test_a_current_of_e8_has_a_double_pole():
    root = np.eye(8)[0]
    theory = Lattice.chiral("E8", [root, -root, 0 * root])
    assert abs(correlator(theory, flat_surface([0, 2j, 5])).value) == approx(1 / 4)


def test_a_large_torus_is_resummed():
    found = correlator(Lattice.narain(400 * np.eye(2)), surface := plumb("theta", [0.01] * 3))
    assert found.value == approx(
        400**2 * correlator(strebel.FreeBoson() ** 2, surface).value, rel=1e-10
    )


def test_windings_inside_an_amplitude_are_dual_to_momenta():
    k = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) * np.sqrt([1.3, 0.9, 0.8])
    rest, m = strebel.FreeBoson(k) * strebel.FreeBoson() ** 22, np.array([1, -1, -1, 1])
    momenta, windings = (Lattice.narain([[1]], None, np.outer(m, own)) for own in ([1, 0], [0, 1]))
    one, other = (strebel.string_amplitude(own * rest, 0) for own in (momenta, windings))
    x, y, z = np.array([k[0] @ k[j] + m[0] * m[j] for j in (1, 2, 3)]) / 2 + 1
    known = gamma(x) * gamma(y) * gamma(z) / (2 * gamma(1 - x) * gamma(1 - y) * gamma(1 - z))
    assert [one.value, other.value] == approx([known] * 2, rel=1e-7)


def test_a_lattice_as_text():
    assert repr(parse_theory('Lattice.level_one("A2") ** 2')) == "Lattice.level_one('A2') ** 2"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Lattice([[1]]), "not even"),
        (lambda: Lattice([[2**0.5]]), "not self-dual"),
        (lambda: Lattice([[1], [0.3]], [[1], [-0.3]]), "not integral"),
        (lambda: Lattice([[1, 0]], [[1]]), "3 generators"),
        (lambda: Lattice.narain([[1, 2], [2, 1]]), "positive definite"),
        (lambda: Lattice.narain(METRIC, METRIC), "antisymmetric"),
        (lambda: Lattice.narain([[1]], None, [[1, 0], [1, 0]]), "add up to zero"),
        (lambda: Lattice.narain([[1]], None, [[0.5, 0], [-0.5, 0]]), "integers"),
        (lambda: Lattice.level_one("G2"), "E6"),
        (lambda: Lattice.chiral("E7"), "Leech"),
        (lambda: correlator(Lattice.chiral("E8"), random_surface(2, 0)), "phase"),
        (lambda: correlator(Lattice.chiral("Leech"), plumb("theta", [0.01] * 3)), "past the limit"),
        (
            lambda: strebel.string_amplitude(Lattice.chiral("E8") * strebel.FreeBoson() ** 18, 2),
            "c_bar",
        ),
        (lambda: Lattice.chiral("E8").dressed(), "c ≠ c̄"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
