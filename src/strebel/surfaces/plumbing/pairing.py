"""Which legs the necks join. Sphere s has the legs 3s, 3s + 1 and 3s + 2."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from strebel.support.arrays import IntArray, real_array
from strebel.support.limits import MAX_GENUS

CHANNELS = {"theta": ((0, 3), (1, 4), (2, 5)), "dumbbell": ((1, 2), (4, 5), (0, 3))}


@dataclass(frozen=True)
class Pairing:
    necks: tuple[tuple[int, int], ...]

    @classmethod
    def read(cls, channel: Any) -> "Pairing":
        """Take a channel's name, or pairs of legs, each a number or a pair (sphere, leg)."""
        if isinstance(channel, str):
            if channel not in CHANNELS:
                raise ValueError(
                    f"the channel must be theta, dumbbell or pairs of legs, not {channel!r}"
                )
            return cls(CHANNELS[channel])
        legs = real_array("the pairs of legs", channel)
        if legs.shape[1:] == (2, 2) and np.isin(legs[..., 1], range(3)).all():
            legs = legs @ [3, 1]
        if legs.shape[1:] != (2,) or len(legs) % 3 or not len(legs):
            raise ValueError("a surface of genus g needs 3g − 3 necks, each a pair of legs")
        if len(legs) > 3 * MAX_GENUS - 3:
            raise ValueError(f"genus {len(legs) // 3 + 1} is past the limit of {MAX_GENUS}")
        counts = Counter(legs.ravel().tolist())
        for leg in range(legs.size):
            if counts[leg] != 1:
                wanted = f"each of 0 to {legs.size - 1} must occur once"
                raise ValueError(f"leg {leg} occurs {counts[leg]} times; {wanted}")
        pairing = cls(tuple((int(first), int(second)) for first, second in legs))
        _ = pairing.tree
        return pairing

    @property
    def genus(self) -> int:
        return len(self.necks) // 3 + 1

    @cached_property
    def leg_necks(self) -> IntArray:
        return np.argsort(np.ravel(self.necks)) // 2

    @cached_property
    def partners(self) -> IntArray:
        return np.sum(self.necks, axis=1)[self.leg_necks] - np.arange(2 * len(self.necks))

    @cached_property
    def tree(self) -> list[tuple[int, int]]:
        """Grow a spanning tree from sphere 0, the last necks first. Each pair leads outward."""
        reached, tree = {0}, []
        while len(reached) < 2 * self.genus - 2:
            leaving = [(a, b) for a, b in self.necks if (a // 3 in reached) != (b // 3 in reached)]
            if not leaving:
                raise ValueError("the necks do not join the spheres into a connected surface")
            known, new = sorted(leaving[-1], key=lambda leg: leg // 3 not in reached)
            reached.add(new // 3)
            tree.append((known, new))
        return tree

    @cached_property
    def handles(self) -> list[tuple[int, int]]:
        """The necks outside the tree, which the α cycles circle."""
        return [
            neck for neck in self.necks if neck not in self.tree and neck[::-1] not in self.tree
        ]

    @cached_property
    def flows(self) -> IntArray:
        """The flow of each β cycle out through each leg: shape (legs, g)."""
        legs = np.eye(2 * len(self.necks), dtype=np.int64)
        paths = {0: 0 * legs[0]}
        for known, new in self.tree:
            paths[new // 3] = paths[known // 3] + legs[known] - legs[new]
        cycles = [paths[a // 3] + legs[a] - legs[b] - paths[b // 3] for a, b in self.handles]
        return np.transpose(cycles)
