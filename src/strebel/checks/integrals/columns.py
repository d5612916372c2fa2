"""A row of the table of amplitudes."""

from collections.abc import Mapping

from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row

Stored = Mapping[str, Samples]


def amplitude_row(
    name: str,
    genus: int,
    punctures: int,
    estimate: Estimate,
    exact: complex | None,
    parameter: float | None = None,
) -> Row:
    row = {
        "amplitude": name,
        "genus": genus,
        "punctures": punctures,
        "estimate": estimate.value.real,
        "error": estimate.error,
        "exact": None if exact is None else exact.real,
        "samples": estimate.samples,
        "parameter": parameter,
        "exact_error": None if exact is None else 0.0,
        "systematic_error": estimate.systematic_error,
        "trusted": estimate.trusted,
    }
    if isinstance(exact, complex):
        row |= {"estimate_im": estimate.value.imag, "exact_im": exact.imag}
    return row
