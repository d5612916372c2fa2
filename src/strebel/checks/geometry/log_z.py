"""The closed form of log Z against the lattice determinant, extrapolated in L (docs/measure.md)."""

from collections.abc import Sequence
from itertools import groupby, islice
from operator import attrgetter

from strebel.checks.rows import Family, surface_columns
from strebel.fields.free.boson import closed_form_log_z, log_partition_function
from strebel.fields.free.continuum import GAMMA, alpha, fit_divergences, renormalised_log_z
from strebel.fields.free.lattice_boson import LatticeBoson
from strebel.support.tables import Row

Bosons = Sequence[Sequence[LatticeBoson]]


def determinant(spectral: Family, bosons: Bosons, genus: int) -> list[Row]:
    """The two differ by a scheme constant k_g, which is linear in g.

    The first surfaces of genus 1 and 2 fix that line, so they test nothing and stay out of the
    summary. Every other surface is a prediction.
    """
    shapes: dict[int, list] = {}
    for (surface,), series in zip(spectral, bosons, strict=True):
        shapes.setdefault(surface.genus, []).append((surface, series))
    k1, k2 = (
        renormalised_log_z(shapes[g][0][1], g) - closed_form_log_z(shapes[g][0][0]) for g in (1, 2)
    )
    rows = []
    for position, (surface, series) in enumerate(shapes[genus]):
        fit = fit_divergences(series)
        lattice, closed_form = renormalised_log_z(series, genus), closed_form_log_z(surface)
        predicted = k1 + (genus - 1) * (k2 - k1)
        rows.append(
            surface_columns(surface)
            | {
                "genus": genus,
                "lattice_log_z": lattice,
                "closed_form_log_z": closed_form,
                "constant": lattice - closed_form,
                "predicted_constant": predicted,
                "absolute_difference": abs(lattice - closed_form - predicted),
                "in_summary": position > 0 or genus > 2,
                "gamma": float(fit.gamma),
                "gamma_exact": float(GAMMA),
                "alpha": float(fit.alpha),
                "alpha_exact": alpha(genus),
            }
        )
    return rows


def determinant_direct(spectral: Family, count: int) -> list[Row]:
    """log Z from G against the closed form, on the first surfaces of each genus.

    Their common constant comes from the hexagonal torus in Γ functions, and from none of these.
    """
    rows = []
    for genus, group in groupby((surface for (surface,) in spectral), attrgetter("genus")):
        for surface in islice(group, count):
            direct, closed = log_partition_function(surface), closed_form_log_z(surface)
            row = {"genus": genus, "numerical": direct, "analytic": closed}
            rows.append(
                surface_columns(surface) | row | {"absolute_difference": abs(direct - closed)}
            )
    return rows
