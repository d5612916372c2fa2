"""Lengths and twists, both ways. The values are those of two independent programs."""

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_surface
from strebel import Channel, find_hyperbolic, hyperbolic_surface, plumb
from strebel.hyperbolic.uniformise import solved_roughly

TORUS = Channel([(0, 3), (1, 4)], [2, 5])
FOUR = Channel([(0, 3)], [1, 2, 4, 5])
KNOWN = [
    (
        "theta",
        [0.02 + 0.01j, -0.005j, 0.03 - 0.01j],
        [],
        [3.3769692112, 2.7623954171, 3.5345795457],
        [0.2474960120, -0.6912334961, -0.1787902344],
    ),
    (
        "dumbbell",
        [1e-9j, -0.0003, 0.15j],
        [],
        [0.8710045575, 1.9579151034, 3.7827593710],
        [0.2177511396, 0.9789575517, 0.9456898421],
    ),
    (TORUS, [0.01, 0.02j], [0, 0], [2.6580395241, 2.8684418464], [0.0051562378, 0.7168390569]),
    (TORUS, [0.01, 0.02j], [1, 2], [2.7418089689, 2.9696559593], [0.0037390620, 0.7423189910]),
    (
        TORUS,
        [0.01, 0.02j],
        [0.5j * np.pi, 0],
        [2.6157039346, 2.8172399568],
        [0.0058313092, 0.7039489941],
    ),
]


def invariant(omega):
    return strebel.winding_sum(omega, 1.3)


@pytest.mark.parametrize(("channel", "q", "boundaries", "lengths", "twists"), KNOWN)
def test_known_coordinates_both_ways(channel, q, boundaries, lengths, twists):
    found = find_hyperbolic(plumb(channel, q), boundaries)
    assert [*found.lengths, *found.twists] == approx(lengths + twists, abs=2e-10)
    assert found.error_estimate < 1e-10
    back = hyperbolic_surface(channel, found.lengths, found.twists, boundaries)
    assert invariant(back.period_matrix) == approx(invariant(found.period_matrix), rel=1e-10)


@pytest.mark.parametrize(("case", "measure"), [(0, 0.019526037), (2, 0.02955206)])
def test_the_measure(case, measure):
    channel, q, boundaries, *_ = KNOWN[case]
    plumbed = plumb(channel, q)
    solved = solved_roughly(
        plumbed.graph, plumbed.log_q[None], np.array([boundaries]), (1e-10, 0.1)
    )
    assert np.exp(solved.log_measure[0]) == approx(measure, rel=3e-6)


def test_mapping_radii():
    found = find_hyperbolic(plumb(TORUS, [0.01, 0.02j]), [1, 2])
    assert found.mapping_radii == approx([3.108474e-4, 0.04404878], rel=3e-7)


