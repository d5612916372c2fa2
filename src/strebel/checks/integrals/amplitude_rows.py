"""Amplitudes from stored samples, set beside the exact values. These enter no estimate."""

from functools import partial
from typing import Any

import numpy as np

from strebel.amplitudes.c1_scattering import shared
from strebel.amplitudes.contact import quartic_term
from strebel.amplitudes.mean_phi import mean_phi
from strebel.amplitudes.tachyons import checked_exponents, equal_exponents, tachyon_terms
from strebel.amplitudes.two_loops import circle_terms
from strebel.checks.integrals.columns import Stored, amplitude_row
from strebel.checks.integrals.known_values import (
    CONTACT_TERMS,
    FABER,
    MEAN_PHI,
    MINIMAL_STRING_VOLUME,
    exact_dotsenko_fateev,
    exact_virasoro_shapiro,
    matrix_model,
    matrix_model_amplitude,
)
from strebel.checks.rows import listed
from strebel.support.tables import Row


def virasoro_shapiro(samples: Stored, exponents: list[float]) -> list[Row]:
    """The exponents are e₁₂, with e₁₃ = e₁₄. The first row has all three equal."""
    rows = []
    for e12 in [-4 / 3, *exponents] if samples else []:
        e13 = -2 - e12 / 2
        pairs = np.array([0, e12, e13, e13])[np.arange(4) ^ np.arange(4)[:, None]]
        found = samples["tachyons_n4"].integral_of(partial(tachyon_terms, checked_exponents(pairs)))
        rows.append(
            amplitude_row("virasoro_shapiro", 0, 4, found, exact_virasoro_shapiro(e12, e13), e12)
        )
    return rows


def dotsenko_fateev(samples: Stored) -> list[Row]:
    weigh, exact = (
        partial(tachyon_terms, equal_exponents(5)),
        exact_dotsenko_fateev(-0.5, -0.5, -0.25, 2),
    )
    return [
        amplitude_row("dotsenko_fateev", 0, 5, own.integral_of(weigh), exact, -1.0)
        for own in samples.values()
    ]


def contact_term(samples: Stored, quartic_tolerance: float) -> list[Row]:
    found = {4: quartic_term(quartic_tolerance)}
    found |= {own.face_sizes.shape[1]: own.integral() for own in samples.values()}
    rows = []
    for punctures, estimate in found.items():
        exact, error = CONTACT_TERMS.get(punctures, (None, None))
        rows.append(
            amplitude_row("contact_term", 0, punctures, estimate, exact) | {"exact_error": error}
        )
    return rows


def hodge(samples: Stored) -> list[Row]:
    by_genus = {own.period_matrices.shape[1]: own for own in samples.values()}
    return [
        amplitude_row("hodge", genus, 0, own.integral(), FABER[genus])
        for genus, own in by_genus.items()
    ]


def c1_string(samples: Stored, radii: list[float]) -> list[Row]:
    """Rows are named c1_R<r> over Siegel's domain, and c1_graphs_R<r> over ribbon graphs."""
    return [
        amplitude_row(
            f"{name.removesuffix('_domain')}_R{radius:g}",
            2,
            0,
            own.integral_of(partial(circle_terms, radius)),
            matrix_model(radius),
            radius,
        )
        for name, own in samples.items()
        for radius in radii
    ]


def minimal_string(samples: Stored) -> list[Row]:
    return [
        amplitude_row("minimal_string_c25", 2, 0, own.integral(), MINIMAL_STRING_VOLUME)
        for own in samples.values()
    ]


def kawazumi_zhang_mean(samples: Stored) -> list[Row]:
    by_genus = {own.period_matrices.shape[1]: own for own in samples.values()}
    return [
        amplitude_row("kawazumi_zhang_mean", genus, 0, mean_phi(own), MEAN_PHI.get(genus))
        for genus, own in by_genus.items()
    ]


def c1_plumbed(samples: Stored, samplers: dict[str, dict[str, Any]]) -> list[Row]:
    """`samplers` has the arguments that each was drawn with."""
    rows = []
    for name, own in samples.items():
        arguments, found = dict(samplers[name]), own.integral()
        genus = arguments.pop("genus")
        for i, radius in enumerate(arguments.get("radii", [])):
            exact = matrix_model(radius, genus)
            rows.append(amplitude_row(f"c1_R{radius:g}", genus, 0, found[i], exact, radius))
        for i, sides in enumerate(shared(**arguments) if "energies" in arguments else []):
            known, label = (
                matrix_model_amplitude(sides[0], sides[1], genus),
                "c1_{}to{}".format(*map(len, sides)),
            )
            row = amplitude_row(
                label, genus, sum(map(len, sides)), found[i], known, arguments["energies"][i]
            )
            row["energies"] = "real" if arguments["real"] else "imaginary"
            rows.append(row | {"shares": " | ".join(listed(np.abs(s / s.sum())) for s in sides)})
    return rows
