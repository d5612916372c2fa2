"""The Weyl anomaly at genus 1: det A′ against the flat torus (paper, section 5.1)."""

from collections.abc import Sequence

import numpy as np

from strebel.checks.rows import Family, ratio_name, sides
from strebel.fields.free.continuum import renormalised_log_z
from strebel.fields.free.flat_torus import log_flat_partition_function, weyl_action
from strebel.fields.free.lattice_boson import LatticeBoson
from strebel.support.tables import Row
from strebel.surfaces.surface import Surface


def weyl_anomaly(
    paper: Family, spectral: Family, bosons: Sequence[Sequence[LatticeBoson]], summary_sites: int
) -> list[Row]:
    """Compare each torus with the first, at each L and in the limit of large L."""
    rows = []
    for lattices, (torus,), series in zip(paper[1:], spectral[1:], bosons[1:], strict=True):
        at_each_size = [
            {"method": "paper", "ratio": ratio_name(torus), "sites": boson.sites}
            | _compare(a, b, boson.log_z - reference.log_z, boson.sites == summary_sites)
            for a, b, boson, reference in zip(lattices, paper[0], series, bosons[0], strict=True)
        ]
        fit = _power_law(at_each_size)
        rows += [row | fit for row in at_each_size]
        limit = renormalised_log_z(series, 1) - renormalised_log_z(bosons[0], 1)
        rows.append(
            {"method": "spectral", "ratio": ratio_name(torus)}
            | _compare(torus, spectral[0][0], limit, True)
        )
    return rows


def _compare(a: Surface, b: Surface, log_z_difference: float, in_summary: bool) -> Row:
    flat_a, flat_b = (log_flat_partition_function(s.period_matrix[0, 0]) for s in (a, b))
    anomaly = weyl_action(a) - weyl_action(b)
    return sides(log_z_difference - flat_a + flat_b, anomaly, in_summary=in_summary)


def _power_law(rows: list[Row]) -> Row:
    """Fit a/L^b to the relative differences on the larger half of the lattices."""
    larger = rows[(len(rows) - 1) // 2 :]
    logs = np.log([[row["sites"], row["relative_difference"]] for row in larger])
    slope, intercept = np.polyfit(logs[:, 0], logs[:, 1], 1)
    return {"fit_a": float(np.exp(intercept)), "fit_b": float(-slope)}
