"""The loops of variation.py, compiled. The matrices are too small for BLAS to pay."""

import numpy as np

from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled, reordered
from strebel.surfaces.spectral import variation

_cotangent = compiled(variation.cotangent_of_difference)


@compiled
def stretch_disk(
    charges: RealArray,
    angles: RealArray,
    arcs: RealArray,
    segments: IntArray,
    corners: IntArray,
    offsets: RealArray,
    own: RealArray,
    seen: RealArray,
    out: RealArray,
) -> None:
    """Add one disk's share to `out`. Each corner meets the sides up to half a turn ahead of it.

    The sides are listed by corner, twice over, so that those ahead of any corner are a slice.
    """
    count, turn = len(charges), len(angles)
    first, sides, nodes = _by_corner(corners, turn)
    total = first[turn]
    signed = np.empty((count, 2 * total))
    for column in range(count):
        for k in range(2 * total):
            signed[column, k] = (1 - 2 * np.int64(sides[k])) * charges[column, nodes[k]]
    # `behind` is the field on each side of all the corners passed so far, but for its own.
    behind, pulls = np.zeros((count, 2 * total)), np.zeros((count, total))
    sines, cosines, row, last = np.empty(total), np.empty(total), np.empty(total), 0
    for a in range(2 * turn):
        start, stop = first[a], first[a + 1]
        if a < turn:
            last = max(last, a)
            while last + 1 < a + turn and arcs[a, (last + 1) % turn] > 0:
                last += 1
            width = first[last + 1] - start
            for k in range(width):
                side, j = sides[start + k], nodes[start + k]
                sines[k], cosines[k] = seen[a, 0, side, j], seen[a, 1, side, j]
            for n in range(start, stop):
                sine, cosine = own[0, sides[n], nodes[n]], own[1, sides[n], nodes[n]]
                for k in range(width):
                    row[k] = _cotangent(sines[k], cosines[k], sine, cosine)
                row[n - start] = 0
                _exchange_forces(row, signed, behind, pulls, n, start, stop, start + width)
        if last > a:
            _add_products(out[a % turn], signed, behind, stop, first[last + 1], angles[a % turn])
    for k in range(total):
        segment, offset = segments[sides[k], nodes[k]], offsets[sides[k], nodes[k]]
        for a in range(count):
            pull = offset * (pulls[a, k] + behind[a, k] + behind[a, k + total]) + signed[a, k]
            for b in range(count):
                out[segment, a, b] += pull * signed[b, k]


@compiled
def _by_corner(corners: IntArray, turn: int) -> tuple[IntArray, IntArray, IntArray]:
    """Return where each corner's sides start in the doubled list, and their sides and nodes."""
    first, total = np.zeros(2 * turn + 1, np.int64), 0
    for corner in corners.flat:
        if 0 <= corner < turn:  # the other sides lie on other disks
            first[corner + 1] += 1
            total += 1
    for a in range(2 * turn):
        first[a + 1] = first[a] + first[a + 1] if a < turn else first[a + 1 - turn] + total
    sides, nodes = np.empty(2 * total, np.uint32), np.empty(2 * total, np.uint32)
    filled = first.copy()
    for side in range(2):
        for j in range(corners.shape[1]):
            if 0 <= corners[side, j] < turn:
                k = filled[corners[side, j]]
                sides[k], sides[k + total], nodes[k], nodes[k + total] = side, side, j, j
                filled[corners[side, j]] += 1
    return first, sides, nodes  # type: ignore[return-value]


@reordered
def _exchange_forces(
    row: RealArray,
    signed: RealArray,
    behind: RealArray,
    pulls: RealArray,
    n: int,
    start: int,
    stop: int,
    end: int,
) -> None:
    """Side n feels the sides from `start` to `end`, and acts on those past its own corner."""
    shift = np.uint64(start)
    for column in range(len(signed)):
        charge, pull = signed[column, n], 0.0
        for k in range(np.uint64(start), np.uint64(stop)):
            pull += row[k - shift] * signed[column, k]
        for k in range(np.uint64(stop), np.uint64(end)):
            pull += row[k - shift] * signed[column, k]
            behind[column, k] += row[k - shift] * charge
        pulls[column, n] -= pull


@reordered
def _add_products(
    out: RealArray, left: RealArray, right: RealArray, start: int, stop: int, factor: float
) -> None:
    for a in range(len(left)):
        for b in range(len(right)):
            total = 0.0
            for k in range(np.uint64(start), np.uint64(stop)):
                total += left[a, k] * right[b, k]
            out[a, b] += factor * total
