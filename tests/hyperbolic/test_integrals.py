import numpy as np
import pytest
from pytest import approx

import strebel
from strebel import FreeBoson, hyperbolic_integral, string_vertex
from strebel.amplitudes.vertex_region import FromTheWall, wall
from strebel.amplitudes.weil_petersson import background
from strebel.exact import weil_petersson_volume
from strebel.exact.bosonic import exact_virasoro_shapiro
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.montecarlo.effort import Effort

L, PI, BOSONS = 2 * np.arcsinh(1), np.pi, FreeBoson() ** 26


def agrees(found, known, error):
    return abs(found.value - known) < 4 * found.error < 4 * error * abs(known)


@pytest.mark.parametrize(
    ("arguments", "known"),
    [
        ((1, [3]), (9 + 4 * PI**2) / 48),
        ((0, [1, 2, 0, 2j]), 2 * PI**2 + 0.5),
        ((1, [1, 2]), (4 * PI**2 + 5) * (12 * PI**2 + 5) / 192),
        ((3,), 176557 * PI**12 / 1209600),
        ((1, [3], 1.5), (9 + 4 * PI**2) / 48 - 1.5**2 / 4),
        ((0, [5] * 4, 5), 2 * PI**2 + 50 - 37.5),
        ((2, [], L), 0.248705788 * 43 * PI**6 / 2160),
    ],
)
def test_mirzakhanis_volumes(arguments, known):
    assert weil_petersson_volume(*arguments) == approx(known, rel=2e-9)


@pytest.mark.parametrize(
    ("genus", "boundaries"),
    [(1, [2j]), (0, [0, 1, 9, 2.5j]), (1, [0, 5]), (0, [3, 0, 0, 1, 7]), (2, [])],
)
def test_sampled_volumes(genus, boundaries):
    found = hyperbolic_integral(None, genus, boundaries, samples=8192)
    assert agrees(found, weil_petersson_volume(genus, boundaries), 0.02)


def test_a_function_sees_its_own_boundaries_and_lengths():
    """A short neck round the boundaries 0 and 1 has the density ℓ."""

    def function(surface):
        legs = surface.channel.legs
        return [legs[0] // 3 == legs[1] // 3 and surface.lengths[0] < 1.5, surface.systole > 1.5]

    found = hyperbolic_integral(function, 0, [0, 1, 2, 3], samples=4096)
    assert agrees(found[0], 1.5**2 / 2, 0.1)
    assert agrees(found[1], weil_petersson_volume(0, [0, 1, 2, 3], 1.5), 0.02)


def test_a_pair_of_pants_is_one_point():
    assert hyperbolic_integral(lambda surface: surface.area, 0, [0, 1, 1j]).value == 2 * PI - 1


@pytest.mark.parametrize(("genus", "punctures", "length"), [(0, 5, 5.0), (1, 2, 0.3), (2, 0, L)])
def test_the_coordinates_along_the_wall_cover_the_vertex(genus, punctures, length):
    ends = [length] * punctures
    integrand = background(genus, ends, lambda surface: surface.lengths.min() > length)
    sampler = NeckSampler(genus, punctures, integrand, FromTheWall(length))
    found = sampler.estimate(Effort.checked(4096, None, 0, 1, False))
    assert agrees(found, weil_petersson_volume(genus, ends, length), 0.04)


@pytest.mark.parametrize(
    ("genus", "punctures", "length", "known", "digit"),
    [(0, 4, 2 * PI, 1926, 1), (0, 4, 6 * PI, 34.22, 0.01), (1, 1, L, 7.683e7, 1e4)],
)
def test_tachyons_at_rest(genus, punctures, length, known, digit):
    found = string_vertex(BOSONS, genus, length, punctures)
    assert abs(found.value - known) < digit / 2
    assert found.error < 1e-5 * known


def test_the_sampler_agrees_with_the_quadrature():
    matter = FreeBoson([0.3, 0.5, -1, 0.2]) * FreeBoson() ** 25
    sampled = string_vertex(matter, 0, 3, method="sampler", samples=2048)
    assert agrees(sampled, string_vertex(matter, 0, 3).value, 0.03)


def test_strebels_vertex_is_the_contact_term():
    assert agrees(
        string_vertex(BOSONS, 0, np.inf, 4, method="sampler", samples=256), 72.390233 / 4, 0.02
    )


def tachyons():
    tetrahedron = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    return FreeBoson(2 / 3**0.5 * tetrahedron) * FreeBoson() ** 23


def test_on_shell_the_vertex_and_the_rest_are_the_amplitude():
    matter, angles = tachyons(), np.linspace(-PI, PI, 33)
    logs = wall(strebel.enumerate_channels(0, 4)[0], 4, angles)

    def rest(plumbed):
        outside = plumbed.log_q[:, 0].real < np.interp(plumbed.log_q[:, 0].imag, angles, logs)
        return outside * np.exp(matter.log_value(strebel.Batch.of(plumbed)).real + plumbed.t[:, 0])

    vertex = string_vertex(matter, 0, 4)
    others = strebel.string_amplitude(rest, 0, 4, samples=16384)
    whole = exact_virasoro_shapiro(-4 / 3, -4 / 3) / (2 * PI)
    assert abs(vertex.value + others.value - whole) < 4 * others.error < 0.05 * vertex.value


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: string_vertex(BOSONS, 1, 2, 1), "2 asinh 1"),
        (lambda: string_vertex(BOSONS, 1, np.inf, 1), "2 asinh 1"),
        (lambda: string_vertex(FreeBoson(), 0, 2, 4), "c = 26"),
        (lambda: string_vertex(BOSONS, 2, 1, method="quadrature"), "one modulus"),
        (lambda: hyperbolic_integral(3, 2), "must take a hyperbolic surface"),
        (lambda: hyperbolic_integral(lambda _: "text", 2), "must return a number"),
        (lambda: weil_petersson_volume(2, systole=2), "may cross"),
        (lambda: weil_petersson_volume(1, [-1]), "finite length"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
