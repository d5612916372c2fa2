"""The chart by plumbing, with no Liouville theory."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_q
from strebel.checks.integrals.modular_routes import SIEGEL_VOLUMES
from strebel.checks.integrals.plumbed_volumes import siegel_matter
from strebel.exact.bosonic import exact_dotsenko_fateev, exact_virasoro_shapiro
from strebel.graphs.channel_lists import channel_shapes
from strebel.graphs.channels import from_partners
from strebel.graphs.traversal import least_traversal
from strebel.moduli.charts.plumbing.neck_chart import Truncation, in_tile
from strebel.special.genus2 import reduce_genus2
from strebel.support.compiling import compiled
from strebel.surfaces.plumbing.few_modes import bosons, ghosts
from strebel.surfaces.plumbing.from_periods import plumbing_parameters
from strebel.surfaces.plumbing.modes import ghost_determinants
from strebel.surfaces.plumbing.spinors import flip, neck_q, network_of, relax

pytestmark = pytest.mark.xdist_group("plumbed")


def tachyons(exponents):
    """Return 26 bosons whose momenta have k_i·k_j = e_ij, and k² = 4."""
    values, vectors = np.linalg.eigh(exponents + 4 * np.eye(len(exponents)))
    momenta = np.zeros((len(exponents), 26), dtype=complex)
    momenta[:, : len(values)] = vectors * np.sqrt(np.where(abs(values) > 1e-9, values, 0) + 0j)

    def matter(batch):
        ground = -batch.t.sum(axis=1)
        return np.exp(strebel.log_free_boson(batch, momenta).real - ground)

    return matter


@pytest.mark.parametrize(("e12", "e13"), [(-4 / 3, -4 / 3), (-1.7, -0.9)])
def test_26_bosons_give_virasoro_and_shapiro(e12, e13):
    exponents = np.array([0, e12, e13, -4 - e12 - e13])[np.arange(4) ^ np.arange(4)[:, None]]
    found = strebel.string_amplitude(tachyons(exponents), 0, 4, samples=2**14)
    assert abs(found.value - exact_virasoro_shapiro(e12, e13) / (2 * np.pi)) < 3 * found.error
    assert found.error < 3e-3 * found.value


def test_five_tachyons():
    found = strebel.string_amplitude(tachyons(np.eye(5) - 1), 0, 5, samples=2**14)
    exact = exact_dotsenko_fateev(-0.5, -0.5, -0.25, 2) / (2 * np.pi) ** 2
    assert abs(found.value - exact) < 3 * found.error < 0.02 * exact


@pytest.mark.parametrize(("genus", "samples", "error"), [(2, 2**14, 0.01), (3, 2**15, 0.03)])
def test_siegels_volumes(genus, samples, error):
    found = strebel.string_amplitude(siegel_matter, genus, samples=samples)
    assert abs(found.value - SIEGEL_VOLUMES[genus]) < 3 * found.error < 3 * error * found.value


def test_a_batch_has_the_punctures_of_its_own_channel():
    def matter(batch):
        exact = strebel.plumb(
            batch.channel, np.exp(np.maximum(batch.log_q.real, -9) + 1j * batch.log_q.imag)
        )
        short = batch.log_q.real.min(axis=1) > -9
        phases = (np.exp(2j * np.pi * own.punctures[short]) for own in (batch, exact))
        assert next(phases) == approx(next(phases), rel=1e-3)
        channels.add(batch.channel)
        return np.exp(batch.log_q.real.sum(axis=1) / 2)

    channels = set()
    strebel.string_amplitude(matter, 1, 3, samples=2000)
    assert len(channels) == 6 * len(channel_shapes(1, 3))


compiled_relax = compiled(relax)


def plumbings(channel, q):
    """Return every plumbing that flips reach from this one, through invalid ones too."""
    found, layer = {}, [network_of(channel, q)]
    while layer:
        ahead = []
        for network in layer:
            own = from_partners(network.partners.tolist())
            values = np.array([neck_q(network, leg) for leg, _ in own.necks])
            name = (
                least_traversal(own.partners.tolist()).partners,
                *np.sort(np.abs(values)).round(4),
            )
            if name in found or not np.abs(values).max() < 0.9:
                continue
            found[name] = own, values
            for (leg, other), size in zip(own.necks, np.abs(values), strict=True):
                for turn in (0, 1) if leg // 3 != other // 3 and size > 0.05 else ():
                    flip(rival := network.copy(), leg, turn)
                    ahead += [rival] * compiled_relax(rival, 60, 1e-8)
        layer = ahead
    return [(own, values) for own, values in found.values() if np.abs(values).max() < 1 / 3]


def kept(channel, q):
    return len(in_tile(channel, np.log(q)[None], Truncation())[0])


@pytest.mark.parametrize("punctures", [4, 5, 6])
def test_one_plumbing_of_a_sphere_is_kept(punctures):
    generator, several = np.random.default_rng(0), 0
    for channel in channel_shapes(0, punctures) * 8:
        rivals = plumbings(channel, random_q(channel, generator, size=0.3))
        assert sum(kept(*own) for own in rivals) == 1
        several += len(rivals) > 1
    assert several >= 2


def test_one_plumbing_of_a_surface_of_genus_2_is_kept():
    """The rivals differ in their α cycles too: they are the plumbings of many bases of one Ω."""
    generator, several = np.random.default_rng(0), 0
    for _ in range(12):
        x, y = generator.uniform(-0.5, 0.5, 3), generator.uniform([0.9, 0, 0.9], [1.1, 0.3, 1.3])
        omega = reduce_genus2((x + 1j * y)[[[0, 1], [1, 2]],][None])[0]
        images = [omega, -np.linalg.inv(omega)]
        for order in permutations(range(2)):
            (a, b), (_, c) = omega[np.ix_(order, order)]
            images.append(np.array([[-1 / a, b / a], [b / a, c - b * b / a]]))
        rivals = {}
        for image in images:
            image[[0, 1], [1, 0]] *= np.sign(image[0, 1].imag)
            for name in "theta", "dumbbell":
                try:
                    q = np.exp(plumbing_parameters(name, image[None], 1e-9).log_q[0])
                except ValueError:
                    continue
                if np.abs(q).max() < 1 / 3:
                    rivals[name, *np.sort(np.log(np.abs(q))).round(5)] = strebel.plumb(name, q)
        assert sum(kept(own.graph, own.q) for own in rivals.values()) == 1
        several += len(rivals) > 2
    assert several >= 6


@pytest.mark.parametrize("space", [(0, 6), (1, 3), (3, 0)])
def test_the_compiled_modes_are_the_general_ones(space):
    for channel in channel_shapes(*space):
        exact = strebel.plumb(channel, random_q(channel, np.random.default_rng(0), 3))
        counts = np.full(exact.q.shape, 12)
        pairings, determinants = bosons(channel, exact.log_q, counts)
        assert pairings == approx(exact.pairings, abs=1e-10)
        assert determinants == approx(exact.oscillator_partition_function**-2, rel=1e-10)
        assert ghosts(channel, exact.log_q, counts) == approx(
            ghost_determinants(channel, exact.log_q, 12)
        )


@pytest.mark.parametrize("genus", [2, 3, 4])
def test_the_circle_is_the_winding_sum(genus):
    channel, radii = strebel.enumerate_channels(genus)[-1], np.array([0.3, 1, 1.7])
    batch = strebel.plumb(channel, random_q(channel, np.random.default_rng(0), 2, size=0.08))
    ratios = np.exp(
        strebel.log_free_boson(batch, radius=radii) - strebel.log_free_boson(batch)[:, None]
    )
    assert ratios == approx(radii * strebel.winding_sum(batch.period_matrix, radii), rel=1e-11)


@pytest.mark.parametrize("radius", [1, [1], [[1], [1]]])
def test_the_circle_on_one_surface(radius):
    found = strebel.log_free_boson(strebel.plumb("theta", [0.01] * 3), radius=radius)
    assert found == approx(np.full(np.shape(radius), 0.4639535), abs=1e-7)


@pytest.mark.parametrize("radius", [10, 0.1])
def test_a_large_circle_at_genus_5_is_the_line(radius):
    plumbed = strebel.plumb(strebel.enumerate_channels(5)[-1], [0.05] * 12)
    line = strebel.log_free_boson(plumbed) + np.log(10) * (1 if radius > 1 else 9)
    assert strebel.log_free_boson(plumbed, radius=radius) == approx(line, abs=1e-10)


def test_a_free_boson_in_the_plane():
    z, k = np.array([0.1, 1 + 1j, -2, 0.3j, 4]), np.array([0.3, -1, 0.2, 0.9, -0.4])
    exact = sum(k[i] * k[j] * np.log(abs(z[i] - z[j])) for i in range(5) for j in range(i))
    assert strebel.log_free_boson(strebel.flat_surface(z), k) == approx(exact, abs=1e-11)


def test_matter_that_diverges_is_not_trusted():
    with pytest.warns(strebel.AccuracyWarning, match="cannot be trusted"):
        assert not strebel.string_amplitude(lambda _: 1, 1, 1, samples=4096).trusted


def test_three_punctures_have_no_moduli():
    assert strebel.string_amplitude(tachyons(2 * np.eye(3) - 2), 0, 3).value == approx(1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1, 2), "function"),
        ((np.ones_like, 0, 2), "not stable"),
        ((np.ones_like, 0, 10), "limit"),
        ((lambda batch: batch.log_q.T, 2), "along its first axis"),
        ((lambda _: None, 2), "number"),
        ((lambda batch: strebel.log_free_boson(batch, [1, 1]), 1, 2), "add up to zero"),
    ],
)
def test_bad_backgrounds_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.string_amplitude(*arguments, samples=100)


def test_points_beside_a_wall_of_det_y_fall_on_its_right_side():
    channel = strebel.Channel([(0, 3), (1, 4)], [2, 5])
    generator = np.random.default_rng(0)
    angles = 2j * np.pi * generator.random((40_000, 2))
    log_q = np.log(1 / 3) - generator.uniform([0, 5.5], [1.5, 7], angles.shape) + angles
    rough, fine = (in_tile(channel, log_q, Truncation(modes=own))[0] for own in (2e-3, 1e-9))
    assert 0.1 < len(fine) / len(log_q) < 0.9
    assert np.array_equal(rough, fine)
