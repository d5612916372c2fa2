"""The compiled loop that builds and factors G for many surfaces (see batch.py).

Each node has two sides. Arrays over sides have the shape (2, nodes), as in nodes.py. The formulas
for one node or one pair are those of the NumPy solver; the loops over them are this module's own.
"""

import numpy as np

from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled
from strebel.surfaces.spectral import determinants, nodes
from strebel.surfaces.spectral.batches.compiled_slopes import stretch_disk

_corner_share = compiled(nodes.corner_share)
_node_weight = compiled(nodes.node_weight)
_slit_chord = compiled(determinants.slit_chord)
_slit_tips = compiled(determinants.slit_tips)

_BORDER = 1e100  # on the diagonal of the rows that border G, which keeps the matrix definite
_ATANH_SERIES = tuple(2 / n for n in range(19, 0, -2))


@compiled
def solve_each(
    tables: IntArray,
    angles: RealArray,
    intervals: IntArray,
    ranges: RealArray,
    profiles: RealArray,
    correction: RealArray,
    self_chord: float,
    constraints: RealArray,
    grams: RealArray,
    log_dets: RealArray,
    stretches: RealArray,
) -> None:
    """Fill `grams` with BᵀG⁻¹B, where B holds the constraints and the first Fourier mode.

    Unless they are empty, also fill `log_dets` with log det G and the twisted total, both less
    the slits; and `stretches` with ρᵀ ∂G ρ for ρ = G⁻¹K and the logarithm of each segment's angle.
    """
    edges, count = constraints.shape[1:]
    twisted = len(log_dets) > 0
    for i in range(len(tables)):
        starts, u, slopes = _nodes(intervals[i], ranges[i], profiles)
        segments, corners, offsets, weights = _sides(tables[i], angles[i], starts, u, slopes)
        arcs = _arcs(tables[i], angles[i])
        own, seen = _half_angles(tables[i, 1], arcs, corners, offsets)
        size = len(u)
        odd = np.zeros((size + count + 2, size + count + 2))
        even = np.zeros((size + edges, size + edges)) if twisted else np.zeros((0, 0))
        _fill_energies(odd, even, corners, own, seen, weights, self_chord)
        for edge in range(edges):
            for j in range(starts[edge], starts[edge + 1]):
                for k in range(starts[edge], j):
                    odd[j, k] += correction[j - k]
                    if twisted:
                        even[j, k] += correction[j - k]
                for column in range(count):
                    odd[size + column, j] = constraints[i, edge, column]
                if twisted:
                    even[size + edge, j] = 1
        for j in range(size):
            for side in range(2):
                sine, cosine = seen[0, 0, side, j], seen[0, 1, side, j]
                odd[-2, j] += (1 - 2 * side) * (cosine * cosine - sine * sine)
                odd[-1, j] -= (1 - 2 * side) * 2 * sine * cosine
        factor = _bordered_factor(odd, size)
        _border_gram(factor, size, grams[i])
        if twisted:
            slits = 0.0
            for edge in range(edges):
                part = slice(starts[edge], starts[edge + 1])
                slits += _slit(u[part], slopes[part], correction, self_chord)
            twisted_factor, gram = _bordered_factor(even, size), np.empty((edges, edges))
            _border_gram(twisted_factor, size, gram)
            log_dets[i, 0] = _log_det(factor, size) - slits
            log_dets[i, 1] = _log_det(twisted_factor, size) - slits
            log_dets[i, 1] += _log_det(_bordered_factor(gram, edges), edges)
        if len(stretches):
            charges = _responses(factor, size, count)
            for face in range(tables[i, 1, -1] + 1):
                lo, hi = (
                    np.searchsorted(tables[i, 1], face),
                    np.searchsorted(tables[i, 1], face + 1),
                )
                disk = angles[i, lo:hi], arcs[lo:hi, lo:hi], segments - lo, corners - lo
                stretch_disk(charges, *disk, offsets, own, seen[lo:hi], stretches[i, lo:hi])


