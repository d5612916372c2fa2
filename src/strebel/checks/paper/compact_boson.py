"""The compact boson: the lattice's T′ against the period matrix (paper, section 5.4)."""

from collections.abc import Sequence

import numpy as np

from strebel.checks.rows import Family, sides
from strebel.fields.free.continuum import limiting_t_prime
from strebel.fields.free.lattice_boson import LatticeBoson
from strebel.special.winding import gaussian_sums, winding_sum
from strebel.support.tables import Row

_SUM_TOLERANCE = 1e-11


def compact_boson(
    paper: Family,
    spectral: Family,
    bosons: Sequence[Sequence[LatticeBoson]],
    radii: list[float],
    reference_radius: float,
) -> list[Row]:
    """Compare Z(R)/Z(R₂) on the largest lattice, and with T′ extrapolated in L."""
    (series,), every = bosons, np.array([reference_radius, *radii], dtype=float)
    rows = []
    for surface, t_prime, sites in (
        (paper[0][-1], series[-1].t_prime, series[-1].sites),
        (spectral[0][0], limiting_t_prime(series), None),
    ):
        numerical = every * gaussian_sums(4 * t_prime[None], every, _SUM_TOLERANCE)[0]
        analytic = every * winding_sum(surface.period_matrix, every, _SUM_TOLERANCE)
        rows += [
            {"method": surface.method, "genus": surface.genus, "sites": sites, "radius": radius}
            | sides(numerical[i] / numerical[0], analytic[i] / analytic[0])
            for i, radius in enumerate(radii, start=1)
        ]
    return rows
