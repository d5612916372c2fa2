"""Geodesics, eigenvalues and determinants. The check `hyperbolic_surfaces` has more values."""

import numpy as np
import pytest
from pytest import approx

import strebel
from strebel import Channel, find_hyperbolic, hyperbolic_surface
from strebel.checks.geometry.hyperbolic import CURVES, selberg
from strebel.hyperbolic.moves import moves


def neighbours(surface):
    """The same surface with one other curve, which stays in that channel."""
    return [
        strebel.HyperbolicSurface(
            channel, lengths.astype(float), twists.astype(float), ends, (None, 0.0)
        )
        for (channel, lengths, twists, ends), _ in moves(surface.coordinates)
    ]


def test_bolzas_geodesics():
    lengths, counts = find_hyperbolic(CURVES["Bolza"][0]).length_spectrum(7)
    assert np.cosh(lengths / 2) == approx([1, 3, 5, 7] + np.sqrt(2) * np.array([1, 2, 3, 5]))
    assert counts.tolist() == [24, 24, 48, 96]


@pytest.mark.parametrize(("tau", "trace"), [(1j, 8**0.5), (np.exp(1j * np.pi / 3), 3)])
def test_the_systole_of_a_torus_with_a_cusp(tau, trace):
    assert find_hyperbolic([[tau]], [0]).systole == approx(2 * np.arccosh(trace / 2), rel=1e-11)


@pytest.mark.parametrize(
    ("roots", "eigenvalues", "determinant"),
    [(5, [3.48629523424, 4.56415315386], 4.630575), (6, [3.10970285826, 4.12241280298], 4.428001)],
)
def test_two_more_curves(roots, eigenvalues, determinant):
    points = [*np.exp(2j * np.pi * np.arange(roots) / roots), np.inf][:6]
    surface = find_hyperbolic(strebel.find_surface(branch_points=points))
    assert surface.laplace_spectrum(5) == approx([0, *np.repeat(eigenvalues, 2)], abs=1e-8)
    assert np.exp(surface.log_determinant) == approx(determinant, abs=6e-7)


@pytest.mark.parametrize(
    ("curve", "known", "digit"), [("Klein", 14.204735, 1e-6), ("Bring", 34.70851, 1e-5)]
)
def test_determinants_at_higher_genus(curve, known, digit):
    assert np.exp(find_hyperbolic(CURVES[curve][0]).log_determinant) == approx(known, abs=digit)


@pytest.mark.parametrize("lengths", [[1, 2, 4], [0.3, 2.5, 2.5]])
def test_the_trace_formula(lengths):
    surface = hyperbolic_surface("theta", lengths, [0.3, 0.4, 0.5])
    spectral, geometric, log_determinant = selberg(surface)
    assert spectral == approx(geometric, abs=1e-7)
    assert surface.log_determinant == approx(log_determinant, abs=1e-7)


def test_beside_a_short_neck_two_pants_decompositions_agree_within_their_errors():
    surface = hyperbolic_surface("dumbbell", [2, 2.5, 0.01], [0.3, 0.4, 0.002])
    other = min(neighbours(surface), key=lambda own: own.lengths.sum())
    one, two = (own.laplace_spectrum(8, errors=True) for own in (surface, other))
    assert (np.abs(one.value - two.value) <= one.error + two.error + 1e-12).all()
    assert one.error.max() < 1e-5


@pytest.mark.parametrize(
    ("channel", "boundaries"), [("theta", []), (Channel([(0, 3), (1, 4)], [2, 5]), [0, 1.5])]
)
def test_a_move_keeps_the_geodesics(channel, boundaries):
    count = 3 - len(boundaries) // 2
    surface = hyperbolic_surface(channel, [2, 2.5, 3][:count], [0.3, 0.4, 0.5][:count], boundaries)
    lengths, counts = surface.length_spectrum(6)
    for moved in neighbours(surface)[::3]:
        found = moved.length_spectrum(6)
        assert found[0] == approx(lengths, rel=1e-9)
        assert found[1].tolist() == counts.tolist()


def test_short_words_in_the_generators_are_in_the_spectrum():
    surface = hyperbolic_surface("theta", [2, 2.5, 3], [0.3, 0.4, 0.5])
    generators, spectrum = surface.generators, surface.length_spectrum(9)[0]
    assert generators.shape == (4, 2, 2)
    assert np.linalg.det(generators) == approx(1)
    words = [*generators, *(a @ b for i, a in enumerate(generators) for b in generators[:i])]
    lengths = 2 * np.arccosh(np.abs(np.trace(words, axis1=1, axis2=2)) / 2)
    assert sum(lengths < 9) >= 4
    assert np.abs(lengths[lengths < 9, None] - spectrum).min(axis=1).max() < 1e-9


def test_a_boson_at_constant_curvature():
    bolza = find_hyperbolic(CURVES["Bolza"][0])
    found = strebel.correlator(strebel.FreeBoson(), bolza)
    assert abs(found.value - (4 * np.pi / 4.72273280445) ** 0.5) < found.error < 1e-6


def test_the_picture(tmp_path):
    figure = hyperbolic_surface("dumbbell", [1, 2, 3], [0, 0.4, 1]).plot(tmp_path / "disk.png")
    assert (tmp_path / "disk.png").stat().st_size > 1000
    assert all(np.hypot(*line.get_data()).max() <= 1 + 1e-9 for line in figure.axes[0].lines)
