from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import DATA
from strebel.checks.integrals.volumes import cell_shares
from strebel.moduli import problem as problem_module
from strebel.moduli.measures import Hodge, Siegel
from strebel.moduli.problem import Problem
from strebel.montecarlo.chart import learn_proposal, sample_chunk

SIEGEL = Problem(2, 1, Siegel(), 1e-3)


@pytest.fixture(scope="module")
def proposal():
    return learn_proposal(SIEGEL, 4000, [0])


@pytest.fixture(scope="module")
def samples(proposal):
    return sample_chunk(SIEGEL, proposal, 16384, [7])


def test_kontsevich_volume_by_sampling():
    estimate = strebel.integrate(lambda _: 1, 2, measure="kontsevich", samples=2000)
    assert abs(estimate.value - 1 / 1152) < 3 * estimate.error < 0.15 / 1152


@pytest.mark.parametrize(("genus", "faber"), [(2, 1 / 2880), (3, 1 / 90720)])
def test_hodge_integrals(genus, faber):
    estimate = strebel.integrate(lambda _: 1, genus, measure="hodge", samples=8192)
    assert abs(estimate.value - faber) < 3 * estimate.error < 0.12 * faber


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_error_bars_survive_any_scale(samples, size):
    plain, scaled = samples.integral(), samples.integral(lambda omega: np.full(len(omega), size))
    assert scaled.error / size == approx(plain.error, rel=1e-10)
    by_function = strebel.integrate(lambda _: size, 2, samples=2000)
    assert abs(by_function.value / size - np.pi**3 / 540) < 3 * by_function.error / size


@pytest.mark.parametrize(("power", "trusted"), [(0.5, True), (1, True), (4, False), (5, False)])
def test_tails_are_diagnosed(samples, power, trusted, recwarn):
    """The winding sum grows as √y in a cusp, where Siegel's measure is dy/y³."""
    estimate = samples.integral(lambda omega: strebel.winding_sum(omega, 1, 1e-4) ** power)
    assert (estimate.trusted, not recwarn.list) == (trusted, trusted)


def test_mirror_cells_have_equal_shares(samples):
    shares = {
        strebel.RibbonGraph.from_word(row["word"]).canonical(): row
        for row in cell_shares(samples, "volume")
    }
    pairs = [(row, shares[graph.mirrored().canonical()]) for graph, row in shares.items()]
    pulls = [(a["share"] - b["share"]) / np.hypot(a["error"], b["error"]) for a, b in pairs]
    assert 0 < np.abs(pulls).max() < 3.5


def test_chunks_that_do_not_belong_together_are_refused(proposal, tmp_path):
    problems = {
        "first": (SIEGEL, 1),
        "copy": (SIEGEL, 1),
        "finer": (replace(SIEGEL, tolerance=1e-4), 1),
        "hodge": (replace(SIEGEL, measure=Hodge()), 2),
    }
    for name, (problem, seed) in problems.items():
        sample_chunk(problem, proposal, 200, [seed]).save(tmp_path / name)
    for name in problems:
        cause = "not of the same integral" if name == "hodge" else "hold the same samples"
        with pytest.raises(ValueError, match=cause):
            strebel.load_samples([tmp_path / "first", tmp_path / name])
    old = DATA / "v1" / "samples.npz"
    for other, cause in (old, "same samples"), (tmp_path / "hodge", "their totals"):
        with pytest.raises(ValueError, match=cause):
            strebel.load_samples([old, other])
    assert len(strebel.load_samples([old, tmp_path / "first"]).weights) > 200


def test_stored_chunks_give_new_observables(proposal, tmp_path):
    for chunk in range(2):
        sample_chunk(SIEGEL, proposal, 4000, [1, chunk]).save(tmp_path / f"{chunk}.npz")
    samples = strebel.load_samples(sorted(tmp_path.iterdir()))
    volume = samples.integral()
    assert volume.samples == 8000
    assert abs(volume.value - np.pi**3 / 540) < 3 * volume.error < 0.15 * volume.value
    circle = samples.mean(lambda omega: 9 * strebel.winding_sum(omega, 3))
    assert abs(circle.value - (9 + 1 / 9)) < 3 * circle.error < 0.3


def test_a_seed_fixes_its_chunk(proposal):
    first, again, other = (sample_chunk(SIEGEL, proposal, 20, [seed]) for seed in (1, 1, 2))
    assert (first.weights == again.weights).all()
    assert not np.isin(first.weights[first.weights != 0], other.weights).any()


def test_failed_samples_are_counted_and_widen_the_error(proposal, monkeypatch):
    clean, solver = sample_chunk(SIEGEL, proposal, 1500, [3]).integral(), problem_module.solve_batch

    def failing_first(*arguments, **options):
        batch = solver(*arguments, **options)
        batch.solved[0] = np.nan
        return batch

    monkeypatch.setattr(problem_module, "solve_batch", failing_first)
    with pytest.warns(strebel.AccuracyWarning, match="8 of 1500 samples"):
        estimate = sample_chunk(SIEGEL, proposal, 1500, [3]).integral()
    assert (estimate.failed, estimate.trusted) == (8, False)
    assert estimate.error > clean.error


def test_few_samples_are_not_trusted():
    with pytest.warns(strebel.AccuracyWarning, match="effective sample size"):
        assert "doubtful" in str(strebel.integrate(lambda _: 1, 2, samples=40))


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (lambda _: 1j, {"genus": 1}, "one real number"),
        (lambda _: 1, {"genus": 4}, "stops at genus 3"),
        (lambda _: 1, {"genus": 2, "measure": "flat"}, "measure must be"),
        (lambda _: 1, {"genus": 1, "faces": 2, "measure": "siegel"}, "needs one face"),
        (lambda _: 1, {"genus": 0, "faces": 2}, "not stable"),
        (lambda _: 1, {"genus": 0, "faces": 9}, "past the limit"),
        (lambda _: 1, {"genus": 2, "workers": 0}, "workers"),
        (lambda _: 1, {"genus": 2, "max_im_tau": 2}, "genus 1 only"),
        (lambda _: 1, {"genus": 1, "measure": "string"}, "diverges in the cusps"),
    ],
)
def test_bad_input_names_its_cause(function, options, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.integrate(function, **options)
