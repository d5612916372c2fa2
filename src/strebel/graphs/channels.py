"""How three-holed spheres are joined. Sphere s has the legs 3s, 3s + 1 and 3s + 2."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.traversal import least_traversal
from strebel.support.arrays import BoolArray, IntArray, real_array
from strebel.support.limits import MAX_FACES, MAX_GENUS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NAMED = {"theta": ((0, 3), (1, 4), (2, 5)), "dumbbell": ((1, 2), (4, 5), (0, 3))}


@dataclass(frozen=True, init=False)
class Channel:
    """A way to build a surface from three-holed spheres: a connected trivalent graph.

    Sphere s has the legs 3s, 3s + 1 and 3s + 2. A leg may also be written as (sphere, leg).

    Parameters
    ----------
    necks : sequence of pairs
        The legs that each neck joins.
    legs : sequence
        The open legs. Puncture i sits on `legs[i]`.

    Attributes
    ----------
    genus : int
        The number of loops.
    automorphism_count : int
        The number of permutations of the legs that keep the graph and fix the open ones.

    Methods
    -------
    plot(path=None)
        Draw the graph; save the figure if a path is given, and return it.

    Examples
    --------
    >>> channel = strebel.Channel(necks=[(1, 2)], legs=[0])
    >>> channel.genus, channel.automorphism_count
    (1, 2)
    """

    necks: tuple[tuple[int, int], ...]
    legs: tuple[int, ...]

    def __init__(self, necks: Any, legs: Any = ()) -> None:
        pairs, singles = _numbered("the necks", necks, 2), _numbered("the open legs", legs, 1)
        if pairs.size and pairs.shape[1:] != (2,):
            raise ValueError("each neck must be a pair of legs")
        _require_each_leg_once(np.append(pairs, singles))
        object.__setattr__(self, "necks", tuple(map(tuple, pairs.astype(int).tolist())))
        object.__setattr__(self, "legs", tuple(singles.astype(int).tolist()))
        if self.genus > MAX_GENUS:
            raise ValueError(f"genus {self.genus} is past the limit of {MAX_GENUS}")
        if len(self.legs) > MAX_FACES:
            raise ValueError(f"{len(self.legs)} open legs are past the limit of {MAX_FACES}")
        _ = self.tree

    @property
    def spheres(self) -> int:
        return (2 * len(self.necks) + len(self.legs)) // 3

    @property
    def genus(self) -> int:
        return len(self.necks) - self.spheres + 1

    @cached_property
    def automorphism_count(self) -> int:
        """The number of permutations of the legs that keep the graph and fix the open ones."""
        return len(least_traversal(self.partners.tolist()).orders)

    def require_topology(self, genus: int, punctures: int) -> None:
        if (self.genus, len(self.legs)) != (genus, punctures):
            raise ValueError(
                f"the channel has genus {self.genus} and {len(self.legs)} open legs, but the "
                f"surface has genus {genus} and {punctures} punctures"
            )

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the graph; save the figure if a path is given, and return it."""
        from strebel.drawing.channel_diagram import picture  # Matplotlib is slow to import

        return picture(self, *filter(None, [path]))

    @cached_property
    def partners(self) -> IntArray:
        """The leg across the neck from each leg, or −1 − i on the open leg of puncture i."""
        partners = np.empty(3 * self.spheres, dtype=np.int64)
        partners[list(self.legs)] = -1 - np.arange(len(self.legs))
        for first, second in self.necks:
            partners[[first, second]] = second, first
        return partners

    @cached_property
    def lines(self) -> IntArray:
        """What each leg belongs to, where the necks are counted first, and then the open legs."""
        lines = len(self.necks) - 1 - self.partners
        for neck, pair in enumerate(self.necks):
            lines[list(pair)] = neck
        return lines

    @cached_property
    def tree(self) -> list[tuple[int, int]]:
        """Grow a spanning tree from sphere 0, the last necks first. Each pair leads outward."""
        reached, tree = {0}, []
        while len(reached) < self.spheres:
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
        return [n for n in self.necks if n not in self.tree and n[::-1] not in self.tree]

    @cached_property
    def flows(self) -> IntArray:
        """The flow out through each leg, of shape (legs, g + n).

        The columns are the β cycles, and the paths along the tree from puncture 0 to each puncture.
        """
        unit = np.eye(3 * self.spheres, dtype=np.int64)
        paths = {0: 0 * unit[0]}
        for known, new in self.tree:
            paths[new // 3] = paths[known // 3] + unit[known] - unit[new]
        ends = [*self.handles, *((leg, self.legs[0]) for leg in self.legs)]
        return np.transpose([paths[a // 3] + unit[a] - unit[b] - paths[b // 3] for a, b in ends])

    @property
    def neck_flows(self) -> IntArray:
        return self.flows[[first for first, _ in self.necks]]

    @property
    def neck_names(self) -> list[str]:
        """Say for each neck which punctures it separates, or that it lies on a loop."""
        names = []
        for apart, paths in zip(self.separating, self.neck_flows[:, self.genus :], strict=True):
            sides = [
                " ".join(map(str, np.flatnonzero(side))) or "none" for side in (paths == 0, paths)
            ]
            split = "separates" + f" the punctures {sides[0]} | {sides[1]}" * bool(self.legs)
            names.append(split if apart else "on a loop")
        return names

    @cached_property
    def separating(self) -> BoolArray:
        """Which necks lie on no loop."""
        return np.count_nonzero(self.neck_flows[:, : self.genus], axis=1) == 0


ChannelLike = Channel | str | Sequence[ArrayLike]  # itself, its name, or its pairs of legs


def read_channel(channel: ChannelLike) -> Channel:
    """Take a channel, its name, or the pairs of legs of a surface with no punctures."""
    if isinstance(channel, Channel):
        return channel
    if isinstance(channel, str) and channel not in NAMED:
        raise ValueError(
            f"the channel must be theta, dumbbell, pairs of legs or a Channel, not {channel!r}"
        )
    return Channel(NAMED[channel] if isinstance(channel, str) else channel)


def from_partners(partners: list[int] | tuple[int, ...]) -> Channel:
    necks = [(leg, other) for leg, other in enumerate(partners) if leg < other]
    return Channel(necks, [partners.index(-1 - i) for i in range(len(partners) - 2 * len(necks))])


def _numbered(name: str, legs: Any, dimensions: int) -> Any:
    array = real_array(name, legs)
    if array.shape[dimensions:] == (2,) and np.isin(array[..., 1], range(3)).all():
        array = array @ [3, 1]
    if array.size and array.ndim != dimensions:
        form = "pairs of legs" if dimensions == 2 else "a list of legs"
        raise ValueError(f"{name} must be {form}, each a number or (sphere, leg)")
    return array


def _require_each_leg_once(legs: Any) -> None:
    counts = Counter(legs.tolist())
    wanted = f"each of 0 to {len(legs) - 1} must occur once"
    for leg, count in counts.items():
        if count > 1:
            raise ValueError(f"leg {leg:g} occurs {count} times; {wanted}")
    if len(legs) % 3 or not len(legs):
        raise ValueError(
            f"{len(legs)} legs fill no whole spheres: "
            "genus g with n open legs needs 3g − 3 + n necks"
        )
    for leg in range(len(legs)):
        if leg not in counts:
            raise ValueError(f"leg {leg} occurs 0 times; {wanted}")
