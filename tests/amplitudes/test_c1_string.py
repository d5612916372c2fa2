from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_q, sample_chunk, save_samples
from strebel import exact
from strebel.amplitudes import c1_vacuum
from strebel.amplitudes.backgrounds import sampler_of
from strebel.fields.virasoro.coefficients import monomials, powers, series_coefficients
from strebel.fields.virasoro.sampled_blocks import sampled_blocks
from strebel.graphs.channel_lists import channel_shapes
from strebel.moduli.charts.plumbing import neck_chart
from strebel.montecarlo.replicates import sobol_points
from strebel.theories.batch import Batch

# Compiling takes longer than sampling, so these share a process.
pytestmark = pytest.mark.xdist_group("plumbed")


@pytest.mark.parametrize(
    ("incoming", "outgoing", "genus", "error"),
    [
        ([0.6j], [0.1j, 0.2j, 0.3j], 0, 0.003),
        ([1.2j], [0.4j] * 3, 0, 0.003),
        ([1j * 0.8], [0.16j] * 5, 0, 0.02),
        ([0.8], [0.1, 0.3, 0.4], 0, 0.01),
        ([0.4, 0.6], [0.3, 0.7], 0, 0.02),
        ([0.5j], [0.5j], 1, 0.005),
        ([0.7], [0.7], 1, 0.01),
        ([0.6], [0.2, 0.4], 1, 0.02),
        ([0.5j], [0.5j], 2, 0.05),
    ],
    ids=str,
)
def test_the_s_matrix_is_that_of_the_matrix_model(incoming, outgoing, genus, error):
    found = strebel.c1_amplitude(incoming, outgoing, genus, method="sampler", samples=2**15)
    known = exact.c1_amplitude(incoming, outgoing, genus)
    assert abs(found.value - known) < 3 * found.error < 3 * error * abs(known)


def test_time_reversal():
    found = strebel.c1_amplitude([0.1, 0.2, 0.3], 0.6, method="sampler", samples=2**13)
    assert abs(found.value - exact.c1_amplitude([0.6], [0.1, 0.2, 0.3], 0)) < 3 * found.error


@pytest.mark.parametrize(("genus", "error"), [(2, 0.006), (3, 0.03)])
def test_the_free_energy_is_that_of_the_matrix_model(genus, error):
    radii = np.array([0.5, 1, 2])
    found = strebel.c1_free_energy(genus, radii, samples=2**16)
    assert (np.abs(found.value - exact.c1_free_energy(genus, radii)) < 3 * found.error).all()
    assert (found.error < error * found.value).all()
    assert found.value[0] / found.value[2] == approx(4.0 ** (genus - 1), rel=1e-12)


@pytest.mark.filterwarnings("ignore:the error bar")
@pytest.mark.parametrize(("name", "genus"), [("is_shortest", 2), ("maximises_det_y", 2)])
def test_each_half_of_the_tile_matters(name, genus, monkeypatch):
    def keep_all(*arguments):
        return np.ones(len(arguments[name == "is_shortest"]), dtype=bool)

    monkeypatch.setattr(neck_chart, name, keep_all)
    assert strebel.c1_free_energy(genus, samples=2**13).value > 1.05 * exact.c1_free_energy(2)


def test_workers_change_no_digit():
    one, two = (strebel.c1_amplitude(0.5, 0.5, 1, samples=4096, workers=n) for n in (1, 2))
    assert one == two


def test_proposals_and_samples_are_stored(tmp_path):
    sampler = sampler_of([c1_vacuum.background(2, radius) for radius in (1, 2)], (2,))
    sampler.pilot(2000, [0]).save(tmp_path / "mixture.npz")
    samples = sample_chunk(sampler.chart(tmp_path / "mixture.npz"), 4096, [1])
    save_samples(tmp_path / "0.npz", samples)
    assert strebel.load_samples(tmp_path / "0.npz").integral() == samples.integral()


@pytest.mark.parametrize("space", [(0, 6), (1, 3), (2, 1), (3, 0)])
@pytest.mark.parametrize("kind", [float, complex])
def test_the_compiled_blocks_are_the_general_ones(space, kind):
    generator = np.random.default_rng(0)
    for channel in channel_shapes(*space):
        necks = len(channel.necks)
        weights = generator.uniform(1, 3, (necks + space[1], 2)) @ [
            1,
            0.2j if kind is complex else 0,
        ]
        levels = generator.multinomial(5, np.full(necks, 1 / necks))
        q = random_q(channel, generator, size=0.2)
        series = series_coefficients(channel, 25, weights[:necks, None], 5, weights[necks:])
        plain = (monomials(q, 5) * (powers(necks, 5) <= levels).all(axis=1)) @ series
        found = sampled_blocks(channel, 25.0, weights[None], q[None, None], levels[None])
        assert found.item() == approx(plain.item(), rel=1e-11)


