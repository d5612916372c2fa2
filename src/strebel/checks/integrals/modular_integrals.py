"""`modular_integral` against closed forms, and against sums over the states of each string."""

from itertools import product
from typing import NamedTuple

import mpmath
import numpy as np
from flint import fmpz_poly

from strebel.checks.integrals import torus_integrands as strings
from strebel.checks.rows import sides
from strebel.moduli.modular_integral import modular_integral
from strebel.special.modular_forms import dedekind_eta
from strebel.support.arrays import RealArray
from strebel.support.tables import Row

_TERMS = 64  # of a series in the fourth root of q


def modular_integrals(radii: list[float], tori: list[list[float]]) -> list[Row]:
    """Each torus lists T₁, T₂, U₁ and U₂."""
    cases = [
        ("j − 744", strings.moonshine, -8 * np.pi),
        ("bosonic string", strings.bosonic, _bosonic()),
        ("O(16) × O(16)", strings.o16_o16, _o16_o16()),
        ("mass shift", strings.mass_shift, _mass_shift()),
        *(("circle", strings.circle(r), np.pi / 3 * (r + 1 / r)) for r in radii),
    ]
    for t, u in np.array(tori, dtype=float).reshape(-1, 4).view(complex).tolist():
        size = t.imag * u.imag * abs(dedekind_eta(t) * dedekind_eta(u)) ** 4
        known = -np.log(8 * np.pi * np.exp(1 - np.euler_gamma) / 3**1.5 * size)
        cases.append(("two-torus", strings.threshold(t, u), known))
    rows = []
    for name, function, known in cases:
        found = modular_integral(function)
        where = {"method": "spectral", "integrand": name, "error": found.error}
        rows.append(where | sides(complex(found.value), complex(known)))
    return rows


def vacuum_energies(radii: list[float]) -> list[Row]:
    """The integral of the O(16) × O(16) string on a circle, over its radius."""
    found = [modular_integral(strings.o16_o16_on_a_circle(radius)) for radius in radii]
    return [
        {
            "radius": radius,
            "integral": estimate.value,
            "error": estimate.error,
            "ten_dimensions": _o16_o16().real,
        }
        for radius, estimate in zip(radii, found, strict=True)
    ]


class _Series(NamedTuple):
    """Σ counts[k] q^(first + k/4), with exact integers."""

    first: float
    counts: fmpz_poly

    @property
    def states(self) -> tuple[RealArray, RealArray]:
        counts = np.array([float(count) for count in self.counts.coeffs()[:_TERMS]])
        return self.first + np.flatnonzero(counts) / 4, counts[counts != 0]


def _product(sign: int, start: int, power: int) -> fmpz_poly:
    """Return ∏ (1 + sign q^(n + start/4))^power, over n ≥ 0."""
    total = fmpz_poly([1])
    for k in range(start, _TERMS, 4):
        factor = [(-sign) ** (j // k) * (j % k == 0) for j in range(_TERMS)]
        factor = [1, *[0] * (k - 1), sign] if power > 0 else factor
        total = total.mul_low(fmpz_poly(factor).pow_trunc(abs(power), _TERMS), _TERMS)
    return total


def _by_states(power: float, *sectors: tuple[_Series, _Series]) -> complex:
    """Return ∫ y^−power Σ q^h q̄^h̄ dx dy. Above y = 1 only h = h̄ is left, as an incomplete Γ."""
    nodes, weights = np.polynomial.legendre.leggauss(64)
    x, y = (f(np.pi / 12 * (nodes + 1)) for f in (np.sin, np.cos))  # along the unit circle
    total = 0j
    for left, right in sectors:
        for (h, count), (h_bar, other) in product(
            *(zip(*side.states, strict=True) for side in (left, right))
        ):
            across = np.sinc(h - h_bar) - 2 * x * np.sinc(2 * (h - h_bar) * x)
            part = (
                np.pi
                / 12
                * weights
                @ (x * across * y**-power * np.exp(-2 * np.pi * (h + h_bar) * y))
            )
            if h == h_bar:  # Witten's contour takes a tachyon below the cut
                part += complex(mpmath.expint(power, 4 * np.pi * h - 1e-30j))
            total += count * other * part
    return total


def _bosonic() -> complex:
    states = _Series(-1, _product(-1, 4, -24))
    return _by_states(14, (states, states))


def _characters(n: int) -> tuple[fmpz_poly, ...]:
    """Return O, V and S of SO(2n), without the factor q^(−n/24)."""
    plus, minus = (_product(sign, 2, 2 * n) for sign in (1, -1))
    return (
        (plus + minus) / 2,
        (plus - minus) / 2,
        (2 ** (n - 1) * _product(1, 4, 2 * n)).left_shift(n // 2),
    )


def _o16_o16() -> complex:
    (o, v, s), (o_bar, v_bar, s_bar), bosons = _characters(8), _characters(4), _product(-1, 4, -8)
    sectors = (o * o + s * s, v_bar), (-2 * o * s - v * v - s * s, s_bar), (2 * v * s, o_bar)
    return _by_states(
        6, *((_Series(-1, a * bosons), _Series(-0.5, b * bosons)) for a, b in sectors)
    )


def _mass_shift() -> complex:
    """θ₂(2τ) and θ₃(2τ) sum q^(n²/4) over the odd and the even n."""
    squares = [
        sum(fmpz_poly([1]).left_shift(n * n) for n in range(odd - 8, 9, 2)) for odd in (0, 1)
    ]
    sides = [_Series(-0.25, series * _product(-1, 4, -6)) for series in squares]
    return _by_states(4.5, *((side, side) for side in sides)) / (16 * np.pi)
