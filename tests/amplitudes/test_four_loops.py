"""Genus 4, and the parts of the chart that have no fixed size."""

from functools import cache
from itertools import combinations, product
from math import gcd

import numpy as np
import pytest

import strebel
from examples import sample_chunk, save_samples, with_stored_pilot
from strebel.amplitudes import c1_vacuum
from strebel.amplitudes.backgrounds import sampler_of
from strebel.graphs.channel_lists import channel_shapes
from strebel.moduli.charts.plumbing.contour import turning_length
from strebel.moduli.charts.plumbing.neck_chart import Truncation, in_tile
from strebel.special.inversions import maximises_det_y, unit_cycles

pytestmark = pytest.mark.xdist_group("plumbed")


@cache
def four_loops():
    return with_stored_pilot("four_loops", sampler_of([c1_vacuum.background(4)], ()), 100_000)


def test_four_loops_are_those_of_the_matrix_model():
    found = sample_chunk(four_loops(), 2**16, [1]).integral()
    assert abs(found.value - 1 / 1440) < 3 * found.error < 0.1 / 1440


def test_momenta_that_are_drawn_too_narrowly_are_flagged_in_stored_samples(monkeypatch, tmp_path):
    """With this width four loops come out low, and the weights alone look sound."""
    chart = four_loops()
    monkeypatch.setattr(strebel.Liouville, "sharpness", lambda _, t: t + 1.5)
    save_samples(tmp_path / "0.npz", sample_chunk(chart, 2**15, [1]))
    with pytest.warns(strebel.AccuracyWarning, match="larger momenta than are drawn"):
        assert not strebel.load_samples(tmp_path / "0.npz").integral().trusted


def by_brute_force(omega):
    genus = omega.shape[1]
    kept, done = np.ones(len(omega), dtype=bool), set()
    for rank in range(1, genus + 1):
        upper = np.triu_indices(rank)
        shifts = np.zeros((3 ** len(upper[0]), rank, rank))
        shifts[:, *upper] = shifts[:, *upper[::-1]] = list(
            product((-1, 0, 1), repeat=len(upper[0]))
        )
        columns = list(combinations(range(genus), rank))
        for basis in (
            map(np.array, combinations(unit_cycles(genus), rank))
            if rank < genus
            else [np.eye(genus)]
        ):
            minors = np.rint(np.linalg.det(basis[:, columns].swapaxes(0, 1))).astype(int).tolist()
            if (
                gcd(*minors) == 1
                and (name := (rank, *max(minors, [-m for m in minors]))) not in done
            ):
                done.add(name)
                w = basis @ omega @ basis.T
                for row in np.flatnonzero(kept & (np.linalg.det(w.imag) < 1)):
                    shifted = w[row] - np.rint(w[row].real) + shifts
                    kept[row] = np.abs(np.linalg.det(shifted)).min() >= 1
    return kept


@pytest.mark.parametrize("genus", [1, 2, 3, 4])
def test_the_test_of_det_y_is_a_search_through_every_inversion(genus):
    generator = np.random.default_rng(genus)
    x, noise = generator.uniform(-1, 1, (2, 60, genus, genus))
    y = 0.72 * np.eye(genus) + 0.38 + 0.07 * (noise + noise.mT)
    omega = (x + x.mT) / 4 + 1j * y * (0.85 if genus == 1 else 1)
    kept = maximises_det_y(omega)
    assert 0.05 < kept.mean() < 0.95
    assert kept.tolist() == by_brute_force(omega).tolist()


@pytest.mark.parametrize("space", [(1, 2), (2, 1), (3, 0), (4, 0)])
def test_the_turn_is_past_every_wall(space):
    generator, turn, differ = np.random.default_rng(0), turning_length(space[0]), [0, 0]
    for channel in channel_shapes(*space):
        lengths = 12 * generator.random((1500, len(channel.necks))) ** 1.5
        phases = np.log(1 / 3) + 2j * np.pi * generator.random(lengths.shape)
        whole, *held = (
            set(in_tile(channel, phases - np.minimum(lengths, own), Truncation())[0].tolist())
            for own in (np.inf, turn, 6)
        )
        differ = [count + len(whole ^ own) for count, own in zip(differ, held, strict=True)]
    assert differ[0] <= 1 and differ[1] > 100


@pytest.mark.parametrize("space", [(5, 0), (4, 1), (3, 2), (2, 5), (1, 7)])
def test_a_space_in_which_the_tile_is_not_tested_is_refused(space):
    with pytest.raises(ValueError, match="limit"):
        strebel.minimal_string_volume(space[0], [0.1] * space[1])


@pytest.mark.parametrize("smallest", [-0.3, 0, 1e-12])
def test_a_matrix_that_is_hardly_positive_is_rejected_at_once(smallest):
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    omega = 0.3 + 1j * turn @ np.diag([smallest, 3, 5, 8]) @ turn.T
    assert not maximises_det_y(omega[None])
