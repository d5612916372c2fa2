"""Measures on moduli space, as densities in the logarithms of the edge lengths, up to scale."""

from collections.abc import Callable
from math import factorial

import numpy as np

from strebel.fields.integrand import log_integrand
from strebel.graphs.kontsevich import cell_pfaffian, kontsevich_form
from strebel.special.siegel import log_det_y
from strebel.surfaces.spectral.solver import SpectralSurface


def siegel_density(surface: SpectralSurface) -> float:
    """dX dY/(det Y)^(g+1) on M_g. Above genus 1 the puncture gets the measure ψ/(2g − 2)."""
    genus, graph = surface.genus, surface.graph
    i, j = np.triu_indices(genus)
    # Rows dX₁₁, dY₁₁, dX₁₂, … have the complex orientation; the last row fixes the scale.
    slopes = np.ascontiguousarray(surface.log_length_derivatives[:, i, j]).view(float)
    shares = surface.disks.scaled_lengths / np.pi
    rows = np.vstack([slopes.T, shares])
    if genus == 1:
        volume = np.linalg.det(rows)
    else:
        fibre = np.linalg.qr(rows.T, mode="complete")[0][:, -2:].T
        u, v = fibre * shares / 2
        psi = u @ kontsevich_form(graph) @ v
        volume = np.linalg.det(np.vstack([rows, fibre])) * psi / (2 * genus - 2)
    oriented = volume * np.sign(cell_pfaffian(graph))
    return float(oriented * np.exp(-(genus + 1) * log_det_y(surface.period_matrix)))


def kontsevich_density(surface: SpectralSurface) -> float:
    """ψ^(3g−2) on M_{g,1}, which is uniform on the simplex of each cell."""
    constant = factorial(3 * surface.genus - 2) * abs(cell_pfaffian(surface.graph))
    return float(2 * constant * np.prod(surface.disks.scaled_lengths / (2 * np.pi)))


def string_density(surface: SpectralSurface) -> float:
    """The vacuum amplitude on M_g: the ghost-side integrand, the puncture averaged out.

    The canonical density f Y⁻¹ f̄ |dz ∧ dz̄|/2g has total mass one.
    """
    forms = surface.puncture_series()[0]
    canonical = (forms @ np.linalg.solve(surface.period_matrix.imag, forms.conj())).real
    log_volume = np.log(surface.disks.scaled_lengths).sum() - np.log(np.pi)
    return float(np.exp(log_integrand(surface) + log_volume) * canonical / (2 * surface.genus))


DENSITIES: dict[str, Callable[[SpectralSurface], float]] = {
    "siegel": siegel_density,
    "kontsevich": kontsevich_density,
    "string": string_density,
}
