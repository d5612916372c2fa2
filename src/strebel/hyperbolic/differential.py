"""The quadratic differential T of ψ″ + Tψ = 0 on a plumbed surface (docs/methods/hyperbolic.md).

On a leg, with u = log w, T = Σ tₙ wⁿ du². Across a neck t₋ₙ = qⁿ t′ₙ, so all poles follow linearly
from the t₀. An array has an entry for each leg, and log q is 0 on an open one.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.compiling import compilable, compiled

_WIDEST_CUT, _OPEN_CUT = 0.6, 0.05


class Cuts(NamedTuple):
    """Each leg is cut at the radius ρ. `poles` takes the t₀ to the t₋ₙ/ρⁿ, from n = 1 on."""

    radii: RealArray
    counts: IntArray
    poles: ComplexArray  # (legs, modes, legs)


@cache
def couplings(modes: int) -> RealArray:
    """Return the tₙ that a unit t₋ₘ leaves on a leg, by (its own leg, the next, the last; n; m)."""
    size = modes + 1
    table, n = np.zeros((3, size, size)), np.arange(size)
    table[0, 2::2, 0] = table[0, 1::2, 1] = 1

    def times(one: RealArray, other: RealArray) -> RealArray:
        return np.convolve(one, other)[:size]

    inverse = -np.where(n, 4.0, 1)  # 1/v = (1 + 3w)/(w − 1) on the next leg
    table[1, 1:, 0] = 2 * (n[:-1] // 2 + 1)  # 2w/((w − 1)²(w + 1))
    table[1, :, 1] = times(table[1, :, 0], inverse)
    table[1, 2:, 2] = 16 * (n + 1)[:-2] * (n + 2)[:-2] * (n + 3)[:-2] / 6  # 16w²/(w − 1)⁴
    for m in range(3, size):
        table[1, :, m] = times(table[1, :, m - 1], inverse)
    table[2] = table[1] * np.outer((-1.0) ** n, (-1.0) ** n)  # w → −w takes v to −v
    return table


@compilable
def beside(leg: int, turn: int) -> int:
    return leg - leg % 3 + (leg + turn) % 3


@compilable
def _crowding(radii: RealArray, leg: int, radius: float) -> float:
    """Two discs of a sphere touch at 1."""
    other = max(radii[beside(leg, 1)], radii[beside(leg, 2)])
    return max((1 + 3 * radius) * (1 + 3 * other) / 4, radius / _WIDEST_CUT)


@compiled
def cut_radii(partners: IntArray, log_q: ComplexArray) -> tuple[RealArray, float]:
    """Return radii with ρρ′ = |q| that leave the most room, and how crowded they still are."""
    radii = np.where(partners < 0, 0.0, np.exp(log_q.real / 2))
    for _ in range(8):
        for leg, other in enumerate(partners):
            size = np.exp(log_q[leg].real)
            if other < leg or size < 0.005:
                continue
            low, high = 0.4 * np.sqrt(size), np.sqrt(size) / 0.4
            for _ in range(12):
                radius = np.sqrt(low * high)
                if _crowding(radii, leg, radius) > _crowding(radii, other, size / radius):
                    high = radius
                else:
                    low = radius
            radii[leg], radii[other] = radius, size / radius
    worst = 0.0
    for leg in range(len(radii)):
        worst = max(worst, _crowding(radii, leg, radii[leg]))
    return radii, worst


@compiled
def cuts_of(partners: IntArray, log_q: ComplexArray, tolerance: float, table: RealArray) -> Cuts:
    """No leg keeps more modes than the `table` of couplings has."""
    legs, radii, most = len(partners), cut_radii(partners, log_q)[0], table.shape[1] - 1
    sizes, counts = np.where(partners < 0, 0.0, np.exp(log_q.real)), np.zeros(legs, np.int64)
    for leg, other in enumerate(partners):
        if other < 0:
            radii[leg] = _OPEN_CUT
            continue
        # From here on a long neck has constant coefficients, to the digits of its small λ².
        radii[leg] = max(radii[leg], tolerance / (1 + log_q[leg].real ** 2))
        near = 1.3 * max(sizes[beside(other, 1)], sizes[beside(other, 2)])
        ratio = 1.25 * sizes[leg] / radii[leg] * (1 + 3 * near) / max(1 - near, 0.1)
        counts[leg] = min(int(np.log(tolerance) / np.log(min(ratio + 1e-300, 0.9))) + 1, most)
    starts = np.cumsum(counts) - counts
    matrix = np.eye(counts.sum(), dtype=np.complex128)
    sources = np.zeros((counts.sum(), legs), dtype=np.complex128)
    for leg, other in enumerate(partners):
        for n in range(1, counts[leg] + 1):
            row, carried = starts[leg] + n - 1, np.exp(n * (log_q[leg] - np.log(radii[leg])))
            for turn in range(3):
                source, scale = beside(other, turn), carried
                sources[row, source] += carried * table[turn, n, 0]
                for m in range(1, counts[source] + 1):
                    scale *= radii[source]
                    matrix[row, starts[source] + m - 1] -= scale * table[turn, n, m]
    poles = np.zeros((legs, max(counts.max(), 1), legs), dtype=np.complex128)
    if len(matrix):
        solved = np.linalg.solve(matrix, sources)
        for leg in range(legs):
            poles[leg, : counts[leg]] = solved[starts[leg] : starts[leg] + counts[leg]]
    return Cuts(radii, counts, poles)


class Differential(NamedTuple):
    radii: RealArray
    counts: IntArray
    kappa: ComplexArray  # t₀ − ¼, which is λ²/4 on a boundary or a long neck of the length 2πλ
    poles: ComplexArray  # t₋ₙ/ρⁿ, by (leg, n − 1)


@compiled
def differential_of(cuts: Cuts, kappa: ComplexArray) -> Differential:
    legs, modes, _ = cuts.poles.shape
    poles = cuts.poles.reshape(legs * modes, legs) @ (kappa + 0.25)
    return Differential(cuts.radii, cuts.counts, kappa, poles.reshape(legs, modes))


@compilable
def potential(t: Differential, leg: int, w: complex) -> complex:
    """Return Σ tₙ wⁿ − ¼, in a form that keeps the digits of a small κ far down a neck."""
    below, above, inverse = 1 / (w - 1), 1 / (w + 1), 1 / w
    plain = -below * above
    total = t.kappa[leg] + (t.kappa[leg] + 0.25) * w * w * plain
    total += t.poles[leg, 0] * t.radii[leg] * inverse * plain
    total += inverse * inverse * _higher_poles(t, leg, inverse)
    for turn, sign, pole in (1, -1.0, below), (2, 1.0, above):
        other, inverse = beside(leg, turn), (1 - 3 * sign * w) * pole
        plain = 2 * w * pole * below * above  # du²/(1 − v²) of the other leg, over this one's du²
        # Its du² is 16w² pole⁴ v², and the higher poles start at 1/v².
        total += (t.kappa[other] + 0.25 + t.poles[other, 0] * t.radii[other] * inverse) * plain
        total += 16 * (w * pole * pole) ** 2 * _higher_poles(t, other, inverse)
    return total


@compilable
def _higher_poles(t: Differential, leg: int, inverse: complex) -> complex:
    """Return Σ t₋ₙ inverse^(n − 2), from n = 2 on."""
    total, x = 0j, t.radii[leg] * inverse
    for n in range(t.counts[leg] - 1, 0, -1):
        total = total * x + t.poles[leg, n]
    return total * t.radii[leg] ** 2


def regular_terms(t: Differential, leg: int, count: int) -> ComplexArray:
    """Return the tₙ of a leg, for 0 < n ≤ count."""
    terms = np.zeros(count, dtype=complex)
    for turn in range(3):
        other = beside(leg, turn)
        m = np.arange(1, t.counts[other] + 1)
        poles = np.append(t.kappa[other] + 0.25, t.poles[other, m - 1] * t.radii[other] ** m)
        terms += (
            couplings(max(count, t.poles.shape[1], 2))[turn, 1 : count + 1, : len(poles)] @ poles
        )
    return terms
