import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_period_matrix, random_q
from strebel.special.modular_forms import dedekind_eta, schottky_sides, torus_prime_form
from strebel.surfaces.plumbing.flat_frame import flipped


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
        (strebel.Channel([(0, 3)], [1, 2, 4, 5]), [1.2], "overlaps a puncture"),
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


@pytest.mark.parametrize("space", [(0, 3), (0, 5), (1, 2), (2, 1), (3, 0)])
def test_a_batch_is_its_surfaces(space):
    channel = strebel.enumerate_channels(*space)[-1]
    q = random_q(channel, np.random.default_rng(0), 2, 3)
    batch, one = strebel.plumb(channel, q), strebel.plumb(channel, q[1, 2])
    assert batch.channel is channel
    assert batch.log_q.shape == q.shape
    for name in "period_matrix", "punctures", "oscillator_partition_function":
        assert getattr(batch, name)[1, 2] == approx(getattr(one, name), abs=1e-13)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("count", [4, 5, 7])
def test_the_punctures_of_a_flat_sphere_come_back(count, seed):
    z = np.random.default_rng(seed).normal(size=(count, 2)) @ [1, 1j]
    expected = (z[3:] - z[0]) * (z[1] - z[2]) / ((z[3:] - z[2]) * (z[1] - z[0]))
    surface = strebel.flat_surface(z)
    assert surface.punctures[3:] == approx(expected, rel=1e-10)
    assert np.abs(surface.q).max() < 0.28


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("count", [1, 2, 4])
def test_the_punctures_of_a_flat_torus_come_back(count, seed):
    generator = np.random.default_rng(seed)
    tau, z = generator.uniform(-0.5, 0.5) + 1.1j, generator.normal(size=(count, 2)) @ [1, 1j]
    surface = strebel.flat_surface(z, tau)
    assert np.exp(2j * np.pi * surface.period_matrix.item()) == approx(
        np.exp(2j * np.pi * tau), 1e-10
    )

    def in_the_lattice(steps):
        real = steps - np.rint(steps.imag / tau.imag) * tau
        return np.abs(real - np.rint(real.real)).max() < 1e-10

    assert any(in_the_lattice(surface.punctures[:, 0] - sign * (z - z[0])) for sign in (1, -1))


def test_a_flip_keeps_the_surface():
    channel = strebel.enumerate_channels(3)[-1]
    first = strebel.plumb(channel, [0.17j, 0.002, -0.003, 0.001j, 0.002, 0.001])
    second = flipped(first, 0)
    assert second.graph.automorphism_count != channel.automorphism_count
    sums = (strebel.winding_sum(own.period_matrix) for own in (first, second))
    assert next(sums) == approx(next(sums), rel=1e-9)


def test_a_neck_that_nearly_touches_a_puncture_warns():
    with pytest.warns(strebel.AccuracyWarning, match="nearly touch"):
        x = strebel.plumb(strebel.Channel([(0, 3)], [2, 4, 5, 1]), [0.99]).punctures[3]
    assert x == approx(4 * 0.99 / 1.99**2, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, 1],), "at least 3"),
        (([0, 1, 2, 1],), "1 and 3 coincide"),
        (([0, np.inf, 2, np.inf],), "1 and 3 coincide"),
        (([0, 1 + 1j], 1j), "coincide"),
        (([0, 1, np.nan],), "complex numbers"),
        (([0], -1j), "Im τ > 0"),
        (([np.inf], 1j), "finite"),
        ((range(13),), "limit"),
    ],
)
def test_bad_flat_surfaces_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.flat_surface(*arguments)


GRID = (np.arange(3)[:, None] / 3 + 0.25j * np.arange(4)).ravel()


@pytest.mark.parametrize(
    ("z", "tau"),
    [
        (np.arange(12) / 12, 1j),
        (np.arange(6) / 6, 1j),
        (GRID, None),
        (np.array([0, 0.3 + 40j]), 90j),
    ],
)
def test_crowded_punctures_have_a_channel(z, tau):
    k = np.random.default_rng(0).normal(size=len(z))
    k -= k.mean()
    gaps, products = (own[np.triu_indices(len(z), 1)] for own in (z[:, None] - z, np.outer(k, k)))
    exact = products @ np.log(np.abs(gaps))
    if tau:
        forms = np.log(np.abs(np.vectorize(torus_prime_form)(gaps, tau)))
        exact = products @ (forms - np.pi * gaps.imag**2 / tau.imag)
        exact -= np.log(tau.imag) / 2 + 2 * np.log(abs(dedekind_eta(tau)))
    assert strebel.log_free_boson(strebel.flat_surface(z, tau), k) == approx(exact, abs=1e-9)


@pytest.mark.parametrize("scale", [1e-300, 1e-100, 1e100, 1e300])
def test_a_plane_at_any_scale(scale):
    z, k = np.array([0, 1, 2j, 5]), np.array([1, 1, 0.5, -2.5])
    logs = [strebel.log_free_boson(strebel.flat_surface(own * z), k) for own in (1, scale)]
    assert logs[1] - logs[0] == approx(-(k @ k) / 2 * np.log(scale), rel=1e-13)


@pytest.mark.parametrize("seed", range(8))
def test_a_flat_surface_has_the_periods_of_its_modes(seed):
    generator = np.random.default_rng(seed)
    tau = generator.normal() + 1.1j if seed % 2 else None
    flat = strebel.flat_surface(generator.normal(size=(3 if tau else 5, 2)) @ [1, 1j], tau)
    plumbed = strebel.plumb(flat.channel, flat.q)
    assert np.exp(2 * (flat.pairings - plumbed.pairings)) == approx(1, abs=1e-10)
    assert flat.oscillator_partition_function == approx(plumbed.oscillator_partition_function)
