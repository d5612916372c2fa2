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
    signed = np.zeros((count, 2 * total + 3))
    for column in range(count):
        for k in range(2 * total):
            signed[column, k] = (1 - 2 * np.int64(sides[k])) * charges[column, nodes[k]]
    # `behind` is the field on each side of all the corners passed so far, but for its own.
    behind, pulls = np.zeros((count, 2 * total)), np.zeros((count, total + 3))
    sines, cosines, rows, last = np.empty(total), np.empty(total), np.empty((4, total)), 0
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
                place = (n - start) % 4
                for k in range(width):
                    rows[place, k] = _cotangent(sines[k], cosines[k], sine, cosine)
                rows[place, n - start] = 0
                if place == 3 or n == stop - 1:
                    rows[place + 1 :] = 0
                    ranges = start, stop, start + width
                    _exchange_forces(rows, signed, behind, pulls, n - place, *ranges)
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
    rows: RealArray,
    signed: RealArray,
    behind: RealArray,
    pulls: RealArray,
    n: int,
    start: int,
    stop: int,
    end: int,
) -> None:
    """Four sides from n on feel those from `start` to `end`, and act on those past their corner.

    Taking four at once saves loads and stores, which are most of the time.
    """
    shift, (a, b, c, d) = np.uint64(start), (rows[0], rows[1], rows[2], rows[3])
    for column in range(len(signed)):
        q, field = signed[column], behind[column]
        q_a, q_b, q_c, q_d = q[n], q[n + 1], q[n + 2], q[n + 3]
        on_a = on_b = on_c = on_d = 0.0
        for k in range(np.uint64(start), np.uint64(end)):
            j = k - shift
            on_a, on_b = on_a + a[j] * q[k], on_b + b[j] * q[k]
            on_c, on_d = on_c + c[j] * q[k], on_d + d[j] * q[k]
            force = a[j] * q_a + b[j] * q_b + c[j] * q_c + d[j] * q_d
            field[k] += force if k >= np.uint64(stop) else 0.0
        for place, pull in enumerate((on_a, on_b, on_c, on_d)):
            pulls[column, n + place] -= pull


@reordered
def _add_products(
    out: RealArray, left: RealArray, right: RealArray, start: int, stop: int, factor: float
) -> None:
    """Add `factor` × left rightᵀ in blocks of 2 × 2. With an odd size, the last ones overlap."""
    size = len(left)
    for a in range(0, size, 2):
        for b in range(0, size, 2):
            c, d = min(a + 1, size - 1), min(b + 1, size - 1)
            ab = ad = cb = cd = 0.0
            for k in range(np.uint64(start), np.uint64(stop)):
                ab, ad = ab + left[a, k] * right[b, k], ad + left[a, k] * right[d, k]
                cb, cd = cb + left[c, k] * right[b, k], cd + left[c, k] * right[d, k]
            out[a, b] += factor * ab
            out[a, d] += factor * ad * (d > b)
            out[c, b] += factor * cb * (c > a)
            out[c, d] += factor * cd * (c > a and d > b)
