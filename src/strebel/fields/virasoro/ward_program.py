"""The Ward identities of vertices.py, written out as one sparse recursion for compiled code."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.verma import generator, gram_matrices, states
from strebel.fields.virasoro.vertices import Grades, ward_identities
from strebel.support.arrays import IntArray, RealArray


class Program(NamedTuple):
    """Each three-point function is Σ (constant + slope × the weight on a leg) × an earlier one.

    States are numbered through all levels. The functions are numbered by their triples of levels,
    and a triple past the total level has none.
    """

    first_states: IntArray  # of each level, and one more
    first_entries: IntArray  # of each triple of levels, or −1
    first_terms: IntArray  # of each function, and one more
    sources: IntArray
    legs: IntArray
    constants: NDArray
    slopes: RealArray
    grams: NDArray  # (states, states, powers of h)


@cache
def ward_program(c: complex, highest: int, total: int) -> Program:
    sizes = np.array([len(states(n)) for n in range(highest + 1)])
    first_entries, count, columns = np.full((highest + 1,) * 3, -1), 0, []

    def entries(grades: Grades) -> IntArray:
        levels = tuple(map(int, grades))
        shape = sizes[list(levels)]
        return first_entries[levels] + np.arange(shape.prod()).reshape(shape)

    for levels in product(range(highest + 1), repeat=3):
        if sum(levels) > total:
            continue
        first_entries[levels], done = count, 0
        count += entries(levels).size
        for leg, rest, size, terms in ward_identities(levels) if any(levels) else ():
            targets = entries(levels).take(range(done, done + size), axis=leg)
            done += size
            for coefficient, acts_on, mode, lower in terms:
                plain, by_h, by_c = generator(mode, rest[acts_on])[:, : targets.shape[acts_on]]
                sources = entries(lower)
                sources = sources if acts_on == leg else sources.take(range(size), axis=leg)
                i, j = np.nonzero(np.abs(plain) + np.abs(by_h) + np.abs(by_c))
                parts = [targets.swapaxes(acts_on, 2)[..., i], sources.swapaxes(acts_on, 2)[..., j]]
                factors = coefficient * (plain + c / 12 * by_c)[i, j], coefficient * by_h[i, j]
                columns.append(np.reshape(np.broadcast_arrays(*parts, acts_on, *factors), (5, -1)))
    table = np.hstack(columns)
    table = np.ascontiguousarray(table[:, np.argsort(table[0].real, kind="stable")])
    first_terms = np.searchsorted(table[0].real, np.arange(count + 1))
    sources, legs = table[1].real.astype(np.uint32), table[2].real.astype(np.uint8)
    first_states = np.append(0, np.cumsum(sizes))
    grams = _gram_polynomials(c, first_states)
    return Program(
        first_states,
        first_entries,
        first_terms,
        sources,
        legs,
        table[3],
        table[4].real.copy(),
        grams,
    )


def _gram_polynomials(c: complex, first_states: IntArray) -> NDArray:
    """On level n the inner products have the degree n in h. A Fourier transform reads them off."""
    count = len(first_states) - 1
    grams = gram_matrices(c, np.exp(2j * np.pi * np.arange(count) / count), count - 1)
    polynomials = np.zeros((first_states[-1], first_states[-1], count), dtype=complex)
    for level, gram in enumerate(grams):
        at_level = slice(*first_states[level : level + 2])
        polynomials[at_level, at_level] = np.fft.fft(gram.T) / count
    return polynomials if np.imag(c) else polynomials.real.copy()
