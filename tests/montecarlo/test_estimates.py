"""Estimates on a chart with no geometry: the unit interval."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

import strebel
from strebel.montecarlo.chart import sample_chunk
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
