"""A basis of cycles in which long necks touch as few entries of Ω as they can.

A curve is given by its crossings with the 2g cycles of the old basis. A `change` takes those to its
crossings with the new one.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from strebel.support.arrays import IntArray, RealArray


def projector(curves: RealArray) -> IntArray:
    """Return P such that cycles @ P is their part in the handles that these curves span."""
    form = intersection_form(curves.shape[1] // 2)
    _, sizes, directions = np.linalg.svd(curves)
    span = directions[: np.count_nonzero(sizes > 1e-6)]
    parts = span.T @ np.linalg.solve(span @ form @ span.T, span @ form)
    return np.rint(parts).astype(np.int64)


def adapted_change(
    genus: int, projectors: Sequence[IntArray], necks: tuple[tuple[int, ...], ...]
) -> IntArray:
    """Keep each handle on one side of every separating neck, and make the other necks α cycles."""
    change = np.eye(2 * genus, dtype=np.int64)
    if projectors:
        pieces = [change]
        for side in projectors:
            pieces = [part for piece in pieces for part in (piece @ side, piece - piece @ side)]
        handles = [handle for piece in pieces for handle in _handles(piece)]
        change = np.concatenate(np.swapaxes(handles, 0, 1))
    if not necks:
        return change
    return _necks_as_alpha_cycles(tuple(map(tuple, (necks @ change.T).tolist()))) @ change


def hidden_handles(change: IntArray, projection: IntArray) -> IntArray:
    """Return 1 for each handle of the new basis that a projector keeps, and 0 for the others."""
    return np.where((change[: len(change) // 2] @ projection).any(axis=1), 1, 0)


def intersection_form(genus: int) -> IntArray:
    return np.eye(2 * genus, k=genus, dtype=np.int64) - np.eye(2 * genus, k=-genus, dtype=np.int64)


def _handles(cycles: IntArray) -> list[tuple[IntArray, IntArray]]:
    """Return pairs (α, β) that span the same lattice as the rows, by Gram–Schmidt and Euclid."""
    form, handles = intersection_form(cycles.shape[1] // 2), []
    while cycles.any():
        alpha = cycles[cycles.any(axis=1).argmax()]
        alpha, beta = alpha // np.gcd.reduce(alpha), 0 * alpha
        for other in cycles:
            while crossing := alpha @ form @ other:
                beta, other = other, beta - (alpha @ form @ beta) // crossing * other
        beta = beta * (alpha @ form @ beta)
        cycles = (
            cycles - np.outer(cycles @ form @ beta, alpha) + np.outer(cycles @ form @ alpha, beta)
        )
        handles.append((alpha, beta))
    return handles


@lru_cache(maxsize=4096)
def _necks_as_alpha_cycles(crossings: tuple[tuple[int, ...], ...]) -> IntArray:
    """Return a symplectic change of basis after which no α crosses a neck, by Euclid's algorithm.

    The first neck is then α₁, the second a sum of α₁ and α₂, and so on, which keeps Im Ω graded.
    """
    genus, used = len(crossings[0]) // 2, 0
    change = np.eye(2 * genus, dtype=np.int64)
    alpha, beta = change[:genus], change[genus:]
    for neck in map(np.array, crossings):
        for i in range(used, genus):
            while alpha[i] @ neck:
                beta[i] -= (beta[i] @ neck) // (alpha[i] @ neck) * alpha[i]
                alpha[i], beta[i] = beta[i].copy(), -alpha[i]
        for i in range(used + 1, genus):
            while beta[i] @ neck:
                multiple = (beta[used] @ neck) // (beta[i] @ neck)
                beta[used] -= multiple * beta[i]
                alpha[i] += multiple * alpha[used]
                alpha[[used, i]], beta[[used, i]] = alpha[[i, used]], beta[[i, used]]
        used += bool(used < genus and beta[used] @ neck)
    return change
