"""The compiled loop that builds and factors G for many surfaces (see batch.py).

Each node has two sides. Arrays over sides have the shape (2, nodes), as in nodes.py. The formulas
for one node or one pair are those of the NumPy solver; the loops over them are this module's own.
"""

import numpy as np

from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled
from strebel.surfaces.spectral import determinants, nodes
from strebel.surfaces.spectral.batches.compiled_slopes import stretch_disk
from strebel.surfaces.spectral.batches.half_angles import between_corners, from_corners, half_angles
from strebel.surfaces.spectral.batches.small_matrices import (
    add_product,
    back_substitute,
    factorise,
    padded,
)

_corner_share = compiled(nodes.corner_share)
_node_weight = compiled(nodes.node_weight)
_slit_chord = compiled(determinants.slit_chord)
_slit_tips = compiled(determinants.slit_tips)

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
        faces, arcs = tables[i, 1], between_corners(tables[i, 0], angles[i])
        trig = half_angles(offsets)
        seen = from_corners(arcs, corners, trig)
        size = len(u)
        odd = np.empty((size, padded(size + count + 2)))
        even = np.empty((size * twisted, padded(size + edges)))
        _fill_energies(odd, even, faces, corners, trig, seen, weights, self_chord)
        for edge in range(edges):
            for j in range(starts[edge], starts[edge + 1]):
                for k in range(j + 1, starts[edge + 1]):
                    odd[j, k] += correction[k - j]
                    if twisted:
                        even[j, k] += correction[k - j]
                for column in range(size, odd.shape[1]):
                    own_column = column - size
                    odd[j, column] = constraints[i, edge, own_column] if own_column < count else 0
                for column in range(size, even.shape[1] * twisted):
                    even[j, column] = column == size + edge
        for j in range(size):
            for side in range(2):
                sine, cosine = seen[0, 0, side, j], seen[1, 0, side, j]
                odd[j, size + count] += (1 - 2 * side) * (cosine * cosine - sine * sine)
                odd[j, size + count + 1] -= (1 - 2 * side) * 2 * sine * cosine
        factorise(odd)
        gram = _border_gram(odd, count + 2)
        for a in range(count + 2):
            for b in range(count + 2):
                grams[i, a, b] = gram[a, b]
        if twisted:
            slits = 0.0
            for edge in range(edges):
                part = slice(starts[edge], starts[edge + 1])
                slits += _slit(u[part], slopes[part], correction, self_chord)
            factorise(even)
            gram = _border_gram(even, edges)
            factorise(gram)
            log_dets[i, 0] = _log_det(odd) - slits
            log_dets[i, 1] = _log_det(even) - slits + _log_det(gram)
        if len(stretches):
            charges = _border(odd, count)
            back_substitute(odd, charges)
            out = stretches[i]
            for face in range(faces[-1] + 1):
                low, high = int(np.searchsorted(faces, face)), int(np.searchsorted(faces, face + 1))
                stretch_disk(
                    charges, angles[i], arcs, low, high, segments, corners, offsets, trig, out
                )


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
def _fill_energies(
    odd: RealArray,
    even: RealArray,
    faces: IntArray,
    corners: IntArray,
    trig: RealArray,
    seen: RealArray,
    weights: RealArray,
    self_chord: float,
) -> None:
    """Fill the upper triangles. The loops run over whole lanes, to leave no scalar remainder."""
    size, stop = corners.shape[1], np.uint64(seen.shape[3])
    chords = np.empty((2, stop))  # the products for sides alike, and for sides across
    elsewhere = np.zeros((faces[-1] + 1, 2, seen.shape[3]))  # a chord to another disk counts as 1
    for face in range(len(elsewhere)):
        for side in range(2):
            for j in range(size):
                elsewhere[face, side, j] = faces[corners[side, j]] != face
    for j in range(size):
        start, a, b = stop - np.uint64(padded(seen.shape[3] - j)), corners[0, j], corners[1, j]
        sin_a, cos_a, sin_b, cos_b = trig[0, 0, j], trig[1, 0, j], trig[0, 1, j], trig[1, 1, j]
        for side in range(2):
            off_a, off_b = elsewhere[faces[a], side], elsewhere[faces[b], 1 - side]
            for k in range(start, stop):
                first = seen[0, a, side, k] * cos_a - seen[1, a, side, k] * sin_a
                second = seen[0, b, 1 - side, k] * cos_b - seen[1, b, 1 - side, k] * sin_b
                chords[side, k] = (first + off_a[k]) * (second + off_b[k])
        chords[0, j] = weights[0, j] * weights[1, j] * self_chord**2
        for k in range(start, stop):
            odd[j, k] = _log_abs(chords[0, k] / chords[1, k]) * (-1 / np.pi)
        if len(even):
            for k in range(start, stop):
                even[j, k] = odd[j, k] - _log_abs(chords[1, k]) * (2 / np.pi)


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
def _border(factor: RealArray, count: int) -> RealArray:
    """Return the first columns of U⁻ᵀB, which lie past the square part of the factor."""
    size = len(factor)
    border = np.zeros((size, padded(count)))
    for j in range(size):
        for column in range(count):
            border[j, column] = factor[j, size + column]
    return border


@compiled
def _border_gram(factor: RealArray, count: int) -> RealArray:
    border, gram = _border(factor, count), np.zeros((count, padded(count)))
    add_product(gram, 1.0, border.T, border)
    return gram


@compiled
def _log_det(factor: RealArray) -> float:
    total = 0.0
    for j in range(len(factor)):
        total += _log_abs(factor[j, j]) + 0 * factor[j, j]  # a failure's NaN must pass through
    return 2 * total


@compiled
def _slit(u: RealArray, slopes: RealArray, correction: RealArray, self_chord: float) -> float:
    size = len(u)
    energy, roots = np.zeros((size, padded(size))), np.empty(size)
    for j in range(size):
        roots[j] = np.exp(u[j] / 2)
    for j in range(size):
        row, later = energy[j, j + 1 :], roots[j + 1 :]
        for k in range(len(later)):
            row[k] = _log_abs(_slit_chord(later[k], roots[j])) * (-2 / np.pi) + correction[k + 1]
        energy[j, j] = _log_abs(slopes[j] * self_chord / 2) * (-2 / np.pi)
    factorise(energy)
    return _log_det(energy) + _slit_tips(u)
