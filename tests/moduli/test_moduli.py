import numpy as np
import pytest
from pytest import approx

import strebel
from strebel.checks.moduli_references import one_loop_amplitude
from strebel.moduli import problem as problem_module
from strebel.moduli.problem import Problem
from strebel.moduli.sampling import learn_proposal, sample_chunk

SIEGEL = Problem(2, "siegel", 1e-3)


@pytest.fixture(scope="module")
def proposal():
    return learn_proposal(SIEGEL, 4000, [0])


def test_kontsevich_volume_by_quadrature():
    estimate = strebel.integrate(lambda _: 1, 1, measure="kontsevich", tolerance=1e-4)
    assert abs(estimate.value - 1 / 24) <= estimate.error < 1e-6


def test_kontsevich_volume_by_sampling():
    estimate = strebel.integrate(lambda _: 1, 2, measure="kontsevich", samples=2000)
    assert abs(estimate.value - 1 / 1152) < 3 * estimate.error < 0.15 / 1152


def test_cut_one_loop_amplitude():
    estimate = strebel.integrate(lambda _: 1, 1, measure="string", max_im_tau=1.5, tolerance=1e-8)
    assert estimate.value / one_loop_amplitude(1.5) == approx(1, rel=1e-6)


def test_stored_chunks_give_new_observables(proposal, tmp_path):
    for chunk in range(2):
        sample_chunk(SIEGEL, proposal, 1000, [1, chunk]).save(tmp_path / f"{chunk}.npz")
    samples = strebel.load_samples(sorted(tmp_path.iterdir()))
    volume = samples.integral()
    assert volume.samples == 2000
    assert abs(volume.value - np.pi**3 / 540) < 3 * volume.error < 0.15 * volume.value
    circle = samples.mean(lambda omega: 9 * strebel.winding_sum(omega, 3))
    assert abs(circle.value - (9 + 1 / 9)) < 3 * circle.error < 0.3


def test_a_seed_fixes_its_chunk(proposal):
    first, again, other = (sample_chunk(SIEGEL, proposal, 20, [seed]) for seed in (1, 1, 2))
    assert (first.weights == again.weights).all()
    assert not np.isin(first.weights[first.weights != 0], other.weights).any()


def test_the_continuation_past_the_depth_cut_matches_a_solve():
    torus, order, gaps = strebel.random_graph(1), np.arange(3), np.array([0.7, 45.0])
    cut, solved = (Problem(1, "siegel", 1e-10, depth=d).term(torus, order, gaps) for d in (24, 50))
    assert cut.weight == approx(solved.weight, rel=1e-7)
    sums = [strebel.winding_sum(term.period_matrix) for term in (cut, solved)]
    assert sums[0] == approx(sums[1], rel=1e-8)


def test_failed_samples_are_counted_and_widen_the_error(proposal, monkeypatch):
    clean = sample_chunk(SIEGEL, proposal, 1500, [3]).integral()
    solver, calls = problem_module.solve_spectral, iter(range(1, 10_000))

    def sometimes_failing(*arguments):
        if next(calls) % 250 == 0:
            raise ValueError("singular")
        return solver(*arguments)

    monkeypatch.setattr(problem_module, "solve_spectral", sometimes_failing)
    with pytest.warns(strebel.AccuracyWarning, match="6 of 1500 samples"):
        estimate = sample_chunk(SIEGEL, proposal, 1500, [3]).integral()
    assert (estimate.failed, estimate.trusted) == (6, False)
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
        (lambda _: 1, {"genus": 2, "max_im_tau": 2}, "genus 1 only"),
        (lambda _: 1, {"genus": 1, "measure": "string"}, "diverges in the cusps"),
    ],
)
def test_bad_input_names_its_cause(function, options, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.integrate(function, **options)
