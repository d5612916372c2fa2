"""The string integrand from the period matrix, at genus 1, 2 and 3: the analytic sides."""

import numpy as np
from numpy.typing import ArrayLike

from strebel.special.modular_forms import chi10, chi18, dedekind_eta
from strebel.special.siegel import log_det_y
from strebel.support.arrays import ComplexArray
from strebel.surfaces.surface import Surface


def igusa_correlator(surface: Surface, points: ArrayLike) -> float:
    """Return |⟨b…b⟩| at 3g − 3 points: |det S|/(π¹²|χ₁₀|), or |det S|/(2π¹⁵|χ₁₈|^½)."""
    forms, omega = surface.forms_at(surface.disks.locate(points)), surface.period_matrix
    i, j = np.triu_indices(surface.genus)
    products = abs(np.linalg.det(forms[:, i] * forms[:, j]))
    if surface.genus == 2:
        return products / (np.pi**12 * abs(chi10(omega)))
    return products / (2 * np.pi**15 * np.sqrt(abs(chi18(omega))))


def period_matrix_integrand(surface: Surface) -> float:
    """Return what `string_integrand` must equal, from modular forms and the Jacobian of Ω."""
    omega, two_pi = surface.period_matrix, 2 * np.pi
    if surface.genus == 1:
        ghost_weight = abs(surface.puncture_series()[0, 0]) ** -2
        density = two_pi**-24 * abs(dedekind_eta(omega[0, 0])) ** -48 * ghost_weight
    elif surface.genus == 2:
        density = 2**24 * two_pi**-50 * abs(chi10(omega)) ** -2
    else:
        density = 2**28 * two_pi**-56 / abs(chi18(omega))
    return float(density * np.exp(-13 * log_det_y(omega)) * moduli_jacobian(surface))


def moduli_jacobian(surface: Surface) -> float:
    """Return |∂(Ω, Ω̄, z, z̄)/∂ℓ| for lengths that sum to π. A torus has no z."""
    i, j = np.triu_indices(surface.genus)
    columns = surface.disks.moves @ surface.period_derivatives()[:, i, j]
    if surface.genus > 1:
        columns = np.column_stack([columns, _puncture_velocities(surface)])
    columns = columns * surface.lengths.sum() / np.pi
    return abs(np.linalg.det(np.hstack([columns, columns.conj()])))


def _puncture_velocities(surface: Surface) -> ComplexArray:
    """Return dz along each move, read off a ratio x of two one-forms that vanishes at z = 0.

    x also changes with Ω at a fixed point of the curve, but that drops out of the Jacobian.
    """
    value, slope, _ = surface.puncture_series()
    across = slope - value * (value.conj() @ slope) / (value.conj() @ value)
    return (surface.puncture_derivatives() @ across.conj()) / (slope @ across.conj())
