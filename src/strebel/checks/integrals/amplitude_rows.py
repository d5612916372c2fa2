"""Amplitudes from stored samples, set beside the exact values. These enter no estimate."""

from functools import partial

import numpy as np

from strebel.amplitudes.contact import quartic_term
from strebel.amplitudes.mean_phi import mean_phi
from strebel.amplitudes.tachyons import checked_exponents, equal_exponents, tachyon_terms
from strebel.amplitudes.two_loops import circle_terms
from strebel.checks.integrals.columns import amplitude_row
from strebel.checks.integrals.volumes import genus_of
from strebel.exact.bosonic import (
    CONTACT_TERMS,
    FABER,
    MEAN_PHI,
    MINIMAL_STRING_VOLUME,
    exact_dotsenko_fateev,
    exact_virasoro_shapiro,
)
from strebel.exact.c1_string import c1_free_energy
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row


def virasoro_shapiro(samples: Samples, exponents: list[float]) -> list[Row]:
    """The exponents are e₁₂, with e₁₃ = e₁₄. The first row has all three equal."""
    rows: list[Row] = []
    for e12 in -4 / 3, *exponents:
        e13 = -2 - e12 / 2
        pairs = np.array([0, e12, e13, e13])[np.arange(4) ^ np.arange(4)[:, None]]
        found = samples.integral_of(partial(tachyon_terms, checked_exponents(pairs)))
        row = amplitude_row("virasoro_shapiro", 0, 4, found, exact_virasoro_shapiro(e12, e13), e12)
        rows.append(row | {"ceiling": "virasoro_shapiro_line"} if rows else row)
    return rows


def dotsenko_fateev(samples: Samples) -> list[Row]:
    found = samples.integral_of(partial(tachyon_terms, equal_exponents(5)))
    exact = exact_dotsenko_fateev(-0.5, -0.5, -0.25, 2)
    return [amplitude_row("dotsenko_fateev", 0, 5, found, exact, -1.0)]


def quartic_contact_term(quartic_tolerance: float) -> list[Row]:
    return _contact_rows(4, quartic_term(quartic_tolerance))


def contact_term(samples: Samples) -> list[Row]:
    punctures = next(samples.chunks()).coordinates["face_sizes"].shape[1]
    return _contact_rows(punctures, samples.integral())


def _contact_rows(punctures: int, found: Estimate) -> list[Row]:
    exact, error = CONTACT_TERMS.get(punctures, (None, None))
    return [amplitude_row("contact_term", 0, punctures, found, exact) | {"exact_error": error}]


def hodge(samples: Samples) -> list[Row]:
    genus = genus_of(samples)
    return [amplitude_row("hodge", genus, 0, samples.integral(), FABER[genus])]


def c1_two_loops(samples: Samples, label: str, radii: list[float]) -> list[Row]:
    found = {radius: samples.integral_of(partial(circle_terms, radius)) for radius in radii}
    return [
        amplitude_row(f"{label}_R{radius:g}", 2, 0, estimate, c1_free_energy(2, radius), radius)
        for radius, estimate in found.items()
    ]


def minimal_string(samples: Samples) -> list[Row]:
    return [amplitude_row("minimal_string_c25", 2, 0, samples.integral(), MINIMAL_STRING_VOLUME)]


def kawazumi_zhang_mean(samples: Samples) -> list[Row]:
    genus = genus_of(samples)
    return [amplitude_row("kawazumi_zhang_mean", genus, 0, mean_phi(samples), MEAN_PHI.get(genus))]
