"""The loops of variation.py, compiled."""

import numpy as np

from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled
from strebel.surfaces.spectral import variation
from strebel.surfaces.spectral.batches.half_angles import half_angle_sum
from strebel.surfaces.spectral.batches.small_matrices import add_product, padded

_cotangent = compiled(variation.cotangent_of_difference)


@compiled
def stretch_disk(
    charges: RealArray,
    angles: RealArray,
    arcs: RealArray,
    low: int,
    high: int,
    segments: IntArray,
    corners: IntArray,
    offsets: RealArray,
    trig: RealArray,
    out: RealArray,
) -> None:
    """Add to `out` the share of the disk with the corners from `low` up to `high`.

    Each corner meets the sides up to half a turn ahead of it. The sides are listed by corner,
    twice over, so that those ahead of any corner are a slice.
    """
    width, turn = charges.shape[1], high - low
    first, sides, nodes = _by_corner(corners, low, turn)
    total = first[turn]
    signed, halves = np.empty((2 * total, width)), np.empty((2, 2 * total))
    for k in range(2 * total):
        side, j = sides[k], nodes[k]
        halves[0, k], halves[1, k] = trig[0, side, j], trig[1, side, j]
        for column in range(width):
            signed[k, column] = -charges[j, column] if side else charges[j, column]
    # `behind` is the field on each side of all the corners passed so far, but for its own.
    behind, pulls = np.zeros((2 * total, width)), np.zeros((total, width))
    most = max([first[a + 1] - first[a] for a in range(turn)])
    seen, cotangents, last = np.zeros((2, padded(total))), np.empty((most, padded(total))), 0
    for a in range(2 * turn):
        corner, start, stop = low + a % turn, first[a], first[a + 1]
        if a < turn:
            last = max(last, a)
            while last + 1 < a + turn and arcs[2, corner, low + (last + 1) % turn] > 0:
                last += 1
        end = first[last + 1]
        if a < turn:
            for b in range(a, last + 1):
                other = low + (b if b < turn else b - turn)
                arc = arcs[0, corner, other], arcs[1, corner, other]
                for k in range(np.uint64(first[b]), np.uint64(first[b + 1])):
                    place = k - np.uint64(start)
                    seen[0, place], seen[1, place] = half_angle_sum(
                        *arc, halves[0, k], halves[1, k]
                    )
            for n in range(stop - start):
                sine, cosine = halves[0, start + n], halves[1, start + n]
                for k in range(padded(end - start)):
                    cotangents[n, k] = _cotangent(seen[0, k], seen[1, k], sine, cosine)
                cotangents[n, n] = 0
            add_product(pulls[start:stop], -1.0, cotangents, signed[start:end])
            add_product(behind[stop:end], 1.0, cotangents[:, stop - start :].T, signed[start:stop])
        if last > a:
            add_product(out[corner], angles[corner], signed[stop:end].T, behind[stop:end])
    for k in range(total):
        segment, offset = segments[sides[k], nodes[k]], offsets[sides[k], nodes[k]]
        for column in range(width):
            field = pulls[k, column] + behind[k, column] + behind[k + total, column]
            pulls[k, column] = offset * field + signed[k, column]
        add_product(out[segment], 1.0, pulls[k : k + 1].T, signed[k : k + 1])


@compiled
def _by_corner(corners: IntArray, low: int, turn: int) -> tuple[IntArray, IntArray, IntArray]:
    """Return where each corner's sides start in the doubled list, and their sides and nodes."""
    first, total = np.zeros(2 * turn + 1, np.int64), 0
    for corner in corners.flat:
        if 0 <= corner - low < turn:  # the other sides lie on other disks
            first[corner - low + 1] += 1
            total += 1
    for a in range(2 * turn):
        first[a + 1] = first[a] + first[a + 1] if a < turn else first[a + 1 - turn] + total
    sides, nodes = np.empty(2 * total, np.uint32), np.empty(2 * total, np.uint32)
    filled = first.copy()
    for side in range(2):
        for j in range(corners.shape[1]):
            a = corners[side, j] - low
            if 0 <= a < turn:
                k = filled[a]
                sides[k], sides[k + total], nodes[k], nodes[k + total] = side, side, j, j
                filled[a] += 1
    return first, sides, nodes  # type: ignore[return-value]
