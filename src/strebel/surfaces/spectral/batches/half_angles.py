"""Sines and cosines of half the angles on the disks, from which all chords follow.

In each array here, the first row holds the sines and the second the cosines.
"""

import numpy as np

from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compilable, compiled
from strebel.surfaces.spectral.batches.small_matrices import padded


@compilable
def half_angle_sum(
    sine: float, cosine: float, other_sine: float, other_cosine: float
) -> tuple[float, float]:
    return sine * other_cosine + cosine * other_sine, cosine * other_cosine - sine * other_sine


@compiled
def half_angles(angles: RealArray) -> RealArray:
    halves = np.empty((2, angles.size))
    for k, angle in enumerate(angles.flat):
        halves[0, k], halves[1, k] = np.sin(angle / 2), np.cos(angle / 2)
    return halves.reshape((2, *angles.shape))


@compiled
def between_corners(following: IntArray, angles: RealArray) -> RealArray:
    """Take the shorter arc, and give it as a third row. Between two disks all is 0."""
    count, steps = len(angles), half_angles(angles)
    arcs = np.zeros((3, count, count))
    for a in range(count):
        arcs[1, a, a] = 1
        b, sine, cosine, arc = following[a], steps[0, a], steps[1, a], angles[a]
        while b != a:
            arcs[0, a, b], arcs[1, a, b], arcs[2, a, b] = sine, cosine, arc
            sine, cosine = half_angle_sum(sine, cosine, steps[0, b], steps[1, b])
            b, arc = following[b], arc + angles[b]
    for a in range(count):
        for b in range(a):
            c, d = (a, b) if arcs[2, a, b] <= arcs[2, b, a] else (b, a)
            for row in range(3):
                arcs[row, d, c] = arcs[row, c, d] if row == 1 else -arcs[row, c, d]
    return arcs


@compiled
def from_corners(arcs: RealArray, corners: IntArray, trig: RealArray) -> RealArray:
    """From each corner to each side, given `half_angles` of the offsets: (2, corners, 2, nodes)."""
    count, size = arcs.shape[1], corners.shape[1]
    seen = np.zeros((2, count, 2, padded(size)))
    for a in range(count):
        for side in range(2):
            for j in range(size):
                b = np.uint64(corners[side, j])
                seen[0, a, side, j], seen[1, a, side, j] = half_angle_sum(
                    arcs[0, a, b], arcs[1, a, b], trig[0, side, j], trig[1, side, j]
                )
    return seen
