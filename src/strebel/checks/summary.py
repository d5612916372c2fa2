"""The verdict on each check, from its table."""

import math
from collections.abc import Iterable, Mapping

from strebel.tables import Row

COLUMNS = "check", "method", "points", "max_error", "tolerance", "paper_error", "passed"

# The largest differences that the paper reports, in its section 5.
PAPER_ERRORS = {
    "weyl_anomaly": 5e-4,
    "torus_one_point_holomorphic": 7.29e-4,
    "torus_one_point_mixed": 3.27e-5,
    "compact_boson_g2": 8.11e-5,
    "compact_boson_g6": 1.15e-3,
    "genus2_measure": 1.45e-3,
    "igusa_chi18": 7e-4,
}


def summarise(check: str, table: Iterable[Row], tolerances: Mapping[str, float]) -> list[Row]:
    """Return a row for each method. A NaN fails, and so does a method that has no points."""
    errors: dict[str, list[float]] = {method: [] for method in tolerances}
    for row in table:
        if str(row.get("in_summary", True)) == "True":
            errors[row.get("method", "spectral")].append(_error(row))
    rows = []
    for method, values in errors.items():
        worst = max(values) if values and not any(map(math.isnan, values)) else math.nan
        rows.append(
            {
                "check": check,
                "method": method,
                "points": len(values),
                "max_error": worst,
                "tolerance": tolerances[method],
                "paper_error": PAPER_ERRORS.get(check),
                "passed": worst <= tolerances[method],
            }
        )
    return rows


def _error(row: Row) -> float:
    if "estimate" in row:  # an integral: its deviation in standard errors
        deviation, error = abs(float(row["estimate"]) - float(row["exact"])), float(row["error"])
        return deviation / error if error > 0 else math.nan
    return float(
        row["absolute_difference" if "absolute_difference" in row else "relative_difference"]
    )
