"""The paper's lattice: L sites on the circle, glued in pairs."""

from typing import NamedTuple

import numpy as np

from strebel.support.arrays import IntArray
from strebel.support.limits import MAX_LATTICE_SITES
from strebel.surfaces.disks import Disks


class Sites(NamedTuple):
    """Site k of 0…L−1 is at z = exp(2πi(k + ½)/L). The pairs are listed edge by edge."""

    size: int
    corners: IntArray  # the number of sites before each corner
    edge: IntArray
    first: IntArray
    second: IntArray


def lattice_sites(disks: Disks) -> Sites:
    if (faces := len(disks.graph.faces)) > 1:
        raise ValueError(
            f"the paper's lattice has one face, and this graph has {faces}; use the spectral method"
        )
    if (disks.lengths != np.rint(disks.lengths)).any():
        raise ValueError("the paper's method needs whole numbers of sites as lengths")
    if 2 * disks.lengths.sum() > MAX_LATTICE_SITES:
        raise ValueError(
            f"L = {2 * disks.lengths.sum():.0f} sites is past the limit of {MAX_LATTICE_SITES}"
        )
    lengths = disks.lengths.astype(np.int64)
    ends = np.cumsum(lengths[list(disks.graph.segment_edges)])
    corners = np.append(0, ends[:-1])
    edge = np.repeat(np.arange(len(lengths)), lengths)
    along = np.arange(len(edge)) - (np.cumsum(lengths) - lengths)[edge]
    first, second = np.array(disks.graph.edge_segments)[edge].T
    return Sites(int(ends[-1]), corners, edge, corners[first] + along, ends[second] - 1 - along)
