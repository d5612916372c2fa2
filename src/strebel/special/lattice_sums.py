"""The sum over a lattice vector on each cycle, compiled. It gets shorter as a neck gets longer."""

from math import lgamma
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.special.siegel import siegel_reduce
from strebel.special.theta import Theta
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.compiling import compiled
from strebel.support.limits import MAX_LATTICE_TERMS

_FEW = 2e6  # terms, past which Poisson's formula is tried


class Forms(NamedTuple):
    """p_L² − p_R² and p_L² + p_R², in a basis of the lattice."""

    spin: RealArray
    energy: RealArray


class Sums(NamedTuple):
    logs: NDArray
    log_sizes: RealArray  # of the sum of the moduli of the terms


def log_lattice_sums(
    forms: Forms,
    x: NDArray,
    y: NDArray,
    depth: float,
    linear: ComplexArray | None = None,
    signs: RealArray | None = None,
    is_real: bool = False,
) -> Sums:
    """Sum exp[πv(iX ⊗ spin − Y ⊗ energy + i signs)v + linear·v], down to exp(−depth) of the top.

    X, Y and `linear` have a row for each surface. Sums that are known to be real take less time.
    """
    size = y.shape[-1] * len(forms.spin)
    linear = np.zeros((len(y), size), dtype=complex) if linear is None else linear
    signs = np.zeros((size, size)) if signs is None else signs
    x, y = (np.ascontiguousarray(part, dtype=complex) for part in (x, y))
    tops, sums, sizes = _sums(x, y, *forms, signs, linear, depth, _FEW, is_real)
    with np.errstate(divide="ignore"):
        found = Sums(tops + np.log(sums), tops + np.log(np.abs(sizes)))
    for row in np.flatnonzero(sizes < 0):
        omega = np.kron(x[row], forms.spin) + 1j * np.kron(y[row], forms.energy) + signs
        found.logs[row], found.log_sizes[row] = _long_sum(omega, linear[row], depth, -sizes[row])
    return found


def _long_sum(omega: ComplexArray, linear: ComplexArray, depth: float, count: float) -> tuple:
    """It is a theta function, which a modular transformation may shorten."""
    omega = (omega + omega.T) / 2
    pivots = np.linalg.cholesky(siegel_reduce(omega)[0].imag).diagonal() ** 2
    if (shorter := _count(np.pi * pivots, depth)) < min(count, MAX_LATTICE_TERMS) / 20:
        log = Theta(omega, np.exp(-depth)).log(linear[None] / (2j * np.pi))[0]
        return log, log.real + np.log(10)
    if count > MAX_LATTICE_TERMS:
        raise ValueError(
            f"the lattice needs about {min(count, 20 * shorter):.0e} terms on this surface, "
            f"past the limit of {MAX_LATTICE_TERMS:.0e}"
        )
    one = np.ones((1, 1, 1), dtype=complex)
    (spin, energy) = map(np.ascontiguousarray, (omega.real, omega.imag))
    top, total, size = _sums(one, one, spin, energy, 0 * spin, linear[None], depth, np.inf, False)
    return top[0] + np.log(total[0]), top[0] + np.log(size[0])


@compiled
def _count(pivots: RealArray, depth: float) -> float:
    """Estimate the terms, as the largest volume of a section of their ellipsoid."""
    log_box = largest = 0.0
    for k, pivot in enumerate(np.sort(pivots)):
        log_box += np.log(np.pi * depth / pivot) / 2
        largest = max(largest, log_box - lgamma(k / 2 + 1.5))
    return np.exp(largest)


@compiled
def _sums(
    x: ComplexArray,
    y: ComplexArray,
    spin: RealArray,
    energy: RealArray,
    signs: RealArray,
    linear: ComplexArray,
    depth: float,
    most: float,
    is_real: bool,
) -> tuple[RealArray, ComplexArray, RealArray]:
    """Return the log of the largest modulus, and in its units the sum and that of the moduli.

    In place of the last, a sum that would be too long has minus its number of terms.
    """
    (count, size), rank = linear.shape, len(spin)
    tops, sums, sizes = np.zeros(count), np.ones(count, np.complex128), np.ones(count)
    u, phases, centre = np.empty((size, size)), np.empty((size, size)), np.empty(size)
    scratch = np.zeros((6, size + 1))
    for row in range(count if size else 0):
        for i in range(size):
            for j in range(i, size):
                a, b, k, m = i // rank, j // rank, i % rank, j % rank
                entry = np.pi * (1j * x[row, a, b] * spin[k, m] - y[row, a, b] * energy[k, m])
                u[i, j], phases[i, j] = -entry.real, entry.imag + np.pi * signs[i, j]
            centre[i] = linear[row, i].real / 2
        # The action becomes Σ u_ii (n_i − centre_i + Σ_{j>i} u_ij n_j)², less the top.
        box, is_even = 1.0, True
        for i in range(size):
            for j in range(i + 1, size):
                share = u[i, j] / u[i, i]
                for k in range(j, size):
                    u[j, k] -= share * u[i, k]
                u[i, j], centre[j] = share, centre[j] - share * centre[i]
            tops[row] += centre[i] ** 2 / u[i, i]
            centre[i] /= u[i, i]
            box, is_even = box * (1 + 2 * np.sqrt(depth / u[i, i])), is_even and linear[row, i] == 0
        terms = _count(np.diag(u), depth) if box > most else box
        if terms > most:
            sizes[row] = -terms
            continue
        least, sums[row], sizes[row] = _walk(
            u, centre, phases, linear[row], depth, is_even, is_real, scratch
        )
        tops[row] -= least
    return tops, sums, sizes


@compiled
def _walk(
    u: RealArray,
    centre: RealArray,
    phases: RealArray,
    linear: ComplexArray,
    depth: float,
    is_even: bool,
    is_real: bool,
    scratch: RealArray,
) -> tuple[float, complex, float]:
    """Schnorr and Euchner's search, which takes each n_i in the order of its action.

    If n and −n have the same term, it takes those whose last entry that is not zero is positive.
    """
    n, middles, steps, slopes = scratch[0], scratch[1], scratch[2], scratch[3]
    used, angles, size = scratch[4], scratch[5], len(centre)
    least, real, imaginary, moduli = np.inf, 0.0, 0.0, 0.0
    i, descend = size, True
    while True:
        if descend:
            i -= 1
            middle, slope = centre[i], linear[i].imag
            for j in range(i + 1, size):
                middle, slope = middle - u[i, j] * n[j], slope + 2 * phases[i, j] * n[j]
            middles[i], slopes[i], n[i] = middle, slope, np.rint(middle)
            steps[i] = 1.0 if middle >= n[i] else -1.0
        elif is_even and used[i + 1] == 0:
            n[i] += 1
        else:
            n[i], steps[i] = n[i] + steps[i], -steps[i] - np.sign(steps[i])
        used[i] = used[i + 1] + u[i, i] * (n[i] - middles[i]) ** 2
        if not used[i] < least + depth:
            i, descend = i + 1, False
            if i == size:
                return least, complex(real, imaginary), moduli
            continue
        angles[i], descend = angles[i + 1] + n[i] * (phases[i, i] * n[i] + slopes[i]), i > 0
        if not i:
            if used[0] < least:
                shrunk, least = np.exp(used[0] - least), used[0]
                real, imaginary, moduli = real * shrunk, imaginary * shrunk, moduli * shrunk
            term = np.exp(least - used[0]) * (2 if is_even and used[0] else 1)
            real, moduli = real + term * np.cos(angles[0]), moduli + term
            if not is_real:
                imaginary += term * np.sin(angles[0])
