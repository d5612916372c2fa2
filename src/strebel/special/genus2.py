"""Siegel's fundamental domain, χ₁₀ and the circle's lattice sum at genus 2, for many Ω at once."""

from itertools import product

import numpy as np

from strebel.support.arrays import BoolArray, ComplexArray, RealArray

_SHIFTS = np.array([[[a, b], [b, c]] for a, b, c in product((-1, 0, 1), repeat=3)])
# The handles that may be inverted alone, each as a sum of the two, with a shift.
_HANDLES = ((1, 0), 0), ((0, 1), 0), ((1, -1), 1), ((1, -1), -1)
_MARGIN = 1e-12  # keeps rounding from inverting for ever on the boundary
_BATCH = 2000


def symmetric(first: ComplexArray, across: ComplexArray, last: ComplexArray) -> ComplexArray:
    """Return matrices from their entries 11, 12 and 22."""
    return np.stack([first, across, across, last], axis=-1).reshape(*np.shape(first), 2, 2)


def reduce_genus2(omega: ComplexArray) -> ComplexArray:
    """Move each Ω of shape (n, 2, 2) to |X| ≤ ½, 0 ≤ 2Y₁₂ ≤ Y₁₁ ≤ Y₂₂ and |det(CΩ + D)| ≥ 1."""
    reduced, active = omega.copy(), np.arange(len(omega))
    while len(active):
        own = _minkowski(reduced[active])
        own -= np.rint(own.real)
        heights = _determinants(own)
        lowest, outside = heights.argmin(axis=0), heights.min(axis=0) < 1 - _MARGIN
        whole = outside & (lowest < len(_SHIFTS))
        own[whole] = -np.linalg.inv(own[whole] + _SHIFTS[lowest[whole]])
        for move, (row, shift) in enumerate(_HANDLES, start=len(_SHIFTS)):
            chosen, basis = outside & (lowest == move), np.array([row, [1 - row[0], row[0]]])
            (a, b), (_, c) = (basis @ own[chosen] @ basis.T).transpose(1, 2, 0)
            own[chosen] = symmetric(-1 / (a + shift), b / (a + shift), c - b * b / (a + shift))
        reduced[active] = (own + own.mT) / 2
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


def log_chi10_modulus(reduced: ComplexArray) -> RealArray:
    """Return log |∏θ[δ]²| by the theta series, for reduced Ω with Y up to about 100."""
    entries, logs = reduced[:, [0, 0, 1], [0, 1, 1]].T, np.zeros(len(reduced))
    for a in product((0, 0.5), repeat=2):
        n = np.array(list(product(range(-3, 4), repeat=2))) - a
        n = n[np.abs(n).max(axis=1) <= 3]
        terms = np.exp(1j * np.pi * ((n[:, [0, 0, 1]] * n[:, [0, 1, 1]] * [1, 2, 1]) @ entries))
        for b in product((0, 0.5), repeat=2):
            if 4 * np.dot(a, b) % 2 == 0:
                with np.errstate(divide="ignore"):
                    logs += 2 * np.log(np.abs(np.exp(2j * np.pi * n @ b) @ terms))
    return logs


def momentum_winding_sum(
    reduced: ComplexArray, radius: float, tolerance: float = 1e-8
) -> RealArray:
    """Return Σ exp(−π nYn/R² − πR² wYw + 2πi nXw), which is R²/√(det Y) times the winding sum.

    Unlike that sum, it gets shorter as a neck gets longer.
    """
    pairs = []
    for scale in np.pi / radius**2, np.pi * radius**2:
        # On the fundamental domain, nYn ≥ (√3/2)(n₁² − |n₁n₂| + n₂²).
        bound = -np.log(tolerance) / (scale * np.sqrt(3) / 2)
        reach = int(np.sqrt(4 * bound / 3))
        n = np.array(list(product(range(-reach, reach + 1), repeat=2)))
        pairs.append((scale, n[(n**2).sum(axis=1) - np.abs(n.prod(axis=1)) <= bound]))
    (_, w), (_, n) = pairs = sorted(pairs, key=lambda pair: len(pair[1]))
    sums = np.empty(len(reduced))
    for rows in (slice(start, start + _BATCH) for start in range(0, len(sums), _BATCH)):
        x, y = reduced[rows].real, reduced[rows].imag.reshape(-1, 4)
        few, many = (
            np.exp(-s * y @ (v[:, :, None] * v[:, None]).reshape(-1, 4).T) for s, v in pairs
        )
        # The phase is a product over the two components of n, which makes the sum a matrix product.
        steps = np.arange(n.min(), n.max() + 1)
        phases = np.exp(2j * np.pi * (x @ w.T)[:, :, None] * steps[:, None])
        grid = np.zeros((len(x), len(steps), len(steps)), dtype=complex)
        grid[:, n[:, 0] - steps[0], n[:, 1] - steps[0]] = many
        sums[rows] = (((grid @ phases[:, 1]) * phases[:, 0]).sum(axis=1).real * few).sum(axis=1)
    return sums
