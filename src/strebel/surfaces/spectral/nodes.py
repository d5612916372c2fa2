"""Where the charges sit: nodes that crowd exponentially toward the ends of each edge."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.support.arrays import BoolArray, IntArray, RealArray
from strebel.support.limits import MAX_SPECTRAL_NODES
from strebel.surfaces.disks import Disks

# At equal error everywhere, the step at depth u would be h/(1 − u/U), and half the nodes would do.
# An exponential of this width, as a share of U, follows that curve with this share of the nodes.
_TAPER_WIDTH = 0.11
_TAPER_SHARE = 0.55


def corner_share(u: Any) -> Any:
    """Return the share of its edge that lies between a node and the nearer end."""
    return 1 / (1 + np.exp(np.abs(u)))


def node_weight(slope: Any, share: Any, angle: Any) -> Any:
    """Return the angle by which a side moves with j, for du/dj and the angle of its segment."""
    return slope * (1 - share) * share * angle


class Resolution(NamedTuple):
    """The step h in u, and the depth U = depth·v/4 + extra_depth at a vertex of valence v."""

    step: float
    depth: float
    extra_depth: float = 0.0

    @classmethod
    def for_periods(cls, tolerance: float) -> "Resolution":
        """Ω errs by about exp(−2π²/h) + exp(−4U/v); the margins cover the prefactors."""
        digits = -np.log(tolerance)
        return cls(2 * np.pi**2 / (digits + 3.5), digits + 1)

    @classmethod
    def for_fields(cls, tolerance: float) -> "Resolution":
        """On the seams the error is exp(−π²/h), and at the vertices exp(−2U/v)."""
        digits = -np.log(tolerance)
        return cls(np.pi**2 / digits, digits, 0.75 * digits)


@dataclass(frozen=True, eq=False)
class Nodes(ABC):
    """Node j of an edge lies a distance s = ℓ/(1 + exp(−u(j))) along it.

    Each node has two *sides*, its places on the edge's first and second segment, and each side is
    kept as an offset from its nearest corner.
    """

    disks: Disks
    edge: IntArray

    @property
    @abstractmethod
    def stretched(self) -> tuple[RealArray, RealArray]:
        """u and du/dj at the nodes."""

    @property
    def u(self) -> RealArray:
        return self.stretched[0]

    @cached_property
    def edge_starts(self) -> IntArray:
        """The first node of each edge, followed by the number of nodes."""
        return np.searchsorted(self.edge, np.arange(self.disks.graph.edge_count + 1))

    @cached_property
    def segments(self) -> IntArray:
        """The segment of each side: shape (2, nodes)."""
        return np.array(self.disks.graph.edge_segments)[self.edge].T

    @cached_property
    def corners(self) -> IntArray:
        """The nearest corner on each side: shape (2, nodes)."""
        following = np.array(self.disks.graph.following)
        return np.where(self._near_end, following[self.segments], self.segments)

    @cached_property
    def offsets(self) -> RealArray:
        """The signed angle from that corner: shape (2, nodes)."""
        distance = self.disks.segment_angles[self.segments] * corner_share(self.u)
        return np.where(self._near_end, -distance, distance)

    @cached_property
    def weights(self) -> RealArray:
        """The angle by which each side moves with j: shape (2, nodes)."""
        u, slope = self.stretched
        return node_weight(slope, corner_share(u), self.disks.segment_angles[self.segments])

    @cached_property
    def separations(self) -> RealArray:
        """The signed angle from every corner to each side on its disk: (corners, 2, nodes)."""
        return self.disks.arcs[:, self.corners] + self.offsets

    @cached_property
    def angles(self) -> RealArray:
        """The angle of each side on its disk, between 0 and 2π: shape (2, nodes)."""
        whole = self._near_end * self.disks.segment_angles[self.segments]
        return self.disks.corner_angles[self.segments] + whole + self.offsets

    @cached_property
    def _near_end(self) -> BoolArray:
        return np.array([self.u >= 0, self.u < 0])


@dataclass(frozen=True, eq=False)
class TaperedNodes(Nodes):
    """u(j) rises in steps of h until s is shorter than any edge at the vertex.

    From there on the charges fade, and the steps grow smoothly.
    """

    step: float
    index: RealArray
    taper_start: RealArray  # (edges, 2): the |j| at which the taper's excess is one unit of u
    taper_width: RealArray  # (edges, 2): the steps in which that excess grows by a factor e

    def stretch(self, edge: IntArray, index: NDArray) -> tuple[NDArray, NDArray]:
        """Return u and du/dj, for real or complex j."""
        width = self.taper_width[edge]
        excess = np.exp((index[:, None] * [-1, 1] - self.taper_start[edge]) / width)
        u = self.step * index + excess[:, 1] - excess[:, 0]
        return u, self.step + (excess / width).sum(axis=1)

    @cached_property
    def stretched(self) -> tuple[RealArray, RealArray]:
        return self.stretch(self.edge, self.index)


def place_nodes(
    disks: Disks, resolution: Resolution, scales: RealArray | None = None
) -> TaperedNodes:
    """The nodes keep their step down to these `scales` at the vertices, or the shortest edge."""
    step, scales = resolution.step, disks.vertex_scales if scales is None else scales
    ends = np.array(disks.graph.edge_ends)
    plateau = np.log(disks.scaled_lengths[:, None] / scales[ends])
    depth = resolution.depth * disks.valences[ends] / 4 + resolution.extra_depth
    width = _TAPER_WIDTH * depth / step
    counts = np.ceil((plateau + _TAPER_SHARE * depth) / step).astype(np.int64)
    start = counts - width * np.log(np.maximum(plateau + depth - step * counts, 1e-9))
    sizes = counts.sum(axis=1) + 1
    edge = node_edges(sizes)
    index = np.arange(len(edge), dtype=float) - (np.cumsum(sizes) - counts[:, 1] - 1)[edge]
    return TaperedNodes(disks, edge, step, index, start, width)


def node_edges(sizes: IntArray) -> IntArray:
    """Return the edge of each node, given the number of nodes on each edge."""
    if sizes.sum() > MAX_SPECTRAL_NODES:
        raise ValueError(
            f"this surface needs {sizes.sum()} nodes, past the limit of {MAX_SPECTRAL_NODES}; "
            "ask for a looser tolerance"
        )
    return np.repeat(np.arange(len(sizes)), sizes)