@compiled
def _nodes(
    intervals: IntArray, ranges: RealArray, profiles: RealArray
) -> tuple[IntArray, RealArray, RealArray]:
    starts = np.zeros(len(intervals) + 1, np.int64)
    for edge in range(len(intervals)):
        starts[edge + 1] = starts[edge] + intervals[edge] + 1
    u, slopes = np.empty(starts[-1]), np.empty(starts[-1])
    for edge in range(len(intervals)):
        profile, span = profiles[intervals[edge]], ranges[edge, 0] + ranges[edge, 1]
        for j in range(intervals[edge] + 1):
            u[starts[edge] + j] = profile[0, j] + span * profile[1, j] - ranges[edge, 0]
            slopes[starts[edge] + j] = profile[2, j] + span * profile[3, j]
    return starts, u, slopes


@compiled
def _sides(
    table: IntArray, angles: RealArray, starts: IntArray, u: RealArray, slopes: RealArray
) -> tuple[IntArray, IntArray, RealArray, RealArray]:
    segments, corners = np.empty((2, len(u)), np.int64), np.empty((2, len(u)), np.int64)
    offsets, weights = np.empty((2, len(u))), np.empty((2, len(u)))
    for edge in range(len(starts) - 1):
        for j in range(starts[edge], starts[edge + 1]):
            share = _corner_share(u[j])
            for side in range(2):
                segment = segments[side, j] = table[2, 2 * edge + side]
                near_end = (u[j] >= 0) == (side == 0)
                corners[side, j] = table[0, segment] if near_end else segment
                offsets[side, j] = angles[segment] * (-share if near_end else share)
                weights[side, j] = _node_weight(slopes[j], share, angles[segment])
    return segments, corners, offsets, weights


@compiled
def _arcs(table: IntArray, angles: RealArray) -> RealArray:
    arcs = np.zeros((len(angles), len(angles)))
    for a in range(len(angles)):
        b, arc = table[0, a], angles[a]
        while b != a:
            arcs[a, b] = arc
            b, arc = table[0, b], arc + angles[b]
    for a in range(len(angles)):
        for b in range(a):
            arcs[a, b] = arcs[a, b] if arcs[a, b] <= arcs[b, a] else -arcs[b, a]
            arcs[b, a] = -arcs[a, b]
    return arcs


@compiled
def _half_angles(
    faces: IntArray, arcs: RealArray, corners: IntArray, offsets: RealArray
) -> tuple[RealArray, RealArray]:
    """Return the sine and cosine of half of each offset, and of half the angle from each corner.

    The second has a third row, which is 1 where the side lies on another disk and the others 0.
    """
    size, count = offsets.shape[1], len(faces)
    own, seen = np.empty((2, 2, size)), np.empty((count, 3, 2, size))
    for side in range(2):
        for j in range(size):
            own[0, side, j] = np.sin(offsets[side, j] / 2)
            own[1, side, j] = np.cos(offsets[side, j] / 2)
    sines, cosines = np.zeros((count, count)), np.zeros((count, count))
    for a in range(count):
        for b in range(a + 1):
            if faces[a] == faces[b]:
                sines[a, b], cosines[a, b] = np.sin(arcs[a, b] / 2), np.cos(arcs[a, b] / 2)
                sines[b, a], cosines[b, a] = -sines[a, b], cosines[a, b]
    for a in range(count):
        for side in range(2):
            for j in range(size):
                b = np.uint64(corners[side, j])  # type: ignore[assignment]
                seen[a, 0, side, j] = (
                    sines[a, b] * own[1, side, j] + cosines[a, b] * own[0, side, j]
                )
                seen[a, 1, side, j] = (
                    cosines[a, b] * own[1, side, j] - sines[a, b] * own[0, side, j]
                )
                seen[a, 2, side, j] = faces[a] != faces[b]
    return own, seen


