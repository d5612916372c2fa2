"""The sum over momenta and windings, compiled. It gets shorter as a neck gets longer."""

import numpy as np

from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.compiling import compiled


@compiled
def circle_sums(omega: ComplexArray, radii: RealArray, depth: float) -> RealArray:
    """Return Σ exp(−π nYn/R² − πR² wYw) cos(2π nXw) over the terms above exp(−depth)."""
    genus, widest = omega.shape[1], 1.0
    for radius in radii:
        widest = max(widest, radius**2, radius**-2)
    sums, found = np.ones((len(omega), len(radii))), np.empty((256, genus + 1))
    for row in range(len(omega) if genus else 0):
        count = _short_vectors(omega[row], depth * widest / np.pi, found)
        while count > len(found):
            found = np.empty((2 * count, genus + 1))
            count = _short_vectors(omega[row], depth * widest / np.pi, found)
        for k, radius in enumerate(radii):
            sums[row, k] += _sum(omega[row], found[:count], max(radius, 1 / radius) ** 2, depth)
    return sums


@compiled
def _sum(omega: ComplexArray, found: RealArray, square: float, depth: float) -> float:
    """Each vector stands for its negative too. With R ≥ 1, there are few windings."""
    genus, total, turns = len(omega), 0.0, np.empty(len(omega))
    for n in range(len(found)):
        momentum = found[n, genus] / square
        if momentum < depth:
            total += 2 * np.exp(-momentum)
    for w in range(len(found)):
        winding = found[w, genus] * square
        if winding >= depth:
            continue
        total += 2 * np.exp(-winding)
        for i in range(genus):
            turns[i] = 0
            for j in range(genus):
                turns[i] += 2 * np.pi * omega[i, j].real * found[w, j]
        for n in range(len(found)):
            action = winding + found[n, genus] / square
            if action < depth:
                phase = 0.0
                for i in range(genus):
                    phase += found[n, i] * turns[i]
                total += 4 * np.exp(-action) * np.cos(phase)
    return total


@compiled
def _short_vectors(omega: ComplexArray, bound: float, found: RealArray) -> int:
    """List one of each ±n with 0 < nYn < bound, and π nYn, while there is room. Count them all.

    This is the search of Fincke and Pohst, with nYn = Σ d_i (n_i + Σ_{j>i} u_ij n_j)².
    """
    genus = len(omega)
    u = omega.imag.copy()  # d on the diagonal
    for i in range(genus):
        for j in range(i + 1, genus):
            for k in range(j, genus):
                u[j, k] -= u[i, j] * u[i, k] / u[i, i]
            u[i, j] /= u[i, i]
    n, centres, used = np.zeros(genus), np.zeros(genus), np.zeros(genus + 1)
    i, count = 0, 0
    n[0] = 1  # n = 0 is skipped, and with it all whose last entry but zeros is negative
    while i < genus:
        used[i] = used[i + 1] + u[i, i] * (n[i] - centres[i]) ** 2
        if used[i] >= bound:
            i += 1
        elif i:
            i -= 1
            centres[i] = 0
            for j in range(i + 1, genus):
                centres[i] -= u[i, j] * n[j]
            n[i] = np.floor(centres[i] - np.sqrt((bound - used[i + 1]) / u[i, i]) + 1e-9) + 1
            continue
        else:
            if count < len(found):
                for j in range(genus):
                    found[count, j] = n[j]
                found[count, genus] = np.pi * used[0]
            count += 1
        if i < genus:
            n[i] += 1
    return count
