"""Amplitudes from stored samples, set beside the exact values. These enter no estimate."""

from collections.abc import Mapping
from functools import partial
from math import factorial, gamma, pi, prod

import numpy as np

from strebel.amplitudes.c1_string import circle_terms
from strebel.amplitudes.contact import quartic_term
from strebel.amplitudes.tachyons import checked_exponents, equal_exponents, tachyon_terms
from strebel.moduli.estimate import Estimate
from strebel.moduli.samples import Samples
from strebel.tables import Row

# ∫ λ₁^(3g−3) over M_g: Faber, "Algorithms for computing intersection numbers" (1999).
FABER = {2: 1 / 2880, 3: 1 / 90720, 4: 1 / 113400, 5: 31 / 680400}
# v₄: an independent code, with its rounding; Belopolsky (1995) has 72.39. v₅: Moeller (2007).
CONTACT_TERMS = {4: (72.390279, 5e-7), 5: (9.924 * 120, 0.008 * 120)}
# Collier, Eberhardt, Mühlmann and Rodriguez (2024): 43a³/17280 − a/5760, with a = (c − 13)/24.
MINIMAL_STRING_VOLUME = 31 / 138240

Stored = Mapping[str, Samples]


def exact_virasoro_shapiro(e12: float, e13: float) -> float:
    return pi * prod(_ratio(1 + e / 2) for e in (e12, e13, -4 - e12 - e13))


def exact_dotsenko_fateev(a: float, b: float, rho: float, moving: int) -> float:
    """Return ∫ ∏|z|^2a |1 − z|^2b ∏|z_i − z_j|^4ρ over that many points."""
    factors = (
        _ratio((j + 1) * rho)
        * _ratio(1 + a + j * rho)
        * _ratio(1 + b + j * rho)
        * _ratio(-1 - a - b - (moving - 1 + j) * rho)
        / _ratio(rho)
        for j in range(moving)
    )
    return pi**moving * factorial(moving) * prod(factors)


def matrix_model(radius: float) -> float:
    """Return μ² log Z at two loops (Gross and Klebanov 1990)."""
    return (7 * radius**2 + 10 + 7 / radius**2) / (5760 * radius)


def virasoro_shapiro(samples: Stored, exponents: list[float]) -> list[Row]:
    """The exponents are e₁₂, with e₁₃ = e₁₄. The first row has all three equal."""
    rows = []
    for e12 in [-4 / 3, *exponents] if samples else []:
        e13 = -2 - e12 / 2
        pairs = np.array([0, e12, e13, e13])[np.arange(4) ^ np.arange(4)[:, None]]
        found = samples["tachyons_n4"].integral_of(partial(tachyon_terms, checked_exponents(pairs)))
        rows.append(_row("virasoro_shapiro", 0, 4, found, exact_virasoro_shapiro(e12, e13), e12))
    return rows


def dotsenko_fateev(samples: Stored) -> list[Row]:
    weigh, exact = (
        partial(tachyon_terms, equal_exponents(5)),
        exact_dotsenko_fateev(-0.5, -0.5, -0.25, 2),
    )
    return [
        _row("dotsenko_fateev", 0, 5, own.integral_of(weigh), exact, -1.0)
        for own in samples.values()
    ]


def contact_term(samples: Stored, quartic_tolerance: float) -> list[Row]:
    found = {4: quartic_term(quartic_tolerance)}
    found |= {own.face_sizes.shape[1]: own.integral() for own in samples.values()}
    rows = []
    for punctures, estimate in found.items():
        exact, error = CONTACT_TERMS.get(punctures, (None, None))
        rows.append(_row("contact_term", 0, punctures, estimate, exact) | {"exact_error": error})
    return rows


def hodge(samples: Stored) -> list[Row]:
    by_genus = {own.period_matrices.shape[1]: own for own in samples.values()}
    return [
        _row("hodge", genus, 0, own.integral(), FABER[genus]) for genus, own in by_genus.items()
    ]


def c1_string(samples: Stored, radii: list[float]) -> list[Row]:
    """Rows are named c1_R<r> over Siegel's domain, and c1_graphs_R<r> over ribbon graphs."""
    return [
        _row(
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
        _row("minimal_string_c25", 2, 0, own.integral(), MINIMAL_STRING_VOLUME)
        for own in samples.values()
    ]


def _row(
    name: str,
    genus: int,
    punctures: int,
    estimate: Estimate,
    exact: float | None,
    parameter: float | None = None,
) -> Row:
    return {
        "amplitude": name,
        "genus": genus,
        "punctures": punctures,
        "estimate": estimate.value,
        "error": estimate.error,
        "exact": exact,
        "samples": estimate.samples,
        "parameter": parameter,
        "exact_error": None if exact is None else 0.0,
        "systematic_error": estimate.systematic_error,
        "trusted": estimate.trusted,
    }


def _ratio(x: float) -> float:
    return gamma(x) / gamma(1 - x)
