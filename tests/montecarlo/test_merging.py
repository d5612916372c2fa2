"""Estimates of a user's integrands merge only if those are the same."""

from functools import partial

import numpy as np
import pytest

import strebel

pytestmark = pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")  # the samples are few
SETTINGS = {"rate": 1.0}


class Damped(strebel.Theory):
    c, weights = 26, [1]

    def __init__(self, rate):
        self.rate = rate

    def log_value(self, batch):
        return -(1 + np.sum(self.rate)) * batch.t[:, 0]


def of_theory(rate, seed):
    return strebel.string_amplitude(Damped(rate), 1, method="sampler", samples=256, seed=seed)


def of_array(rate, seed):
    return of_theory(np.array([rate]), seed)


def of_closure(rate, seed):
    def matter(batch):
        return np.exp(-(1 + rate) * batch.t[:, 0])

    return strebel.string_amplitude(matter, 1, 1, samples=256, seed=seed)


def of_global(rate, seed):
    SETTINGS["rate"] = rate
    return strebel.integrate(lambda _: SETTINGS["rate"], 2, samples=64, seed=seed)


def cut_off(surface, far):
    return float(surface.period_matrix.imag.max() < 1e9 * far)


def of_rare_cut(rate, seed):
    return strebel.integrate(partial(cut_off, far=rate), 2, samples=64, seed=seed)


@pytest.mark.parametrize("estimate", [of_theory, of_array, of_closure, of_global, of_rare_cut])
def test_integrands_that_differ_in_what_they_hold(estimate):
    first = estimate(1.0, 1)
    assert first.merge(estimate(1.0, 2)).samples == 2 * first.samples
    with pytest.raises(ValueError, match="different integrals"):
        first.merge(estimate(1.01, 3))


def test_another_tolerance_is_the_same_integral():
    one, other = (
        strebel.integrate(len_of, 2, samples=64, seed=n, tolerance=10.0**-n) for n in (2, 4)
    )
    assert one.merge(other).samples == 128


def len_of(surface):
    return len(surface.lengths)
