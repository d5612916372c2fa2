"""Modular forms from FLINT's certified theta constants: the analytic sides of the checks."""

from collections.abc import Callable

import numpy as np
from flint import acb, acb_mat

from strebel.special.siegel import checked_period_matrix, log_det_y
from strebel.support.arrays import ComplexArray
from strebel.support.precision import working_bits

_PRECISIONS = 80, 160, 320, 1280, 5120, 20480
_ZERO = 1e-320

# The maximum of (det Y)⁵|χ₁₀|, which the Bolza curve attains (Bost, Mestre and Moret-Bailly 1990).
LARGEST_CHI10_NORM = 0.310600508891184**2


def even_theta_constants(omega: ComplexArray) -> ComplexArray:
    """Return θ[δ](0 | Ω) for the even spin structures δ."""
    omega = checked_period_matrix(omega)  # FLINT returns NaN unless Ω is exactly symmetric
    genus = len(omega)
    # FLINT numbers a characteristic by the bits of a, then those of b.
    even = [k for k in range(4**genus) if ((k >> genus) & k).bit_count() % 2 == 0]

    def balls() -> list[acb]:
        values = acb_mat(omega.tolist()).theta(acb_mat(genus, 1)).entries()
        return [values[k] for k in even]

    return certified(balls)


def certified(balls: Callable[[], list[acb]]) -> ComplexArray:
    """Raise FLINT's precision until each ball is one double wide, or is a zero in doubles."""
    for bits in _PRECISIONS:
        with working_bits(bits):
            values = balls()
            if all(v.rel_accuracy_bits() >= 53 or v.abs_upper() < _ZERO for v in values):
                return np.array([complex(value) for value in values])
    raise ValueError(f"FLINT cannot certify this value with {bits} bits")


def chi10(omega: ComplexArray) -> complex:
    """Return Igusa's χ₁₀ = ∏ θ[δ]² at genus 2, in the paper's normalisation."""
    return complex(np.prod(even_theta_constants(_of_genus(omega, 2))) ** 2)


def chi18(omega: ComplexArray) -> complex:
    """Return Igusa's χ₁₈ = ∏ θ[δ] at genus 3. It vanishes on hyperelliptic curves."""
    return complex(np.prod(even_theta_constants(_of_genus(omega, 3))))


def theta_product_norm(omega: ComplexArray) -> float:
    """Return the modular invariant ∏ (det Y)^¼ |θ[δ]| over the even spin structures."""
    return float(np.prod(np.exp(log_det_y(omega) / 4) * np.abs(even_theta_constants(omega))))


def schottky_sides(omega: ComplexArray) -> tuple[complex, complex]:
    """Return 16 Σθ¹⁶ and (Σθ⁸)², which at genus 4 agree exactly on Jacobians."""
    eighth_powers = even_theta_constants(_of_genus(omega, 4)) ** 8
    return complex(16 * (eighth_powers**2).sum()), complex(eighth_powers.sum() ** 2)


def dedekind_eta(tau: complex) -> complex:
    return certified(lambda: [acb(tau).modular_eta()]).item()


def torus_prime_form(z: complex, tau: complex) -> complex:
    """Return θ₁(z | τ)/θ₁′(0 | τ), for the periods 1 and τ."""
    return certified(lambda: [acb(z).modular_theta(acb(tau))[0]]).item() / (
        2 * np.pi * dedekind_eta(tau) ** 3
    )


def theta_third_over_first(tau: complex) -> complex:
    """Return θ₁‴(0 | τ)/θ₁′(0 | τ), which is −3 times Weierstrass's quasi-period 2ζ(½)."""
    return -6 * certified(lambda: [acb(0.5).elliptic_zeta(acb(tau))]).item()


def _of_genus(omega: ComplexArray, genus: int) -> ComplexArray:
    if np.shape(omega) != (genus, genus):
        raise ValueError(f"Ω must have genus {genus}, but its shape is {np.shape(omega)}")
    return omega
