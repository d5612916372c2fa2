"""A row of the table of amplitudes."""

from strebel.montecarlo.estimate import Estimate
from strebel.support.tables import Row

COLUMNS = (
    *("amplitude", "genus", "punctures", "estimate", "error", "exact", "samples", "parameter"),
    *("exact_error", "systematic_error", "trusted", "estimate_im", "exact_im", "energies"),
    *("shares", "route", "declaration", "ceiling", "arguments"),
)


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
    if isinstance(exact, complex) or isinstance(estimate.value, complex):
        row["estimate_im"] = estimate.value.imag
        row["exact_im"] = None if exact is None else exact.imag
    return row
