"""Minimal models with gravity, in ratios of amplitudes that depend on no normalisation."""

from dataclasses import replace
from functools import cache

import numpy as np

from strebel.amplitudes.any_matter import string_amplitude
from strebel.checks.integrals.columns import amplitude_row
from strebel.exact.gravity import ISING_RATIO, LEE_YANG_RATIO, pure_gravity
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row
from strebel.theories.minimal_model import MinimalModel

_PURE, _LEE_YANG, _ISING = (2, 3), (2, 5), (3, 4)


def one_modulus() -> list[Row]:
    """The Ising model's ratio needs the residue of a pole that has crossed the contour."""
    torus = _ratio(
        (_known(_PURE, "1", 1), 1), (_known(_PURE, "111"), 1), (_known(_PURE, "1111"), -1)
    )
    phi = _ratio(
        *((_known(_LEE_YANG, labels), n) for labels, n in [("2222", 1), ("1122", 1), ("1222", -2)])
    )
    powers = {"3311": 1, "111": 1, "331": -1, "1111": -1}
    energy = _ratio(*((_known(_ISING, labels), n) for labels, n in powers.items()))
    return [
        amplitude_row("pure_gravity", 1, 1, torus, pure_gravity(1, 1)),
        amplitude_row("lee_yang_gravity", 0, 4, phi, LEE_YANG_RATIO),
        amplitude_row("ising_gravity", 0, 4, energy, ISING_RATIO),
    ]


def two_loops(samples: Samples) -> list[Row]:
    found = _ratio((samples.integral(), 1), (_known(_PURE, "111"), 4), (_known(_PURE, "1111"), -3))
    return [amplitude_row("pure_gravity", 2, 0, found, pure_gravity(2))]


def three_loops(samples: Samples, two: Samples) -> list[Row]:
    found = _ratio((samples.integral(), 1), (two.integral(), -2))
    return [amplitude_row("pure_gravity", 3, 0, found, pure_gravity(3) / pure_gravity(2) ** 2)]


@cache
def _known(model: tuple[int, int], labels: str, genus: int = 0) -> Estimate:
    """Each digit is the s of an operator (1, s)."""
    return string_amplitude(MinimalModel(*model, [(1, int(s)) for s in labels]).dressed(), genus)


def _ratio(*factors: tuple[Estimate, int]) -> Estimate:
    """Multiply powers of independent estimates."""
    value = float(np.prod([factor.value**power for factor, power in factors]).real)
    errors = [
        [abs(n * e / factor.value) for e in (factor.error, factor.systematic_error)]
        for factor, n in factors
    ]
    error, systematic = abs(value) * np.hypot.reduce(errors)
    found = replace(factors[0][0], value=value, error=error, systematic_error=systematic)
    return found.doubted([doubt for factor, _ in factors for doubt in factor.doubts])
