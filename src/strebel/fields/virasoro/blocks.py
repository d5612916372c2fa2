"""Genus-2 blocks as power series in q. The coefficients are tabulated once, for many weights."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.verma import gram_matrices, states
from strebel.fields.virasoro.vertices import Vertex
from strebel.support.arrays import ComplexArray, IntArray, complex_array
from strebel.support.errors import require_integer, verdict, warn_inaccurate
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.pairing import CHANNELS

_ENTRIES = 20_000_000  # of three-point functions, held at a time
_NULL = 1e-12  # an eigenvalue of a scaled Gram matrix, below which a state counts as null
LOOSEST = 1e-3


class Series(NamedTuple):
    """A truncated sum, and the size of its last two levels."""

    value: complex | NDArray
    error: float | NDArray


def virasoro_block(
    channel: str, c: complex, weights: ArrayLike, q: ArrayLike, level: int = 8
) -> Series:
    """Return the genus-2 block F, which is 1 at q = 0, to this total level, with its error.

    `weights` are those on the three necks of the channel. `q` may be a batch, of shape (..., 3).

    >>> block = virasoro_block("theta", 25, [1.3, 1.7, 2], [0.01, 0.01, 0.005])
    >>> bool(block.error < 1e-6 * abs(block.value))
    True
    """
    values, charge, q = (
        complex_array("the weights", weights),
        complex_array("c", c),
        complex_array("q", q),
    )
    if values.shape != (3,) or q.shape[-1:] != (3,) or charge.size != 1:
        raise ValueError("a block needs one c, three weights and three values of q")
    if not (np.isfinite(np.append(values, charge)).all() and (np.abs(q) < 1).all()):
        raise ValueError("c and the weights must be finite, and each |q| below 1")
    coefficients = block_coefficients(channel, charge.item(), values[:, None], level)[:, 0]
    terms = monomials(q, level) * coefficients
    last = [terms[..., powers(level).sum(axis=1) == n].sum(axis=-1) for n in (level - 1, level)]
    block = Series(terms.sum(axis=-1), np.abs(last).sum(axis=0))
    if (error := np.max(block.error / np.abs(block.value), initial=0)) > LOOSEST:
        warn_inaccurate(f"the block {verdict(error)} at level {level}")
    return block


@cache
def powers(level: int) -> IntArray:
    """Return the powers (n₁, n₂, n₃) up to a total level, in the order of their totals."""
    triples = [n for n in product(range(level + 1), repeat=3) if sum(n) <= level]
    return np.array(sorted(triples, key=sum))


def monomials(q: ComplexArray, level: int) -> ComplexArray:
    single = q[..., None] ** np.arange(level + 1)
    return single[..., np.arange(3), powers(level)].prod(axis=-1)


def block_coefficients(
    channel: str, c: complex, weights: NDArray, level: int, *, drop_null_states: bool = False
) -> NDArray:
    """Return the coefficient of each of `powers(level)` for weights of the shape (3, triples).

    A degenerate weight is refused, unless null states may be dropped and they do decouple.
    """
    if not isinstance(channel, str) or channel not in CHANNELS:
        raise ValueError(f"blocks need the channel theta or dumbbell, not {channel!r}")
    level = require_integer("the level", level, 1, MAX_BLOCK_LEVEL)
    if not (np.imag(c) or weights.imag.any()):
        c, weights = c.real, weights.real
    distinct, index = np.unique(weights, return_inverse=True)
    necks = _Necks(c, distinct, level, drop_null_states)
    return (_theta if channel == "theta" else _dumbbell)(necks, index.reshape(weights.shape), level)


class _Necks:
    """The inverse Gram matrices of some weights, each scaled by its diagonal first."""

    def __init__(self, c: complex, weights: NDArray, level: int, drop_null_states: bool) -> None:
        self.c, self.weights, self.inverses, self._null = c, weights, [], []
        # A null state can have a zero on the diagonal, so a regular module gives the scales.
        regular = gram_matrices(abs(c) + 1, np.abs(weights) + 0.1, level)
        for n, gram in enumerate(gram_matrices(c, weights, level)):
            roots = np.einsum("nii->ni", regular[n]) ** -0.5
            left, sizes, right = np.linalg.svd(roots[:, :, None] * gram * roots[:, None])
            null = _degenerate(c, weights, n)[:, None] & (sizes < _NULL)
            if null.any() and not drop_null_states:
                self._refuse(null.any(axis=1).argmax(), n)
            right, left = roots[:, :, None] * right.conj().mT, roots[:, None] * left.conj().mT
            self.inverses.append(right / np.where(null, np.inf, sizes)[:, None] @ left)
            self._null.append(((right * null[:, None]).mT, roots) if null.any() else None)

    def raised(self, values: NDArray, axis: int, level: int, index: IntArray) -> NDArray:
        """Apply the inverse Gram matrices to one axis; the first axis counts the triples."""
        if not level:
            return values
        moved = np.moveaxis(values, axis, 1)
        flat = moved.reshape(*moved.shape[:2], -1)
        if (found := self._null[level]) is not None:
            null, roots = (part[index] for part in found)
            sizes = 1 + np.abs(roots[..., None] * flat).max(axis=(1, 2))
            for triple in np.flatnonzero(np.abs(null @ flat).max(axis=(1, 2)) > 1e-6 * sizes):
                self._refuse(index[triple], level, ", and its null state does not decouple")
        return np.moveaxis((self.inverses[level][index] @ flat).reshape(moved.shape), 1, axis)

    def _refuse(self, which: int, level: int, reason: str = "") -> None:
        raise ValueError(
            f"the weight {self.weights[which]:.9g} is degenerate at level {level} "
            f"for c = {self.c:.9g}{reason}"
        )


def _degenerate(c: complex, weights: NDArray, level: int) -> NDArray:
    """Say which weights are within rounding of one of Kac's h_rs with rs ≤ level."""
    t = (13 - c + np.sqrt((c - 1) * (c - 25) + 0j)) / 12
    kac = [
        (r * r - 1) * t / 4 + (s * s - 1) / (4 * t) - (r * s - 1) / 2
        for r in range(1, level + 1)
        for s in range(1, level // r + 1)
    ]
    return (np.abs(weights[:, None] - kac) < 1e-11).any(axis=1)


def _theta(necks: _Necks, index: IntArray, level: int) -> NDArray:
    """Leg i of one sphere joins leg i of the other."""
    parts, triples = [], list(map(tuple, powers(level).tolist()))
    for own in _in_chunks(index, triples):
        vertex, rows = Vertex(necks.c, necks.weights[own]), []
        for levels in triples:
            raised = values = np.moveaxis(vertex.at(levels), 3, 0)
            for leg in range(3):
                raised = necks.raised(raised, leg + 1, levels[leg], own[leg])
            rows.append(np.einsum("nabc,nabc->n", raised, values))
        parts.append(np.array(rows))
    return np.hstack(parts)


def _dumbbell(necks: _Necks, index: IntArray, level: int) -> NDArray:
    """Each sphere closes into a torus, whose one-point functions the third neck joins."""
    pairs, which = np.unique(np.hstack([index[[2, 0]], index[[2, 1]]]), axis=1, return_inverse=True)
    first, second = which.reshape(2, -1)
    tori: dict[tuple[int, int], list[NDArray]] = {
        (leg, loop): [] for leg in range(level + 1) for loop in range(level + 1 - leg)
    }
    needed = [(a, b, c) for a, b in tori for c in range(level + 1 - a)]
    for own in _in_chunks(pairs, needed):
        vertex = Vertex(necks.c, necks.weights[own[[0, 1, 1]]])
        for (leg, loop), parts in tori.items():
            values = np.moveaxis(vertex.at((leg, loop, loop)), 3, 0)
            parts.append(np.einsum("nabb->na", necks.raised(values, 2, loop, own[1])))
    lower = {levels: np.vstack(parts) for levels, parts in tori.items()}
    upper = {
        levels: necks.raised(values, 1, levels[0], pairs[0]) for levels, values in lower.items()
    }
    return np.array(
        [
            np.einsum("na,na->n", lower[leg, one][first], upper[leg, other][second])
            for one, other, leg in powers(level).tolist()
        ]
    )


def _in_chunks(index: IntArray, triples: Sequence[tuple[int, ...]]) -> list[IntArray]:
    entries = sum(np.prod([len(states(n)) for n in levels]) for levels in triples)
    return np.array_split(
        index, min(index.shape[1], 1 + entries * index.shape[1] // _ENTRIES), axis=1
    )
