"""One modulus: limits at cancelled poles, rules that do not converge, and seeded sweeps."""

import tracemalloc
import warnings

import numpy as np
import pytest
from pytest import approx

import strebel
from strebel.fields.virasoro.coefficients import series_coefficients
from strebel.fields.virasoro.four_point_series import plumbed_series


def outcome(name, *arguments, errors=1, **options):
    """Return the relative error of a result that is right, or ∞ if it is doubted."""
    exact = getattr(strebel.exact, name)(*arguments)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", strebel.AccuracyWarning)
        found = getattr(strebel, name)(*arguments, **options)
    if not found.trusted:
        assert caught
        return np.inf
    assert abs(found.value - exact) <= errors * found.error, (arguments, found, exact)
    return found.error / abs(exact)


@pytest.mark.parametrize(
    ("incoming", "outgoing"),
    [
        ([1.6j], [0.25j, 0.35j, 1j]),  # a leg's zero times a pole
        ([1.6j], [0.25j, 0.35j - 1e-9j, 1j + 1e-9j]),
        ([2j], [0.5j, 0.5j, 1j]),
        ([1.55j], [0.25j, 0.35j, 0.95j]),  # a state that is nearly on shell
        ([1.5j, 0.5j], [1.2j, 0.8j]),  # a resonance of Liouville theory alone
        ([1.5j, 0.5j], [1.5j, 0.5j]),
    ],
    ids=str,
)
def test_poles_that_the_amplitude_does_not_have(incoming, outgoing):
    assert outcome("c1_amplitude", incoming, outgoing) < 1e-5


def test_channels_that_cancel_to_seven_digits():
    found = strebel.c1_amplitude([4.335j], [0.35j, 1.739j, 2.246j])
    assert abs(found.value + 19.76343j) < found.error < 0.02


def test_a_weight_within_rounding_of_a_threshold():
    assert outcome("c1_amplitude", [3e-6], [1e-6] * 3) < 1e-4


def test_a_users_zero_times_a_pole_is_refused():
    energies = np.array([1.6, -0.25, -0.35, -1])
    matter = strebel.FreeBoson(energies) * strebel.Liouville(25, 0.5j * np.abs(energies))
    with pytest.raises(ValueError, match="pole"):
        strebel.string_amplitude(matter, 0)


@pytest.mark.parametrize(
    ("genus", "momenta", "c"), [(1, [0.3], 800), (1, [7], 25), (0, [3, 0.2, 1, 0.4], 200)]
)
def test_noise_is_doubted(genus, momenta, c):
    with pytest.warns(strebel.AccuracyWarning, match="has not converged"):
        assert not strebel.minimal_string_volume(genus, momenta, c).trusted


@pytest.mark.parametrize(
    ("s", "t"), [(1.5, -0.3), (0.5, -1e-10), (0.3 + 0.2j, -0.1), (2 + 1e-12, -0.3), (1e-10, -3e-11)]
)
def test_the_tree_of_gravitons_anywhere_off_its_poles(s, t):
    assert outcome("graviton_amplitude", s, t, 0) < 1e-5