@pytest.mark.parametrize(("genus", "seed"), [(2, 0), (2, 1), (3, 2)])
def test_a_ribbon_graph_there_and_back(genus, seed):
    surface = random_surface(genus, seed)
    found = find_hyperbolic(surface)
    back = hyperbolic_surface(found.channel, found.lengths, found.twists)
    assert invariant(back.period_matrix) == approx(invariant(surface.period_matrix), rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_long_necks_and_dehn_twists_give_the_same_surface(seed):
    generator = np.random.default_rng(seed)
    lengths, twists = generator.uniform([0.01, 3, 5], 8), generator.uniform(-4, 4, 3)
    channel, turns = ("theta", "dumbbell")[seed % 2], generator.integers(-3, 4, 3)
    one, other = (
        hyperbolic_surface(channel, lengths, own) for own in (twists, twists + turns * lengths)
    )
    assert invariant(one.period_matrix) == approx(invariant(other.period_matrix), rel=1e-9)
    again = find_hyperbolic(one.period_matrix)
    assert again.length_spectrum(5)[0] == approx(one.length_spectrum(5)[0], rel=1e-8)


def test_a_search_that_finds_no_roomier_channel_loses_no_digits():
    plumbed = strebel.flat_surface(
        [0, 1, np.inf, 1.17067584 + 1.60311595j, -0.00282207 + 1.03069622j]
    )
    found = find_hyperbolic(plumbed, [0, 3, 1, 3, 3])
    back = hyperbolic_surface(found.channel, found.lengths, found.twists, found.boundaries)
    assert back.plumbing.punctures[3:] == approx(plumbed.punctures[3:], abs=1e-9)


@pytest.mark.parametrize("length", [0, 2j, 6, 12, 20])
def test_at_the_symmetric_point_three_curves_are_equally_long(length):
    """There x = y = z in the relation of the traces, which picks out the Fuchsian solution."""
    found = find_hyperbolic(
        strebel.flat_surface([0, 1, np.inf, np.exp(1j * np.pi / 3)]), [length] * 4
    )
    x, a = 2 * np.cosh(found.lengths[0] / 2), 2 * np.cosh(length / 2).real
    assert x**3 == approx(
        3 * x * x + 6 * a * a * x + a**4 + 4 * a * a - 4,
        rel=1e-10 + 1.5 * found.lengths[0] * found.error_estimate,
    )


@pytest.mark.parametrize("moduli", [{"tau": 0.2 + 1.1j}, {"punctures": [0, 1, np.inf, 0.4 + 0.7j]}])
def test_long_cylinders_tend_to_strebels_disks(moduli):
    surface = strebel.find_surface(**moduli)
    disks = surface.local_coordinates(3)
    disks[:, 1:] *= np.sign(disks[:, [1]]).conj() ** np.arange(1, 4)
    misses = []
    for length in 10, 20:
        series = find_hyperbolic(surface, [length] * len(disks)).local_coordinates(3)
        assert series[:, 0] == approx(disks[:, 0], abs=1e-9)
        series[:, 1:] *= np.sign(series[:, [1]]).conj() ** np.arange(1, 4)
        misses.append(np.abs(series - disks).max())
    assert misses[1] < 0.45 * misses[0] < 0.08


def test_wittens_vertex():
    theta = strebel.solve(strebel.RibbonGraph.from_word("1 2 | 2 3 | 3 1"), [1, 1, 1])
    found = np.abs(theta.local_coordinates(3)[0])
    assert found == approx([0, 4 / 3**1.5, 8 / 27, 4 / 3**4.5], abs=1e-11)


def test_the_series_on_a_torus_is_the_abel_map():
    torus = strebel.solve(strebel.enumerate_graphs(1, 2)[3], np.arange(2, 8))
    for face, series in enumerate(torus.local_coordinates(16)):
        assert np.polyval(series[::-1], 0.2j) == approx(torus.abel_map(0.2j, face)[0], abs=1e-10)


def test_the_cylinders_coordinate_sees_its_geodesic():
    """One sphere has the Schwarzian of a hypergeometric equation, which fixes the second term."""
    lengths = np.array([1.0, 2.0, 3.5])
    series = hyperbolic_surface(Channel([], [0, 1, 2]), [], [], lengths).local_coordinates(2)[0]
    a, b, c = (1 + (lengths / (2 * np.pi)) ** 2) / 2
    assert series[2] / series[1] ** 2 == approx(-(a + b - c) / (2 * a), rel=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hyperbolic_surface("theta", [1, 2], [0, 0, 0]), "needs 3 lengths"),
        (lambda: hyperbolic_surface("theta", [1, 2, -3], [0, 0, 0]), "length -3"),
        (lambda: hyperbolic_surface("theta", [1, 2, 3], [0, np.nan, 0]), "twist nan"),
        (lambda: hyperbolic_surface(FOUR, [1], [0], [0, 0, 0, 4j]), "cone"),
        (lambda: find_hyperbolic([[1j]]), "no hyperbolic metric"),
        (lambda: find_hyperbolic(plumb("theta", [[0.01] * 3] * 2)), "not a batch"),
        (lambda: hyperbolic_surface(FOUR, [1], [0], [0] * 4).log_determinant, "closed surface"),
        (lambda: hyperbolic_surface("theta", [1] * 3, [0] * 3).length_spectrum(40), "limit"),
        (lambda: random_surface(2, 0).local_coordinates(3), "sphere or a torus"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
