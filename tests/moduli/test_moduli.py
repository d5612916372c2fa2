from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import examples
import strebel
from examples import DATA, save_samples
from strebel.checks.integrals.volumes import cell_shares
from strebel.moduli import problem as problem_module
from strebel.moduli.charts.cells.draws import CellChart
from strebel.moduli.charts.cells.pilot import learn_proposal
from strebel.moduli.measures import Hodge, Siegel
from strebel.moduli.problem import Problem

SIEGEL = Problem(2, 1, Siegel(), 1e-3)


def sample_chunk(problem, proposal, count, seed):
    return examples.sample_chunk(CellChart(problem, proposal), count, seed)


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
        save_samples(tmp_path / name, sample_chunk(problem, proposal, 200, [seed]))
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
        save_samples(tmp_path / f"{chunk}.npz", sample_chunk(SIEGEL, proposal, 4000, [1, chunk]))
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
        spoilt.append(batch)
        return batch

    spoilt = []
    monkeypatch.setattr(problem_module, "solve_batch", failing_first)
    with pytest.warns(strebel.AccuracyWarning, match="of 1500 samples could not"):
        estimate = sample_chunk(SIEGEL, proposal, 1500, [3]).integral()
    assert 8 <= estimate.failed <= len(spoilt) - estimate.failed_audits
    assert not estimate.trusted
    assert estimate.error > clean.error


def test_few_samples_are_not_trusted():
    with pytest.warns(strebel.AccuracyWarning, match="effective sample size"):
        assert "doubtful" in str(strebel.integrate(lambda _: 1, 2, samples=40))


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (lambda _: None, {"genus": 1}, "a number or an array"),
        (lambda s: np.ones(2 + (s.lengths[0] < 0.5)), {"genus": 2}, "arrays of the shapes"),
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


RADII, PHASE = np.array([1, 1.5, 2]), np.exp(0.7j)


def circles(omega):
    return PHASE * RADII**2 * strebel.winding_sum(omega, RADII, 1e-5)


def test_one_call_gives_three_radii_times_a_phase(samples):
    found = samples.mean(circles)
    assert (np.abs(found.value - PHASE * (RADII**2 + RADII**-2)) < 3 * found.error).all()
    assert found.covariance.diagonal() == approx(found.error**2, rel=1e-12, abs=0)
    alone = samples.mean(lambda omega: (circles(omega)[:, 1] / PHASE).real)
    assert type(alone.value) is type(alone.error) is float
    assert (alone.value, alone.error) == approx((abs(found.value[1]), found.error[1]), rel=1e-9)


@pytest.mark.filterwarnings("ignore:the error bar")  # doubtful runs count like the rest
def test_the_covariance_is_the_spread_over_40_seeds(proposal):
    runs = [sample_chunk(SIEGEL, proposal, 1024, [9, seed]).integral(circles) for seed in range(40)]
    spread = np.cov([run.value for run in runs], rowvar=False)
    quoted = np.mean([run.covariance for run in runs], axis=0)
    # The variance of 40 runs is known to 23 %, and a correlation far better.
    assert np.abs(spread / quoted) == approx(np.ones((3, 3)), abs=0.5)
    correlations = [c[0, 2] / np.sqrt(c[0, 0] * c[2, 2]) for c in (spread, quoted)]
    assert correlations[0] == approx(correlations[1], abs=0.15)


def test_a_function_may_return_a_matrix_and_a_plain_zero():
    def function(surface):
        return np.array([[1, 1j], [0, 2]]) if surface.lengths.argmax() else 0

    found = strebel.integrate(function, 2, samples=4096, seed=np.random.default_rng(0))
    assert found.value == approx(found.value[0, 0] * np.array([[1, 1j], [0, 2]]), rel=1e-12)
    assert (found.error.shape, found.error.dtype, found.covariance.ndim) == ((2, 2), float, 4)
    assert 0 < found.value[0, 0].real < np.pi**3 / 540


def test_chunks_that_other_code_left_are_doubted_or_left(proposal, tmp_path):
    for chunk, origin in (0, "new"), (1, "new"), (2, "old"), (10, "old"):
        samples = sample_chunk(SIEGEL, proposal, 1024, [chunk])
        save_samples(tmp_path / f"{chunk}.npz", samples, origin)
    assert strebel.load_samples(tmp_path).integral().samples == 2048
    with pytest.warns(strebel.AccuracyWarning, match="different code or settings"):
        assert not strebel.load_samples(tmp_path.glob("*.npz")).integral().trusted
