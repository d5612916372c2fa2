"""Auxiliary points for the bosonisation formulas, which do not depend on them."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import qr

from strebel.support.arrays import ComplexArray
from strebel.surfaces.disks import DiskPoints, Disks, radial_points

_GOLDEN = (np.sqrt(5) - 1) / 2


def candidate_points(disks: Disks, draw: int) -> DiskPoints:
    """Return points above every corner, as deep as its segments are long.

    So each part of the surface has some, even a handle that hides among tiny edges. Different
    values of `draw` give different points.
    """
    spans = np.minimum(np.concatenate([disks.segment_angles, np.roll(disks.segment_angles, 1)]), 1)
    counter = np.arange(len(spans)) + draw * len(spans) + 1
    corners = np.tile(np.arange(len(disks.segment_angles)), 2)
    return radial_points(corners, spans * (0.4 + 0.8 * (counter * _GOLDEN % 1)))


def spread_points(
    disks: Disks, differentials: Callable[[DiskPoints], ComplexArray], draw: int
) -> DiskPoints:
    """Pick one point for each differential, keeping their determinant large against rounding."""
    candidates = candidate_points(disks, draw)
    values = differentials(candidates) * np.abs(candidates.offset[:, None])
    basis = np.linalg.qr(values)[0]
    pivots = qr(basis.T, mode="r", pivoting=True)[1]
    return candidates.select(pivots[: values.shape[1]])