@compiled
def _fill_energies(
    odd: RealArray,
    even: RealArray,
    corners: IntArray,
    own: RealArray,
    seen: RealArray,
    weights: RealArray,
    self_chord: float,
) -> None:
    size = corners.shape[1]
    alike, across = np.empty(size), np.empty(size)
    for j in range(size):
        a, b = seen[corners[0, j]], seen[corners[1, j]]
        sin_a, cos_a, sin_b, cos_b = own[0, 0, j], own[1, 0, j], own[0, 1, j], own[1, 1, j]
        for side, chords in ((0, alike), (1, across)):
            first, second = a[:, side], b[:, 1 - side]
            s1, c1, o1, s2, c2, o2 = first[0], first[1], first[2], second[0], second[1], second[2]
            for k in range(j + 1):
                chords[k] = (s1[k] * cos_a - c1[k] * sin_a + o1[k]) * (
                    s2[k] * cos_b - c2[k] * sin_b + o2[k]
                )
        alike[j] = weights[0, j] * weights[1, j] * self_chord**2
        row = odd[j]
        for k in range(j + 1):
            row[k] = _log_abs(alike[k] / across[k]) * (-1 / np.pi)
        if len(even):
            twisted_row = even[j]
            for k in range(j + 1):
                twisted_row[k] = row[k] - _log_abs(across[k]) * (2 / np.pi)


@compiled
def _log_abs(x: float) -> float:
    """The C library's logarithm would keep a loop from using vector instructions."""
    bits = np.float64(abs(x)).view(np.uint64)
    exponent = (bits + np.uint64(0x00095F619980C433)) >> np.uint64(52)  # biased; rounds at √2
    mantissa = np.uint64(bits + ((np.uint64(1023) - exponent) << np.uint64(52))).view(np.float64)
    power = np.uint64(exponent | np.uint64(0x4330000000000000)).view(np.float64) - (2.0**52 + 1023)
    z, series = (mantissa - 1) / (mantissa + 1), 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (z * z) + coefficient
    return power * np.log(2.0) + z * series


@compiled
def _bordered_factor(lower: RealArray, size: int) -> RealArray:
    """The rows of the factor past `size` are L⁻¹B. It is all NaN if G is not definite."""
    for j in range(size, len(lower)):
        lower[j, j] = _BORDER
    try:
        return np.linalg.cholesky(lower)
    except Exception:
        return np.full(lower.shape, np.nan)


@compiled
def _border_gram(factor: RealArray, size: int, gram: RealArray) -> None:
    for a in range(len(gram)):
        for b in range(a + 1):
            gram[a, b] = gram[b, a] = np.dot(factor[size + a, :size], factor[size + b, :size])


@compiled
def _log_det(factor: RealArray, size: int) -> float:
    total = 0.0
    for j in range(size):
        total += _log_abs(factor[j, j])
    return 2 * total + 0 * factor[0, 0]  # a failure's NaN must pass through


@compiled
def _slit(u: RealArray, slopes: RealArray, correction: RealArray, self_chord: float) -> float:
    energy, roots = np.zeros((len(u), len(u))), np.empty(len(u))
    for j in range(len(u)):
        root = roots[j] = np.exp(u[j] / 2)
        row = energy[j]
        for k in range(j):
            row[k] = _log_abs(_slit_chord(root, roots[k])) * (-2 / np.pi)
        for k in range(j):
            row[k] += correction[j - k]
        row[j] = _log_abs(slopes[j] * self_chord / 2) * (-2 / np.pi)
    return _log_det(_bordered_factor(energy, len(u)), len(u)) + _slit_tips(u)


@compiled
def _responses(factor: RealArray, size: int, count: int) -> RealArray:
    """Finish G⁻¹K by back substitution: shape (count, nodes)."""
    charges = np.empty((count, size))
    for column in range(count):
        own = charges[column]
        for j in range(size):
            own[j] = factor[size + column, j]
        for j in range(size - 1, -1, -1):
            value = own[j] = own[j] / factor[j, j]
            row = factor[j]
            for k in range(j):
                own[k] -= value * row[k]
    return charges