def test_a_power_of_a_minimal_model_stays_small():
    matter = (strebel.MinimalModel(3, 4, [(1, 1)]) ** 12).dressed()
    tracemalloc.start()
    found = strebel.string_amplitude(matter, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.trusted and peak < 5e8


def test_collecting_the_terms_of_a_power_changes_nothing(monkeypatch):
    matter = (strebel.MinimalModel(3, 4, [(1, 1)]) ** 4).dressed()
    collected = strebel.string_amplitude(matter, 1)
    monkeypatch.setattr("strebel.amplitudes.neck_terms._collected", lambda terms, _: terms)
    assert collected.value == approx(strebel.string_amplitude(matter, 1).value, rel=1e-9)


@pytest.mark.parametrize("channel", strebel.enumerate_channels(0, 4), ids=str)
def test_the_recursions_series_is_that_of_the_descendants(channel):
    outer, inner = np.array([0.3, 1.1, 2.4, -0.7]), np.array([1.3, 2 + 1j])
    by_states = series_coefficients(channel, 17.0, inner[None], 6, outer)
    assert plumbed_series(channel, 17.0, outer, inner, 12)[:7] == approx(by_states, rel=1e-10)


def real_energies(generator):
    outgoing = generator.uniform(0.02, 2, 3)
    return "c1_amplitude", [outgoing.sum()], outgoing


def imaginary_energies(generator):
    outgoing = 1j * generator.uniform(0.1, 1.5, 3)
    return "c1_amplitude", [outgoing.sum()], outgoing


def two_to_two(generator):
    total = generator.uniform(0.2, 2.6) * generator.choice([1, 1j])
    shares = generator.uniform(0.1, 0.9, 2)
    return "c1_amplitude", *(total * np.array([share, 1 - share]) for share in shares)


def volumes(generator):
    genus = generator.integers(2)
    return (
        "minimal_string_volume",
        genus,
        generator.uniform(0, 1.2, 4 - 3 * genus),
        generator.uniform(25, 60),
    )


def complex_strings(generator):
    genus, turn = generator.integers(2), np.sqrt(1j)
    momenta = turn * generator.uniform(0.05, 0.45, 4 - 3 * genus)
    return "complex_liouville_amplitude", genus, momenta, turn * generator.uniform(0.8, 1.4)


def gravitons(generator):
    s, t = generator.uniform(-1.4, 1.4, 2) + 1j * generator.uniform(-1, 1, 2) * generator.integers(
        2, size=2
    )
    return "graviton_amplitude", s, t, 0


@pytest.mark.parametrize(
    "draw", [real_energies, imaginary_energies, two_to_two, volumes, complex_strings, gravitons]
)
def test_seeded_points_are_never_refused_and_have_four_digits(draw):
    generator = np.random.default_rng(list(draw.__name__.encode()))
    assert max(outcome(*draw(generator)) for _ in range(4)) < 1e-4


def test_seeded_volumes_at_any_c_are_right_or_doubted():
    generator = np.random.default_rng(0)
    for _ in range(3):
        outcome(
            "minimal_string_volume",
            0,
            generator.uniform(0, 10, 4) * generator.random(),
            25 * 400 ** generator.random(),
        )


SAMPLED = {
    "one loop": lambda x: ("c1_amplitude", [0.9j * x], [0.9j * x], 1),
    "real energies": lambda x: ("c1_amplitude", [x], [0.4 * x, 0.1 * x, 0.2 * x, 0.3 * x]),
    "free energy": lambda x: ("c1_free_energy", 2, 100**x / 10),
    "volume": lambda x: ("minimal_string_volume", 1, [x, 0.3], 25 + 10 * x),
    "complex string": lambda x: (
        "complex_liouville_amplitude",
        1,
        1j**0.5 * np.array([0.4 * x, 0.2]),
        1j**0.5 * (0.9 + x / 2),
    ),
}


@pytest.mark.parametrize("name", SAMPLED)
def test_seeded_points_of_the_sampler_are_never_refused(name):
    x = np.random.default_rng(list(name.encode())).uniform(0.1, 1)
    assert outcome(*SAMPLED[name](x), errors=4, samples=2**14) < 0.1


def test_exact_volumes_keep_their_digits_at_large_c():
    for c in 1e6, 1e12, 1e18:
        assert strebel.exact.minimal_string_volume(1, [0], c) == approx((c - 13) / 576, rel=1e-14)
    # Mirzakhani's volume is the limit, with 2π²κ₁ for (c − 13)κ₁/24.
    limit = strebel.exact.minimal_string_volume(2, c=1e15) * (48 * np.pi**2 / 1e15) ** 3
    assert limit == approx(43 * np.pi**6 / 2160, rel=1e-12)


@pytest.mark.parametrize(
    "sides", [([-1], [-0.5, -0.5]), ([1], [1.5, -0.5]), ([1 + 1j], [1, 1j]), ([1], [1, 0])]
)
def test_the_matrix_model_takes_only_the_energies_of_the_string(sides):
    with pytest.raises(ValueError, match="positive"):
        strebel.exact.c1_amplitude(*sides)
