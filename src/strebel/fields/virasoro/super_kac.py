"""The degenerate weights of the N = 1 algebra.

With c = 15/2 − 3(t + 1/t), the weight h_rs has a null state on the level rs/2. It is half of
Virasoro's for that t if r − s is even, which is NS, and 1/16 more if r − s is odd, which is R.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.algebras import Algebra
from strebel.fields.virasoro.graded import Layout, Parities
from strebel.fields.virasoro.kac import DEGENERATE, degenerate, kac_table, kac_weights
from strebel.fields.virasoro.orthonormal import orthonormal_bases
from strebel.fields.virasoro.verma import gram_matrices
from strebel.fields.virasoro.vertices import Vertex
from strebel.support.arrays import ComplexArray, IntArray, RealArray

_ROUNDED = 5e-14  # by which a weight in doubles may miss the table; the vacuum's is exact
_DECOUPLED = 1e-8  # the share of a three-point function that a null state may have
_FARTHEST_POLE = 8  # levels past the last


def null_weights(algebra: Algebra, c: complex, level: int) -> tuple[ComplexArray, RealArray]:
    """Return the degenerate weights, and the level of each one's null state."""
    charge, _, twice = algebra.as_virasoro(c, 0, level)
    r, s = kac_table(twice).T
    in_sector = (r - s) % 2 == algebra.is_ramond
    weights = algebra.from_virasoro(charge, kac_weights(charge, twice))[1]
    return weights[in_sector], (r * s / 2)[in_sector]


def require_no_pole(
    layout: Layout,
    c: complex,
    modules: NDArray,
    labels: IntArray,
    parities: list[Parities],
    level: int,
) -> None:
    """A null state must decouple at both ends of its neck. `modules` has a row for each set."""
    for neck, ends in enumerate(layout.channel.necks):
        table, levels = null_weights(algebra := layout.algebras[neck], c, level)
        weights = algebra.weight(c, modules[:, neck])
        for row, null in np.argwhere(np.abs(weights[:, None] - table) < DEGENERATE / 2):
            weight, cause = weights[row], degenerate(c, weights[row], levels[null])
            if abs(weight - table[null]) > _ROUNDED * (abs(weight) + (abs(weight) > DEGENERATE)):
                raise ValueError(f"{cause}, or nearly; give it exactly, or further off")
            for sphere, leg in (divmod(end, 3) for end in ends):
                triple = modules[row, layout.channel.lines[3 * sphere :][:3], None]
                vertex = Vertex(c, triple, layout.on_sphere(sphere), labels[sphere])
                parity = parities[0].spheres[sphere]
                if not _decouples(vertex, parity, leg, c, triple[leg], levels[null], algebra):
                    raise ValueError(
                        f"{cause}, and the block has a pole there: with the label "
                        f"{labels[sphere]}, that null state does not decouple on sphere {sphere}"
                    )


def _decouples(
    vertex: Vertex,
    parity: int,
    leg: int,
    c: complex,
    module: NDArray,
    level: float,
    algebra: Algebra,
) -> bool:
    """If so, a three-point function is the inner product with some state that is not null."""
    gram = gram_matrices(c, module, level, algebra)[-1][0]
    basis = orthonormal_bases(c, module, level, algebra)[-1][0]
    regular = gram_matrices(abs(c) + 1.5, np.abs(module) + 0.1, level, algebra)[-1][0]
    scales = regular.diagonal() ** -0.5
    for grades in map(list, product((0, 0.5), repeat=3)):
        grades[leg] += level // 1
        if 2 * sum(grades) % 2 == parity and algebra.level(grades[leg]) == level:
            values = vertex.at(grades).ravel()
            miss = values - gram @ (basis @ (basis.T @ values))
            if np.abs(scales * miss).max() > _DECOUPLED * (1 + np.abs(scales * values).max()):
                return False
    return True


def poles_past(layout: Layout, c: complex, weights: NDArray, q: NDArray, level: int) -> RealArray:
    """Bound the terms of nearby poles past the last levels, relative to those.

    A weight that is on the table is taken to obey the fusion rules if it has a lower null state.
    """
    growth = np.zeros(len(q))
    for neck in range(q.shape[1]):
        table, levels = null_weights(layout.algebras[neck], c, level + _FARTHEST_POLE)
        distances = np.abs(weights[:, neck, None] - table)
        fuses = (distances[:, levels <= level] < DEGENERATE).any(axis=1, keepdims=True)
        near = (distances < 1e-3) & (levels > level) & ~fuses
        terms = np.abs(4 * q[:, neck, None]) ** np.maximum(levels - level, 0) / (distances + 1e-16)
        growth += (near * terms).sum(axis=1)
    return growth
