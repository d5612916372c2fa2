"""What the integrals over moduli space should be, by routes that use no ribbon graph."""

from itertools import product

import numpy as np
from scipy.integrate import dblquad, quad

from strebel.montecarlo.replicates import sobol_sequence
from strebel.special.modular_forms import LARGEST_CHI10_NORM
from strebel.support.arrays import BoolArray, ComplexArray, RealArray

# Siegel (1943), halved at genus 1 and 2, where every curve has an involution.
SIEGEL_VOLUMES = {1: np.pi / 6, 2: np.pi**3 / 540, 3: np.pi**6 / 127575}

_Q_TERMS = 30
_SCRAMBLES = 16
_LOWEST = np.sqrt(3) / 2
_HIGHEST = 3.5  # (det Y)⁵|χ₁₀| is below 0.01 of its maximum from Y₂₂ = 3 on
_BATCH = 2**13


def one_loop_amplitude(max_im_tau: float) -> float:
    """Return ½ (2π)⁻²⁴ ∫ dτ₁dτ₂ τ₂⁻¹⁴ |η|⁻⁴⁸ over the fundamental domain, up to a cut."""
    degeneracies = np.zeros(_Q_TERMS)
    degeneracies[0] = 1
    for mode, _ in product(range(1, _Q_TERMS), range(24)):
        for level in range(mode, _Q_TERMS):
            degeneracies[level] += degeneracies[level - mode]
    powers = np.arange(_Q_TERMS) - 1

    def unmatched(y: float, x: float) -> float:
        return abs(complex(degeneracies @ np.exp(2j * np.pi * powers * (x + 1j * y)))) ** 2 / y**14

    def level_matched(y: float) -> float:
        return float(degeneracies**2 @ np.exp(-4 * np.pi * powers * y)) / y**14

    below_strip = dblquad(unmatched, -0.5, 0.5, lambda x: np.sqrt(1 - x * x), 1, epsrel=1e-12)[0]
    strip = quad(level_matched, 1, max_im_tau, epsrel=1e-12)[0]
    return (below_strip + strip) / (2 * (2 * np.pi) ** 24)


def two_loop_amplitude(chi10_cut: float, points: int, seed: int) -> tuple[float, float]:
    """Return Igusa's formula integrated over Siegel's fundamental domain, and its error.

    The integrand is ½ 2²⁴ (2π)⁻⁵⁰ (det Y)⁻¹³ |χ₁₀|⁻² times |dΩ ∧ dΩ̄| = 8 dX dY. The error is
    the spread of independently scrambled Sobol sequences.
    """
    batches = -(-points // (_SCRAMBLES * _BATCH))
    means = []
    for scramble in range(_SCRAMBLES):
        sobol = sobol_sequence(6, np.random.default_rng([seed, scramble]))
        means.append(np.mean([_box_mean(sobol.random(_BATCH), chi10_cut) for _ in range(batches)]))
    values = 4 * 2**24 * (2 * np.pi) ** -50 * np.array(means)
    return float(values.mean()), float(values.std(ddof=1) / np.sqrt(_SCRAMBLES))


def _box_mean(unit: RealArray, chi10_cut: float) -> float:
    """Map the unit cube onto |X| ≤ ½ and Minkowski's 0 ≤ 2Y₁₂ ≤ Y₁₁ ≤ Y₂₂, and average."""
    span = np.log(_HIGHEST / _LOWEST)
    y22 = _LOWEST * np.exp(span * unit[:, 0])
    y11 = _LOWEST + (y22 - _LOWEST) * unit[:, 1]
    y12 = y11 * unit[:, 2] / 2
    jacobian = span * y22 * (y22 - _LOWEST) * y11 / 2
    entries = (unit[:, 3:] - 0.5).T + 1j * np.array([y11, y12, y22])
    inside = _in_fundamental_domain(*entries)
    det_y = (y11 * y22 - y12**2)[inside]
    norm = det_y**5 * _chi10_modulus(entries[:, inside])
    kept = norm > chi10_cut * LARGEST_CHI10_NORM
    return float((jacobian[inside] / det_y**3)[kept] @ norm[kept] ** -2 / len(unit))


def _in_fundamental_domain(z11: ComplexArray, z12: ComplexArray, z22: ComplexArray) -> BoolArray:
    """Apply a set of inequalities |det(CΩ + D)| ≥ 1 that contains Gottschling's nineteen."""
    determinants = [z11, z22, z11 + z22 - 2 * z12 + 1, z11 + z22 - 2 * z12 - 1]
    determinants += [
        (z11 + a) * (z22 + c) - (z12 + b) ** 2 for a, b, c in product((-1, 0, 1), repeat=3)
    ]
    return np.abs(determinants).min(axis=0) >= 1


def _chi10_modulus(entries: ComplexArray) -> RealArray:
    """Sum the theta series directly, for many reduced Ω at once."""
    modulus = np.ones(entries.shape[1])
    for a in product((0, 0.5), repeat=2):
        n = np.array(list(product(range(-3, 3), repeat=2))) + a
        monomials = n[:, [0, 0, 1]] * n[:, [0, 1, 1]] * [1, 2, 1]
        terms = np.exp(1j * np.pi * (monomials @ entries))
        for b in product((0, 0.5), repeat=2):
            if 4 * np.dot(a, b) % 2 == 0:
                modulus *= np.abs(np.exp(2j * np.pi * n @ b) @ terms) ** 2
    return modulus
