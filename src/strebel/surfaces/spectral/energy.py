"""The logarithmic energy G of the charges, and the charges that minimise it."""

from functools import lru_cache

import numpy as np
from scipy.linalg import lapack, toeplitz
from scipy.special import sici

from strebel.arrays import RealArray
from strebel.surfaces.spectral.nodes import Nodes

_CACHED_ENTRIES = 12_000  # of G, built at a time


def energy_factor(nodes: Nodes, *, even: bool = False) -> RealArray:
    """Return the upper Cholesky factor of G, for charges (+q, −q) or, if `even`, (+q, +q)."""
    factor, failure = lapack.dpotrf(_lower_energy(nodes, even).T, overwrite_a=True, clean=False)
    if failure:
        raise ValueError("the energy of the charges is not positive; use a tighter tolerance")
    return factor


def solve_energy(factor: RealArray, potentials: RealArray) -> RealArray:
    """Return G⁻¹·potentials."""
    return lapack.dpotrs(factor, potentials)[0]


def minimise(factor: RealArray, constraints: RealArray) -> tuple[RealArray, RealArray]:
    """Return the charges ρ of least energy with Kᵀρ = 1, and that energy Q = (KᵀG⁻¹K)⁻¹."""
    responses = solve_energy(factor, constraints)
    form = np.linalg.inv(constraints.T @ responses)
    return responses @ form, (form + form.T) / 2


def _lower_energy(nodes: Nodes, even: bool) -> RealArray:
    count = len(nodes.edge)
    sines, cosines = np.sin(nodes.separations / 2), np.cos(nodes.separations / 2)
    own_sines, own_cosines = np.sin(nodes.offsets / 2), np.cos(nodes.offsets / 2)
    energy = np.zeros((count, count))
    height = max(8, _CACHED_ENTRIES // count)
    for start in range(0, count, height):
        stop = min(start + height, count)
        rows, corners = slice(start, stop), nodes.corners[:, start:stop]
        # sin((σ_k − σ_j)/2) by the addition formula about j's corner: (side j, j, side k, k).
        chords = sines[corners, :, :stop]
        chords *= own_cosines[:, rows, None, None]
        correction = cosines[corners, :, :stop]
        correction *= own_sines[:, rows, None, None]
        chords -= correction
        diagonal = np.arange(stop - start)
        for side in (0, 1):
            chords[side, diagonal, side, start + diagonal] = (
                nodes.weights[rows] * np.exp(-np.euler_gamma) / (2 * np.pi)
            )
        # Leaving out the 2 of |2 sin| adds the constant that makes the even energy definite.
        combine = np.multiply if even else np.divide
        first, second = chords[0, :, 0], chords[1, :, 1]
        product = combine(first, chords[0, :, 1])
        other = combine(second, chords[1, :, 0])
        if even:  # a product of four tiny chords could underflow
            product = np.log(np.abs(product)) + np.log(np.abs(other))
        else:
            product *= other
            np.log(np.abs(product, out=product), out=product)
        np.multiply(product, -1 / np.pi, out=energy[rows, :stop])
    for start, stop in zip(nodes.edge_starts[:-1], nodes.edge_starts[1:], strict=True):
        size = stop - start
        energy[start:stop, start:stop] += _sinc_correction(1 << int(size).bit_length())[
            :size, :size
        ]
    return energy


@lru_cache(maxsize=8)
def _sinc_correction(size: int) -> RealArray:
    """∫ sinc(t − k) log|t| dt = log|k| − Ci(π|k|), once for each side."""
    return 2 / np.pi * toeplitz(np.append(0, sici(np.pi * np.arange(1, size))[1]))
