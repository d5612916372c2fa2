"""The poles of Zamolodchikov's recursion, and their residues, in FLINT's working precision.

    H(h) = 1 + Σ_mn x^mn R_mn H(h_mn + mn)/(h − h_mn)

Momenta are those of kac.py, so that the pole h_mn has P = (βm − n/β)/2.
"""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache
from math import prod
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb_mat

from strebel.fields.virasoro.kac import kac_table, kac_weight

Momentum = Callable[[int, int], acb]
_TILE = 96  # poles along each side of one matrix


class Poles(NamedTuple):
    """H = 1 + Σ_k x^k Σ_i residues[k − 1][i]/(h − weights[i]), for β² = t.

    The list of each order ends with the last pole that it has.
    """

    t: acb
    weights: list[acb]
    residues: list[list[Any]]


def kac_momenta(t: acb) -> Momentum:
    beta = t.sqrt()
    return cache(lambda r, s: (beta * r - s / beta) / 2)


def poles_of(t: acb, external: list[acb], order: int) -> Poles:
    """`external` has the momenta of four points on the sphere, or of one on the torus."""
    found = [
        (m, n, residue) for m, n, residue in _residues(t, external, order) if not residue.is_zero()
    ]
    weights, levels = [kac_weight(t, m, n) for m, n, _ in found], [m * n for m, n, _ in found]
    residues = [residue for *_, residue in found]
    # With real weights and b² every number is real, and real matrices are several times faster.
    if t.imag.is_zero() and all(0 in residue.imag for residue in residues):
        terms = _recursion(
            [w.real for w in weights], levels, [r.real for r in residues], order, arb_mat
        )
    else:
        terms = _recursion(weights, levels, residues, order, acb_mat)
    return Poles(t, weights, terms)


def _recursion(
    weights: list, levels: list[int], residues: list, order: int, matrix: type
) -> list[list]:
    """Find H at each h_mn + mn, order by order, and only as far as the last order will need it."""
    tiles = [slice(start, start + _TILE) for start in range(0, len(levels), _TILE)]

    @cache
    def inverses(row: int, column: int) -> Any:
        in_tile = list(zip(weights[tiles[column]], levels[tiles[column]], strict=True))
        shifted = zip(weights[tiles[row]], levels[tiles[row]], strict=True)
        return matrix(
            [
                [1 / (above - pole) if n + m <= order else 0 for pole, m in in_tile]
                for above, n in ((h + n, n) for h, n in shifted)
            ]
        )

    terms, columns = [[1] * len(levels)], []
    for k in range(1, order + 1):
        have, need = bisect_right(levels, k), bisect_right(levels, order - k)
        columns.append([residues[i] * terms[k - n][i] for i, n in enumerate(levels[:have])])
        padded = columns[-1] + [0] * (len(levels) - have)
        vectors = {
            j: matrix(len(padded[tile]), 1, padded[tile])
            for j, tile in enumerate(tiles)
            if any(entry != 0 or not _is_exact(entry) for entry in padded[tile])
        }
        terms.append([])
        for i, tile in enumerate(tiles[: -(-need // _TILE)]):
            start = matrix(len(levels[tile]), 1)
            terms[-1] += sum(
                (inverses(i, j) * vector for j, vector in vectors.items()), start
            ).entries()
    return columns


def _is_exact(number: Any) -> bool:
    """A ball round zero is not unequal to it."""
    return isinstance(number, int) or number.is_exact()


def _residues(t: acb, p: list[acb], order: int) -> list[tuple[int, int, acb]]:
    momentum = kac_momenta(t)

    @cache
    def fusion(r: int, s: int) -> acb:
        if len(p) == 1:
            return p[0] + momentum(r, s)
        left, right = p[1] + momentum(r, s), p[2] + momentum(r, s)
        return 16 * (left + p[0]) * (left - p[0]) * (right + p[3]) * (right - p[3])

    @cache
    def row_of_norm(r: int, n: int) -> acb:
        """Return the product of 2P_rs over −n < s < n, without P₀₀."""
        if n == 1:
            return 2 * momentum(r, 0) if r else acb(1)
        return 4 * momentum(r, n - 1) * momentum(r, 1 - n) * row_of_norm(r, n - 1)

    found, ends = (
        [],
        2 if len(p) == 1 else 1,
    )  # on the torus both ends of the neck meet the operator
    for m, n in kac_table(order).tolist():
        rs, ss = range(1 - ends * m, ends * m, 2), range(1 - ends * n, ends * n, 2)
        # The slope in h of the norm of the null state.
        norm = prod(row_of_norm(r, n) for r in range(1 - m, m + 1))
        norm *= -2 * prod(2 * momentum(r, n) for r in range(1 - m, m))
        found.append((m, n, prod(fusion(r, s) for r in rs for s in ss) / norm))
    return found
