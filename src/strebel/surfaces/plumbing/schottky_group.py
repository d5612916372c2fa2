"""Ω and Z_osc as products over the Schottky group: a route with no modes, for the checks."""

from itertools import permutations

import numpy as np
from flint import acb
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray
from strebel.support.precision import working_bits

Matrices = NDArray[np.object_]  # of FLINT's complex numbers

_TURN = np.array([[1, -1], [3, 1]]) / 2  # from the coordinate of one leg to that of the next
_GENERIC = np.array([[1, 0], [0.7 + 1.9j, 1]])  # keeps every fixed point finite
_BITS = 256  # in one chart, the far spheres are tiny, and products of generators cancel
_NEGLIGIBLE = 1e-13
_extended = np.frompyfunc(acb, 1, 1)


def schottky_products(channel: Channel, q: ComplexArray) -> tuple[ComplexArray, complex]:
    """Return exp(2πiΩ), entry by entry, and Z_osc. A word grows until it no longer matters."""
    with working_bits(_BITS):
        generators = _generators(channel, q)
        fixed = np.array([_fixed_points(generator) for generator in generators])
        products, log_oscillators = np.diag(_multipliers(generators)), 0j
        for i, j in permutations(range(channel.genus), 2):
            products[i, j] = _cross_ratios(fixed[i], fixed[j][None])[0]
        letters = np.array(
            [letter for generator in generators for letter in (generator, _inverse(generator))]
        )
        names = np.arange(len(letters))
        words, first, last, length = letters, names, names, 1
        while len(words):
            # −½ Σ log(1 − kᵐ) over the primitive classes is a sum over the closed words.
            k = np.where(first != last ^ 1, _multipliers(words).astype(complex), 0)
            log_oscillators += (k / (1 - k)).sum() / (2 * length)
            effects = np.abs(k)
            for i, j in np.ndindex(products.shape):
                cosets = (first // 2 != i) & (last // 2 != j)
                ratios = _cross_ratios(fixed[i], words[cosets] @ fixed[j])
                products[i, j] *= np.prod(ratios)
                effects[cosets] += np.abs(ratios.astype(complex) - 1)
            word, last = np.nonzero((last[:, None] ^ 1 != names) & (effects > _NEGLIGIBLE)[:, None])
            words, first, length = words[word] @ letters[last], first[word], length + 1
        return products.astype(complex), complex(np.exp(log_oscillators))


def _cross_ratios(pair: Matrices, others: Matrices) -> Matrices:
    (a, b), (c, d) = pair[0] / pair[1], (others[:, 0] / others[:, 1]).T
    return (c - a) * (d - b) / ((d - a) * (c - b))


def _generators(channel: Channel, q: ComplexArray) -> Matrices:
    def across(near: int, far: int) -> Matrices:
        """Map the coordinate of the far leg's sphere to that of the near one's."""
        root = acb(-complex(q[channel.lines[near]])).sqrt()
        back, forth = (np.linalg.matrix_power(_TURN, turns % 3) for turns in (-near, far))
        return _extended(back) @ np.array([[0, -root], [1 / root, 0]]) @ _extended(forth)

    charts = {0: _extended(_GENERIC)}
    for known, new in channel.tree:
        charts[new // 3] = charts[known // 3] @ across(known, new)
    return np.array(
        [charts[a // 3] @ across(a, b) @ _inverse(charts[b // 3]) for a, b in channel.handles]
    )


def _fixed_points(generator: Matrices) -> Matrices:
    """Return the attracting and the repelling point, as the columns of a projective matrix."""
    larger = _larger_eigenvalues(generator[None])[0]
    c, d = generator[1]
    return np.array([[larger - d, 1 / larger - d], [c, c]])


def _inverse(matrix: Matrices) -> Matrices:
    """Every matrix here has the determinant 1."""
    (a, b), (c, d) = matrix
    return np.array([[d, -b], [-c, a]])


def _larger_eigenvalues(matrices: Matrices) -> Matrices:
    half = (matrices[:, 0, 0] + matrices[:, 1, 1]) / 2
    return half * (1 + np.sqrt(1 - half**-2))


def _multipliers(matrices: Matrices) -> Matrices:
    return _larger_eigenvalues(matrices) ** -2
