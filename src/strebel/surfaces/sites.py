"""The paper's lattice: L sites on the circle, glued in pairs."""

from typing import NamedTuple

import numpy as np

from strebel.arrays import IntArray
from strebel.limits import MAX_LATTICE_SITES
from strebel.surfaces.disk import Disk


class Sites(NamedTuple):
    """Site k of 0…L−1 is at z = exp(2πi(k + ½)/L). The pairs are listed edge by edge."""

    size: int
    corners: IntArray  # the number of sites before each corner
    edge: IntArray
    first: IntArray
    second: IntArray


def lattice_sites(disk: Disk) -> Sites:
    if (disk.lengths != np.rint(disk.lengths)).any():
        raise ValueError("the paper's method needs whole numbers of sites as lengths")
    if 2 * disk.lengths.sum() > MAX_LATTICE_SITES:
        raise ValueError(
            f"L = {2 * disk.lengths.sum():.0f} sites is past the limit of {MAX_LATTICE_SITES}"
        )
    lengths = disk.lengths.astype(np.int64)
    ends = np.cumsum(lengths[list(disk.graph.segment_edges)])
    corners = np.append(0, ends[:-1])
    edge = np.repeat(np.arange(len(lengths)), lengths)
    along = np.arange(len(edge)) - (np.cumsum(lengths) - lengths)[edge]
    first, second = np.array(disk.graph.edge_segments)[edge].T
    return Sites(int(ends[-1]), corners, edge, corners[first] + along, ends[second] - 1 - along)
