"""The integers and fractions of FLINT, which stand for those of SymPy and Sage too."""

import numpy as np
import pytest
from flint import fmpq, fmpz

import strebel

pytestmark = pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")  # the samples are few
CALLS = [
    lambda n: (
        strebel.integrate(lambda _: 1, n(2), n(1), samples=n(64), seed=n(1), workers=n(1)).value
    ),
    lambda n: (
        strebel.integrate(lambda _: 1, n(1), tolerance=1e-3 if n is int else fmpq(1, 1000)).value
    ),
    lambda n: strebel.c1_amplitude([0.5j], [0.5j], n(1), samples=n(64), seed=n(1)).value,
    lambda n: strebel.minimal_string_volume(n(0), [0.1, 0.2, 0.3], n(25)).value,
    lambda n: strebel.random_graph(n(2), n(3)).word,
    lambda n: len(strebel.enumerate_channels(n(1), n(2))),
    lambda n: strebel.exact.pure_gravity(n(2), n(1)),
    lambda n: (
        strebel.correlator(
            strebel.MinimalModel(n(3), n(4)) ** n(2), strebel.flat_surface(tau=1j), level=n(4)
        ).value
    ),
]


@pytest.mark.parametrize("call", CALLS)
def test_they_give_what_pythons_give_and_leave_nothing_behind(call):
    assert np.array_equal(call(fmpz), call(int))
