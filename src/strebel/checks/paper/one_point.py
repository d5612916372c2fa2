"""The torus one-point functions, in the flat coordinate (paper, section 5.3)."""

from collections.abc import Sequence

from strebel.checks.rows import Family, ratio_name, sides
from strebel.fields.free.flat_torus import flat_one_point, one_point_from_modes
from strebel.fields.free.lattice_boson import LatticeBoson
from strebel.support.tables import Row
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.surface import Surface


def torus_one_point(
    paper: Family,
    spectral: Sequence[Sequence[SpectralSurface]],
    bosons: Sequence[Sequence[LatticeBoson]],
    operator: str,
    summary_sites: int,
) -> list[Row]:
    """`operator` is "holomorphic" for ∂X∂X, or "mixed" for ∂X∂̄X."""

    def compare(torus: Surface, modes: tuple[complex, float], sites: int | None) -> Row:
        numerical = getattr(one_point_from_modes(torus, *modes), operator)
        analytic = getattr(flat_one_point(complex(torus.period_matrix[0, 0])), operator)
        where = {"method": torus.method, "ratio": ratio_name(torus), "sites": sites}
        return where | sides(numerical, analytic, in_summary=sites in (None, summary_sites))

    rows = []
    for lattices, (torus,), series in zip(paper, spectral, bosons, strict=True):
        for lattice, boson in zip(lattices, series, strict=True):
            rows.append(compare(lattice, (boson.x1_x1, boson.x1_xminus1), boson.sites))
        rows.append(compare(torus, torus.mode_covariances(), None))
    return rows
