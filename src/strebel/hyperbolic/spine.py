"""The strips of a closed surface: the points that are nearest to each side of each neck.

In a pair of pants they meet on a spine. In the coordinates dρ² + cosh²ρ dt² of a boundary, an edge
of that has sinh ρ = sinh a cosh s and tanh t = tanh s/cosh a, where s is the length along it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from strebel.hyperbolic.group import Coordinates

_THINNEST = 3e-9  # an edge with less extent along its boundary is left out
_LONGEST = 2.2  # in s, past which an edge is cut into pieces


class Side(NamedTuple):
    leg: int
    centre: float  # the t of s = 0, from the foot of the perpendicular to the next leg
    direction: int


class Edge(NamedTuple):
    a: float
    start: float
    stop: float
    sides: tuple[Side, Side]

    def t(self, s: Any) -> Any:
        return np.arctanh(np.tanh(s) / np.cosh(self.a))


def spine(coordinates: Coordinates) -> Iterator[Edge]:
    on_legs = coordinates.lengths[coordinates.channel.lines].astype(np.longdouble)
    for sphere, lengths in enumerate(on_legs.reshape(-1, 3)):
        for a, ends, sides in _edges(lengths):
            if ends[1] - ends[0] > _THINNEST:
                start, stop = np.arctanh(np.cosh(a) * np.tanh(ends)).astype(float)
                pieces = np.linspace(start, stop, 2 + int((stop - start) / _LONGEST))
                one, other = (Side(3 * sphere + leg, float(t), sign) for leg, t, sign in sides)
                yield from (Edge(float(a), *piece, (one, other)) for piece in pairwise(pieces))


def _edges(lengths: Any) -> Iterator[tuple[Any, tuple[Any, Any], list[tuple[int, Any, int]]]]:
    """Yield a, the two ends in t, and the sides of each edge."""
    c, s, longest, heights = np.cosh(lengths / 2), np.sinh(lengths / 2), lengths.argmax(), {}
    excess = 2 * lengths[longest] - lengths.sum()
    for i, j, k in (0, 1, 2), (1, 2, 0), (2, 0, 1):
        if excess <= 0 or k != longest:
            a = np.arccosh((c[k] + c[i] * c[j]) / (s[i] * s[j])) / 2
            w = min((lengths[i] + lengths[j] - lengths[k]) / 4, lengths[i] / 2, lengths[j] / 2)
            heights[i] = np.tanh(a) * np.cosh(w)
            yield a, (-w, w), [(i, 0, 1), (j, lengths[j] / 2, -1)]
    if excess > 0:  # a bridge, with the longest boundary on both sides
        w, first, second = excess / 4, heights[longest], heights[(longest + 2) % 3]
        middle = np.arctanh(
            np.clip((second - first) / (second + first) / np.tanh(w), -1 + 1e-9, 1 - 1e-9)
        )
        centre = lengths[(longest + 1) % 3] / 2 - (middle - w)
        a = np.arctanh(first / np.cosh(middle - w))
        yield a, (middle - w, middle + w), [(longest, centre, 1), (longest, -centre, -1)]
