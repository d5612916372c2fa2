"""The region of a hyperbolic string vertex, in which no geodesic is shorter than a boundary."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.hyperbolic.pants import rough_log_sizes, rough_slopes
from strebel.hyperbolic.uniformise import NotUniformisedError, solved_roughly
from strebel.moduli.charts.plumbing.tile import WIDEST
from strebel.support.arrays import RealArray
from strebel.theories.batch import Batch
from strebel.theories.theory import Theory

_REACH = 16.0  # the drawn length at which a neck is wide, however short the boundaries are
_OUTSIDE = 1e3  # a plumbing length that is far past every wall
FINE = 1e-8, 0.15


@dataclass(frozen=True, eq=False)
class Cylinders(Theory):
    """The factor ∏ r^(2h − 2) inside the region, and 0 outside. It puts the operators on shell.

    So short a geodesic is always a neck of the tile's plumbing.
    """

    length: float
    weights: NDArray  # 1 − h
    c = 0
    reads_labels = True

    def log_value(self, batch: Batch) -> NDArray:
        ends = np.full(batch.labels.shape, self.length)
        solved = solved_roughly(batch.channel, batch.log_q, ends, with_radii=True)
        logs = -2 * (self.weights[batch.labels] * solved.log_radii).sum(axis=1)
        shortest = solved.lengths.min(axis=1)
        return np.where(shortest < self.length, -np.inf, logs + 0 * shortest)


class FromTheWall(NamedTuple):
    """In place of a contour: the drawn lengths count inward from the wall of the region.

    A tachyon's weight lies there. The rough hyperbolic lengths are the coordinates, since the
    wall's log|q| moves with the other necks.
    """

    length: float
    turn: float = np.inf
    direction: complex = 1

    def split(self, channel: Channel, drawn: RealArray) -> tuple[RealArray, RealArray, NDArray]:
        boundary = self.length / (2 * np.pi)
        slope = boundary * min(boundary / np.pi, 0.1)
        margin = 0.96 - self.length / 200  # a rough length is above this share of the true one
        necks = np.minimum(margin * boundary + slope * drawn + (drawn / _REACH) ** 4, 50)
        lines = np.pad(necks, ((0, 0), (0, len(channel.legs))), constant_values=boundary)
        sizes = rough_log_sizes(channel, lines)
        jacobians = np.abs(np.linalg.det(rough_slopes(channel, lines, sizes)))
        jacobians *= (slope + 4 * drawn**3 / _REACH**4).prod(axis=1)
        lengths = np.log(WIDEST) - sizes
        valid = (lengths > 0).all(axis=1) & (necks < 50).all(axis=1)
        return np.where(valid[:, None], lengths, _OUTSIDE), 0 * drawn, jacobians * valid


def wall(channel: Channel, length: float, angles: RealArray) -> RealArray:
    """Return the log|q| at which the only neck is as long as the boundaries, by Newton's method."""
    ends = np.full((len(angles), len(channel.legs)), length)
    lines = np.full((1, 1 + len(channel.legs)), length / (2 * np.pi))
    start = rough_log_sizes(channel, lines)
    slope = rough_slopes(channel, lines, start).item() / (2 * np.pi)
    logs = np.tile(start, (len(angles), 1))
    for _ in range(30):
        found = solved_roughly(channel, logs + 1j * angles[:, None], ends, FINE).lengths
        logs += slope * (length - found)
        if (miss := np.abs(found / length - 1).max()) < FINE[0]:
            return logs[:, 0]
        if np.isnan(miss):
            break
    raise NotUniformisedError("the wall of this vertex was not found")