@pytest.mark.parametrize("c", [25, 28, 7])
@pytest.mark.parametrize("momenta", [[0.3, 0.5], [0.1j, 0.2j]])
def test_drawn_momenta_give_the_liouville_correlator(momenta, c):
    plumbed, count = strebel.plumb(channel_shapes(1, 2)[1], [0.003j, 0.01]), 2**14
    batch = Batch.of(plumbed, 1e-6).take(np.zeros(count, dtype=int))
    batch = replace(batch, uniforms=sobol_points(3, count, np.random.default_rng(0)))
    drawn = np.exp(strebel.Liouville(c, momenta).log_value(batch)).mean()
    assert drawn / strebel.liouville_correlator(plumbed, momenta, c).value == approx(1, 1e-3)


def test_the_matrix_model_has_its_published_polynomials():
    k, r = 0.4, 1.6
    two_loops = (
        7 + 12 * k - 5 * k**2 - 10 * k**3 + 3 * k**4 + 10 * (1 + k - k * k) / r**2 + 7 / r**4
    )
    found = exact.c1_amplitude(1j * k, 1j * k, 2, radius=r) / (-1j * k * k)
    assert found == approx((1 - k) * (2 - k) * (3 - k) * two_loops / 5760, rel=1e-13)
    found = exact.c1_amplitude(0.4j, [0.1j, 0.3j], 1) / (0.4 * 0.1 * 0.3)
    assert found == approx(0.6 * 1.6 * (1.4 - 0.01 - 0.09) / 24, rel=1e-13)
    three_loops = (31 * r**3 + 49 * r + 49 / r + 31 / r**3) / (161280 * r**2)
    assert exact.c1_free_energy(3, r) == approx(three_loops, rel=1e-13)


@pytest.mark.parametrize(
    ("incoming", "outgoing", "value"),
    [
        ([1.2j], [0.6j, 0.6j], 0.432),
        ([3.0], [1, 2.0], 6j),
        ([1j, 3j], [4j], 12),
        ([0.5j + 1e-15j], [0.5j, 1e-15j], 2.5e-16),
        ([0.5], [0.5, 1e-200], 2.5e-201j),
    ],
)
def test_one_to_two_needs_no_integral(incoming, outgoing, value):
    found = strebel.c1_amplitude(incoming, outgoing)
    assert abs(found.value - value) < found.error < 1e-12 * abs(value)


@pytest.mark.parametrize("unit", [0.5, 0.5j])
def test_one_to_two_is_the_structure_constant(unit):
    constant = strebel.liouville_structure_constant(*unit * np.array([0.7, 0.3, 0.4]))
    found = strebel.c1_amplitude([1.4 * unit], [0.6 * unit, 0.8 * unit])
    assert found.value == approx(1j * constant, rel=1e-12)


def test_a_soft_particle_keeps_its_digits():
    sides = [0.5j], [1e-15j, 0.2j, 0.3j]
    found = strebel.c1_amplitude(*sides, method="sampler", samples=2**13)
    assert abs(found.value - exact.c1_amplitude(*sides)) < 3 * found.error < 0.03 * abs(found.value)


@pytest.mark.parametrize(
    "options", [{"samples": -1}, {"seed": 0.5}, {"workers": 0}, {"samples": 10**12}], ids=str
)
@pytest.mark.parametrize("outgoing", [[0.2, 0.3], [0.1, 0.1, 0.3]], ids=str)
def test_bad_options_are_refused_with_or_without_an_integral(options, outgoing):
    with pytest.raises(ValueError, match=next(iter(options))):
        strebel.c1_amplitude([0.5], outgoing, **options)


def test_noise_is_not_trusted():
    with pytest.warns(strebel.AccuracyWarning, match="no significant digit"):
        assert not strebel.c1_amplitude([1.5], [1.5], 2, samples=2**15).trusted


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1], [0.3, 0.3, 0.3]), "do not add up: 1 come in, and 0.9 go out"),
        (([1.2j], [1.2j], 1), "pole"),
        (([1.6], [0.8, 0.8], 1), "past the limit of 1.5"),
        (([0.5j, 0.5], [0.5, 0.5j]), "all real or all imaginary"),
        (([0.5], [0.7, -0.1, -0.1]), "positive"),
        (([np.nan], [0.5], 1), "finite"),
        (([0.5], []), "at least one"),
        (([0.5], [0.5]), "not stable"),
        (([0.5j], [0.5j], 3), "8 necks, past the limit of 7"),
        (([0.5j], [0.5j], 1.5), "integer"),
    ],
)
def test_bad_scattering_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.c1_amplitude(*arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((0,), "at least 1"), ((5,), "limit"), ((2, 0), "radius"), ((2, []), "radius")],
)
def test_bad_free_energies_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.c1_free_energy(*arguments)


@pytest.mark.parametrize("genus", [3, 4])
def test_a_sampled_block_does_not_depend_on_the_room_that_others_need(genus):
    """A sphere with a handle, beside open necks, once overran its scratch."""
    generator = np.random.default_rng(genus)
    for channel in strebel.enumerate_channels(genus):
        necks = len(channel.necks)
        weights, q = 1 + generator.random((1, necks)), 0.05 * generator.random((1, 1, necks)) + 0j
        for levels in generator.integers(1, 4, (6, 1, necks)):
            alone = sampled_blocks(channel, 25.0, weights, q, levels)
            both = weights.repeat(2, 0), q.repeat(2, 0), np.vstack([levels, levels + 2])
            assert alone[0] == approx(sampled_blocks(channel, 25.0, *both)[0], rel=1e-13)
