"""Ω and Z_osc as products over the Schottky group: a route with no modes, for the checks."""

from collections.abc import Iterator

import numpy as np

from strebel.arrays import ComplexArray, IntArray
from strebel.surfaces.plumbing.pairing import Pairing

_TURN = np.array([[1, -1], [3, 1]]) / 2  # from the coordinate of one leg to that of the next
_GENERIC = np.array([[1, 0], [0.7 + 1.9j, 1]])  # keeps every fixed point finite


def schottky_products(
    pairing: Pairing, q: ComplexArray, length: int
) -> tuple[ComplexArray, complex]:
    """Return exp(2πiΩ), entry by entry, and Z_osc, from the words of up to this length."""
    generators, genus = _generators(pairing, q), pairing.genus
    values, vectors = np.linalg.eig(generators)
    order = np.argsort(-np.abs(values))
    # The attracting and the repelling fixed point of each generator, as projective vectors.
    fixed = np.take_along_axis(vectors, order[:, None], axis=2)
    points = fixed[:, 0] / fixed[:, 1]
    products, log_oscillators = np.ones((genus, genus), dtype=complex), 0j
    for size, (words, first, last) in enumerate(_words(generators, length)):
        for i, j in np.ndindex(genus, genus):
            if not size and i == j:
                products[i, i] *= _multipliers(generators)[i]
                continue
            images = words[(first // 2 != i) & (last // 2 != j)] @ fixed[j]
            (a, b), (c, d) = points[i], (images[:, 0] / images[:, 1]).T
            products[i, j] *= np.prod((a - c) * (b - d) / ((a - d) * (b - c)))
        if size:  # −½ Σ log(1 − kᵐ) over the primitive classes, as a sum over all closed words
            k = _multipliers(words[first != last ^ 1])
            log_oscillators += (k / (1 - k)).sum() / (2 * size)
    return products, complex(np.exp(log_oscillators))


def _generators(pairing: Pairing, q: ComplexArray) -> ComplexArray:
    def across(near: int, far: int) -> ComplexArray:
        """Map the coordinate of the far leg's sphere to that of the near one's."""
        root = np.sqrt(-q[pairing.leg_necks[near]])
        neck = np.array([[0, -root], [1 / root, 0]])
        return (
            np.linalg.matrix_power(_TURN, -(near % 3))
            @ neck
            @ np.linalg.matrix_power(_TURN, far % 3)
        )

    charts = {0: _GENERIC}
    for known, new in pairing.tree:
        charts[new // 3] = charts[known // 3] @ across(known, new)
    return np.array(
        [charts[a // 3] @ across(a, b) @ _inverse(charts[b // 3]) for a, b in pairing.handles]
    )


def _words(
    generators: ComplexArray, length: int
) -> Iterator[tuple[ComplexArray, IntArray, IntArray]]:
    """Yield the reduced words of each length, with their first and last letters."""
    letters = np.array([letter for own in generators for letter in (own, _inverse(own))])
    words, first, last = np.eye(2, dtype=complex)[None], np.array([-2]), np.array([-2])
    for size in range(length + 1):
        yield words, first, last
        if size < length:
            word, letter = np.nonzero(last[:, None] ^ 1 != np.arange(len(letters)))
            words, first, last = (
                words[word] @ letters[letter],
                first[word] if size else letter,
                letter,
            )


def _inverse(matrix: ComplexArray) -> ComplexArray:
    """Every matrix here has the determinant 1, which rounding would spoil."""
    (a, b), (c, d) = matrix
    return np.array([[d, -b], [-c, a]])


def _multipliers(matrices: ComplexArray) -> ComplexArray:
    half = (matrices[:, 0, 0] + matrices[:, 1, 1]) / 2
    return (half * (1 + np.sqrt(1 - half**-2))) ** -2
