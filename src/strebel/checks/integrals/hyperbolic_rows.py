"""Weil and Petersson's volumes and means, and the vertices of tachyons at rest."""

from functools import partial

from strebel.amplitudes.vertices import string_vertex
from strebel.checks.integrals.columns import amplitude_row
from strebel.exact.weil_petersson import weil_petersson_volume
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.terms import weighted_terms
from strebel.support.limits import DISJOINT_LENGTH
from strebel.support.tables import Row
from strebel.theories.free_boson import FreeBoson


def volume_and_systole(samples: Samples, genus: int) -> list[Row]:
    whole, means = weil_petersson_volume(genus), _means(samples)
    thick = weil_petersson_volume(genus, systole=DISJOINT_LENGTH) / whole
    return [
        amplitude_row("weil_petersson", genus, 0, samples.integral()[2], whole),
        amplitude_row("thick_share", genus, 0, means[0], thick, DISJOINT_LENGTH)
        | {"ceiling": "systoles"},
        amplitude_row("mean_systole", genus, 0, means[1], None) | {"ceiling": "systoles"},
    ]


def first_eigenvalue(samples: Samples, genus: int) -> list[Row]:
    return [amplitude_row("mean_first_eigenvalue", genus, 0, _means(samples)[0], None)]


def vacuum_vertex(samples: Samples, genus: int) -> list[Row]:
    return [amplitude_row("string_vertex", genus, 0, samples.integral(), None, DISJOINT_LENGTH)]


def one_modulus() -> list[Row]:
    """These have no closed form. The values are those of an independent program, to its digits."""
    rows = []
    for genus, punctures, known, rounding in (0, 4, 4.234e17, 5e13), (1, 1, 7.683e7, 5e3):
        found = string_vertex(FreeBoson() ** 26, genus, DISJOINT_LENGTH, punctures)
        row = amplitude_row("string_vertex", genus, punctures, found, known, DISJOINT_LENGTH)
        rows.append(row | {"exact_error": rounding})
    return rows


def _means(samples: Samples) -> Estimate:
    tally = samples.tally(partial(weighted_terms, None))
    return tally.over_last().estimate(samples.key, samples.doubts)
