"""The logarithmic energy G of the charges, and the charges that minimise it.

The kernel is −log|sin(x/2)|/π between sides on one disk. Leaving out the 2 of the chord adds a
multiple of each disk's squared total charge, which makes G definite on every graph.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.linalg import lapack, toeplitz
from scipy.special import erfc, sici

from strebel.support.arrays import RealArray
from strebel.surfaces.spectral.nodes import Nodes

_CACHED_ENTRIES = 12_000  # of G, built at a time
# Between a side and itself, the sine stands for this multiple of its weight.
SELF_CHORD = np.exp(-np.euler_gamma) / (2 * np.pi)


def energy_factor(nodes: Nodes, *, even: bool = False, windowed: bool = False) -> RealArray:
    """Return the upper Cholesky factor of G, for charges (+q, −q) or, if `even`, (+q, +q)."""
    energy = _lower_energy(nodes, even)
    for start, stop in pairwise(nodes.edge_starts):
        energy[start:stop, start:stop] += sinc_correction(stop - start, windowed)
    return cholesky_factor(energy)


def cholesky_factor(lower: RealArray) -> RealArray:
    factor, failure = lapack.dpotrf(lower.T, overwrite_a=True, clean=False)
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


def sinc_correction(size: int, windowed: bool) -> RealArray:
    """∫ sinc(t − k) log|t| dt = log|k| − Ci(π|k|), once for each side of an edge."""
    return _corrections(1 << int(size).bit_length(), windowed)[:size, :size]


@lru_cache(maxsize=16)
def _corrections(size: int, windowed: bool) -> RealArray:
    k = np.arange(1, size)
    # In a determinant, the alternating tail would couple the two ends of a loop.
    window = erfc((k - 18) / 3.3) / 2 if windowed else 1
    return 2 / np.pi * toeplitz(np.append(0, window * sici(np.pi * k)[1]))


def _lower_energy(nodes: Nodes, even: bool) -> RealArray:
    count, faces = len(nodes.edge), nodes.disks.corner_faces[nodes.corners]
    sines, cosines = np.sin(nodes.separations / 2), np.cos(nodes.separations / 2)
    own_sines, own_cosines = np.sin(nodes.offsets / 2), np.cos(nodes.offsets / 2)
    own_chords, several_faces = nodes.weights * SELF_CHORD, faces.any()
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
            chords[side, diagonal, side, start + diagonal] = own_chords[side, rows]
        if several_faces:
            np.copyto(chords, 1, where=faces[:, rows, None, None] != faces[:, :stop])
        combine = np.multiply if even else np.divide
        product = combine(chords[0, :, 0], chords[0, :, 1])
        other = combine(chords[1, :, 1], chords[1, :, 0])
        if even and nodes.weights.min() < 1e-70:  # a product of four chords could underflow
            product = np.log(np.abs(product)) + np.log(np.abs(other))
        else:
            product *= other
            np.log(np.abs(product, out=product), out=product)
        np.multiply(product, -1 / np.pi, out=energy[rows, :stop])
    return energy
