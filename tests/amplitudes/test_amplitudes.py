from functools import partial
from math import gamma, pi

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import sample_chunk, save_samples
from strebel.amplitudes import tachyons
from strebel.amplitudes.c1_over_graphs import LiouvilleMeasure
from strebel.amplitudes.contact import quartic_term
from strebel.amplitudes.tachyons import equal_exponents
from strebel.amplitudes.two_loops import LiouvilleIntegrand, circle_terms
from strebel.checks.integrals.amplitude_rows import c1_two_loops, dotsenko_fateev
from strebel.exact.bosonic import exact_virasoro_shapiro
from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.moduli.problem import Problem
from strebel.theories.genus2_tables import Resolution, both_channels


def four(e12, e13):
    return np.array([0, e12, e13, -4 - e12 - e13])[np.arange(4) ^ np.arange(4)[:, None]]


def sampled(sampler, pilot, count):
    return sample_chunk(sampler.chart(sampler.pilot(pilot, [0])), count, [1])


def test_the_formula_at_equal_exponents():
    assert exact_virasoro_shapiro(-4 / 3, -4 / 3) == approx(pi * (gamma(1 / 3) / gamma(2 / 3)) ** 3)


def test_three_tachyons_give_one_at_any_perimeters():
    estimate = strebel.tachyon_amplitude(equal_exponents(3), samples=4096)
    assert abs(estimate.value - 1) < 3 * estimate.error < 0.03


@pytest.mark.parametrize("pair", [(-1.7, -0.9), (-1.95, -1.0), (-0.2, -1.9)])
def test_four_tachyons_up_to_the_edge_of_convergence(pair):
    estimate = strebel.tachyon_amplitude(four(*pair), samples=8192)
    assert abs(estimate.value - exact_virasoro_shapiro(*pair)) < 3 * estimate.error
    assert estimate.error < 0.03 * estimate.value


def test_stored_samples_serve_other_momenta(tmp_path):
    save_samples(tmp_path / "chunk.npz", sampled(tachyons.sampler(4, 1e-3), 4000, 8192))
    samples = strebel.load_samples(tmp_path / "chunk.npz")
    estimate = strebel.tachyon_amplitude(four(-1.5, -1.1), samples)
    assert abs(estimate.value - exact_virasoro_shapiro(-1.5, -1.1)) < 3 * estimate.error < 0.8
    with pytest.raises(ValueError, match="not those of 5 punctures"):
        strebel.tachyon_amplitude(equal_exponents(5), samples)


def test_a_function_of_the_separations_gives_the_same_amplitude():
    estimate = strebel.integrate(
        lambda s: np.exp(-2 / 3 * s.log_separations.sum()), 0, faces=4, samples=8192
    )
    assert abs(estimate.value - exact_virasoro_shapiro(-4 / 3, -4 / 3)) < 3 * estimate.error < 0.8


def test_five_tachyons():
    (row,) = dotsenko_fateev(sampled(tachyons.sampler(5, 1e-3), 3000, 4096))
    assert abs(row["estimate"] - row["exact"]) < 3 * row["error"] < 0.1 * row["exact"]


def test_the_quartic_contact_term():
    estimate = quartic_term(1e-5)
    assert abs(estimate.value - 72.390279) < estimate.error < 1e-2


def test_the_c1_string_over_ribbon_graphs():
    blocks, audit = ([both_channels(Resolution(False, *size))] for size in ((2, 0.4), (4, 0.33)))
    problem = Problem(2, 1, LiouvilleMeasure(LiouvilleIntegrand(blocks, audit)), 1e-4)
    samples = sampled(CellSampler(problem, partial(circle_terms, 1.0), 1e-3), 4000, 8192)
    (row,) = c1_two_loops(samples, "c1_graphs", [1])
    assert abs(row["estimate"] - 1 / 240) < 3 * row["error"] < 0.3 / 240


def changed(matrix, place, value):
    matrix[place] = value
    return matrix


@pytest.mark.parametrize(
    ("exponents", "cause"),
    [
        (four(-2, -1), r"diverges where punctures \{0, 1\}"),
        (four(-0.5, -1), r"diverges where punctures \{0, 3\}"),
        (changed(four(-1.5, -1), (1, 2), -1), r"not symmetric in punctures \{1, 2\}"),
        (changed(four(-1.5, -1), ([2, 3], [3, 2]), -1), r"puncture \{2\} is off shell"),
        (np.kron([[-1.4, -0.4], [-0.4, -1.4]], np.ones((3, 3))), r"punctures \{0, 1, 2\}"),
        (changed(four(-1.5, -1), (0, 1), np.nan), "not finite"),
        ([-1, -1, -2], "matrix"),
    ],
)
def test_bad_exponents_name_the_punctures(exponents, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.tachyon_amplitude(exponents)
