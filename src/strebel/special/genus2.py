"""Siegel's fundamental domain and χ₁₀ at genus 2, for many Ω at once."""

from itertools import product

import numpy as np

from strebel.support.arrays import BoolArray, ComplexArray, RealArray

_SHIFTS = np.array([[[a, b], [b, c]] for a, b, c in product((-1, 0, 1), repeat=3)])
# The handles that may be inverted alone, each as a sum of the two, with a shift.
_HANDLES = ((1, 0), 0), ((0, 1), 0), ((1, -1), 1), ((1, -1), -1)
_MARGIN = 1e-12  # keeps rounding from inverting for ever on the boundary


def symmetric(first: ComplexArray, across: ComplexArray, last: ComplexArray) -> ComplexArray:
    """Return matrices from their entries 11, 12 and 22."""
    return np.stack([first, across, across, last], axis=-1).reshape(*np.shape(first), 2, 2)


def reduce_genus2(omega: ComplexArray) -> ComplexArray:
    """Move each Ω of shape (n, 2, 2) to |X| ≤ ½, 0 ≤ 2Y₁₂ ≤ Y₁₁ ≤ Y₂₂ and |det(CΩ + D)| ≥ 1."""
    reduced, active = omega.copy(), np.arange(len(omega))
    while len(active):
        moved = _minkowski(reduced[active])
        moved -= np.rint(moved.real)
        heights = _determinants(moved)
        lowest, outside = heights.argmin(axis=0), heights.min(axis=0) < 1 - _MARGIN
        whole = outside & (lowest < len(_SHIFTS))
        moved[whole] = -np.linalg.inv(moved[whole] + _SHIFTS[lowest[whole]])
        for move, (row, shift) in enumerate(_HANDLES, start=len(_SHIFTS)):
            chosen, basis = outside & (lowest == move), np.array([row, [1 - row[0], row[0]]])
            (a, b), (_, c) = (basis @ moved[chosen] @ basis.T).transpose(1, 2, 0)
            moved[chosen] = symmetric(-1 / (a + shift), b / (a + shift), c - b * b / (a + shift))
        reduced[active] = (moved + moved.mT) / 2
        active = active[outside]
    return reduced


def in_siegel_domain(omega: ComplexArray) -> BoolArray:
    """Say which Ω, with Y reduced and |X| ≤ ½, meet Gottschling's conditions."""
    return _determinants(omega).min(axis=0) >= 1


def _determinants(omega: ComplexArray) -> RealArray:
    """Return |det(CΩ + D)| for a set of moves that contains Gottschling's nineteen."""
    a, b, c = omega[:, 0, 0], omega[:, 0, 1], omega[:, 1, 1]
    whole = [(a + s[0, 0]) * (c + s[1, 1]) - (b + s[0, 1]) ** 2 for s in _SHIFTS]
    single = [m * m * a + 2 * m * n * b + n * n * c + shift for (m, n), shift in _HANDLES]
    return np.abs(whole + single)


def _minkowski(omega: ComplexArray) -> ComplexArray:
    a, b, c = omega[:, 0, 0], omega[:, 0, 1], omega[:, 1, 1]
    while True:
        a, c = np.where(a.imag <= c.imag, [a, c], [c, a])
        multiple = np.rint(b.imag / a.imag)
        if not multiple.any():
            return symmetric(a, np.where(b.imag < 0, -b, b), c)
        b, c = b - multiple * a, c - multiple * (2 * b - multiple * a)


def log_theta_product(omega: ComplexArray) -> ComplexArray:
    """Return log ∏θ[δ]² over the even δ, for Ω in or near Siegel's domain, with Y up to 100."""
    entries = (omega - np.rint(omega.real))[:, [0, 0, 1], [0, 1, 1]].T
    entries[1] *= np.where(entries[1].imag > 0, -1, 1)
    logs = np.zeros(len(omega), dtype=complex)
    for a in product((0, 0.5), repeat=2):
        # One of each pair ±n, since the characteristics are even.
        n = np.array(
            [pair for pair in product(*np.add.outer(a, np.arange(-3, 3))) if pair > (0, 0)]
        )
        terms = 2 * np.exp(1j * np.pi * ((n[:, [0, 0, 1]] * n[:, [0, 1, 1]] * [1, 2, 1]) @ entries))
        for b in (half for half in product((0, 0.5), repeat=2) if 4 * np.dot(a, half) % 2 == 0):
            signs = np.cos(2 * np.pi * n @ b)
            if a == b == (0.5, 0.5):  # it vanishes with Ω₁₂, so n₂ and −n₂ are taken together
                upper = n[:, 1] > 0
                pairs = np.expm1(-4j * np.pi * np.outer(n[upper].prod(axis=1), entries[1]))
                theta = -signs[upper] @ (terms[upper] * pairs)
            else:
                theta = (not any(a)) + signs @ terms
            with np.errstate(divide="ignore"):
                logs += 2 * np.log(theta)
    return logs
