"""Estimates on a chart with no geometry: the unit interval."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import sample_chunk
from strebel.montecarlo.replicates import cube_points
from strebel.montecarlo.terms import Terms


class Draws(NamedTuple):
    x: np.ndarray
    coordinates = property(lambda self: {"places": self.x})
    depths = property(lambda self: 0 * self.x)

    def take(self, rows):
        return Draws(self.x[rows])


class Interval(NamedTuple):
    function: object
    finer: object
    key = "interval"

    def draw(self, replicates):
        return Draws(cube_points(1, replicates)[:, 0])

    def terms(self, draws):
        return Terms(self.function(draws.x), 0 * draws.x, draws.x < 0, {"x": draws.x})

    def refined(self):
        return Interval(self.finer, self.finer)


def integral(function, finer=None):
    return sample_chunk(Interval(function, finer or function), 4096, [0]).integral()


def test_the_audit_is_named_with_its_sign():
    found = integral(lambda x: 2 * x, lambda x: 2 * x - 0.01 * x)
    assert abs(found.audit_shift + 0.005) < 3 * found.audit_error < 0.001
    assert found.systematic_error == approx(found.audit_error - found.audit_shift)
    assert (found.failed_audits, found.trusted) == (0, True)
    assert str(found).startswith("1.0000(5")


def test_a_failed_audit_is_all_error():
    with pytest.warns(strebel.AccuracyWarning, match="could not be solved again"):
        found = integral(np.ones_like, lambda x: np.where(x < 0.5, np.nan, 1))
    assert found.failed_audits == approx(48, abs=16)
    assert found.error == approx(0.5, abs=0.17)
    assert "doubtful: " in str(found)


def test_failed_samples_count_where_the_integrand_cancels():
    with pytest.warns(strebel.AccuracyWarning, match="could not be evaluated"):
        found = integral(lambda x: np.where(abs(x - 0.5) < 0.05, np.nan, np.sign(x - 0.5)))
    assert abs(found.value) < 1e-2
    assert found.error == approx(0.1, rel=0.1)


def test_a_sample_that_fails_in_one_entry_fails_in_all():
    with pytest.warns(strebel.AccuracyWarning):
        found = integral(lambda x: np.column_stack([x + 1, np.where(x < 0.25, np.inf, 1)]))
    assert found.value == approx([0.75 + 15 / 32, 0.75], rel=1e-3)


def test_estimates_compare_and_print():
    first, again = (integral(lambda x: np.outer(x, [1, 1j])) for _ in range(2))
    assert first == again != integral(np.sqrt)
    assert str(first).startswith("[0.") and str(first).endswith("i]")


def chunks_of(function, count):
    chart = Interval(function, function)
    return [next(sample_chunk(chart, 512, [seed]).chunks()) for seed in range(count)]


def test_an_estimate_chunk_by_chunk_is_that_of_all_samples():
    chunks = chunks_of(lambda x: np.column_stack([x**-0.3, 1e250 * np.sin(9 * x)]), 5)
    streamed = strebel.Samples("interval", 2560, lambda: iter(chunks)).integral()
    terms = np.vstack([chunk.terms.weights for chunk in chunks]) / [1, 1e250]
    means = terms.reshape(160, 16, 2).mean(axis=1)
    assert streamed.value / [1, 1e250] == approx(terms.mean(axis=0), rel=1e-12)
    assert streamed.error / [1, 1e250] == approx(means.std(axis=0, ddof=1) / 160**0.5, rel=1e-9)
    sizes = np.abs(terms)
    assert streamed.effective_samples == approx(min(sizes.sum(0) ** 2 / (sizes**2).sum(0)))
    assert streamed.largest_weight == approx(max(sizes.max(0) / sizes.sum(0)))


def test_a_tally_stops_growing_and_keeps_its_error():
    chunks = chunks_of(np.exp, 100)
    samples = strebel.Samples("interval", 51200, lambda: iter(chunks))
    tally = samples.tally(lambda terms: terms.weights)
    assert max(len(tally.terms.counts), len(tally.shifts.counts), len(tally.sizes.heaviest)) < 1100
    means = samples.weights.reshape(3200, 16).mean(axis=1)
    assert samples.integral().error == approx(means.std() / 3200**0.5, rel=0.1)


def test_a_heavy_tail_shows_across_chunks():
    chunks = chunks_of(lambda x: x**-0.95, 20)
    with pytest.warns(strebel.AccuracyWarning, match="heavy tail"):
        strebel.Samples("interval", 10240, lambda: iter(chunks)).integral()


def test_a_call_with_more_samples_than_one_chunk_holds(monkeypatch):
    monkeypatch.setattr("strebel.montecarlo.effort._LONGEST_REPLICATE", 16)
    found = strebel.integrate(lambda _: 1, 2, samples=3000)
    assert found.samples == 3000
    assert abs(found.value - np.pi**3 / 540) < 3.5 * found.error < 0.1 * found.value


@pytest.mark.parametrize(
    "call",
    [
        lambda: strebel.integrate(lambda _: np.ones((300, 300)), 1),
        lambda: strebel.integrate(lambda _: np.ones((300, 300)), 2, samples=10**7),
        lambda: strebel.string_amplitude(
            lambda b: np.ones((len(b.q), 300, 300)), 1, 1, samples=10**7
        ),
        lambda: strebel.graviton_amplitude(np.full((99, 99), 0.2), -0.1, 1),
        lambda: strebel.c1_free_energy(2, np.ones(9000)),
        lambda: strebel.minimal_string_volume(2, c=np.full(9000, 25)),
    ],
)
def test_too_many_entries_are_refused_at_once(call):
    with pytest.raises(ValueError, match="entries in one pass are past the limit"):
        call()
