"""Other pants decompositions of a surface, and the search for one whose plumbing has room."""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.hyperbolic.group import (
    Coordinates,
    Group,
    J,
    following,
    frames,
    inverse,
    length_of,
    moved,
)
from strebel.hyperbolic.uniformise import crowding, rough_log_q

# The search ends once the cuts are this crowded, and so many more decompositions were no better.
_ENOUGH = (0.8, 0), (0.95, 10), (1.1, 30), (np.inf, 300)
_LOOSEST = 1e-9  # of a move


def shortened(start: Coordinates) -> tuple[Coordinates, float]:
    """Return the roomiest decomposition that is found, and the rounding of the moves to it.

    It goes by the sum of the lengths, best first. Descent alone would often be stuck.
    """
    order, seen, since = count(), set(), 0
    waiting, least, best = [(0.0, next(order), start, 0.0)], np.inf, (start, 0.0)
    for tried in count():
        _, _, precise, error = heapq.heappop(waiting)
        plain = precise._replace(
            lengths=precise.lengths.astype(float), twists=precise.twists.astype(float)
        )
        if (score := crowding(plain.channel, rough_log_q(*plain))) < least - 1e-3:
            least, best, since = score, (plain, error), tried
        if any(least < limit and tried >= since + patience for limit, patience in _ENOUGH):
            break
        for other, slack in moves(precise):
            if slack < _LOOSEST and (name := tuple(np.sort(other.lengths).round(6))) not in seen:
                seen.add(name)
                heapq.heappush(
                    waiting, (other.lengths.sum(), next(order), other, 2 * error + slack)
                )
        if not waiting:
            break
    return best


def moves(coordinates: Coordinates) -> list[tuple[Coordinates, float]]:
    """Replace one curve by a short one that crosses it, in each way, with its rounding."""
    lengths, twists = coordinates.lengths, coordinates.twists
    group = Group(coordinates._replace(twists=twists - lengths * np.rint(twists / lengths)))
    with np.errstate(all="ignore"):
        return [
            _read(group, neck, *change)
            for neck, (a, b) in enumerate(coordinates.channel.necks)
            if lengths[neck] > 1  # any curve across a shorter one is longer
            for change in (_in_a_handle if a // 3 == b // 3 else _across)(group, a, b)
        ]


def _in_a_handle(group: Group, a: int, b: int) -> Iterator[tuple[NDArray, NDArray, NDArray]]:
    a, b = (a, b) if following(np.array(a)) == b else (b, a)
    x = group.loops[a]
    for h in group.gluings[a], x @ group.gluings[a], inverse(x) @ group.gluings[a]:
        loops, gluings = group.loops.copy(), group.gluings.copy()
        loops[[a, b]], gluings[[a, b]] = (moved(inverse(x), h), inverse(h)), (inverse(x), x)
        yield np.arange(len(loops)), loops, gluings


def _across(group: Group, a: int, b: int) -> Iterator[tuple[NDArray, NDArray, NDArray]]:
    """Yield the new place of each leg, and the loops and gluings in the old order of the legs."""
    (a1, b1), g, x = following(np.array([a, b])), group.gluings[a], group.loops
    a2, b2 = following(np.array([a1, b1]))
    # Half twists of the far side exchange its legs, and carry one round the other.
    half_twists = [
        (b1, g, b2, g),
        (b2, g @ inverse(x[b1]), b1, g),
        (b2, g, b1, g @ x[b2]),
        (b1, g @ inverse(x[b2] @ x[b1]), b2, g @ inverse(x[b2] @ x[b1])),
    ]
    for first, by_first, second, by_second in half_twists:
        carriers = np.tile(np.eye(2, dtype=x.dtype), (len(x), 1, 1))
        carriers[[first, second]] = by_first, by_second
        loops = moved(carriers, x)
        gluings = (
            carriers @ group.gluings @ inverse(carriers[np.maximum(group.channel.partners, 0)])
        )
        loops[b] = loops[first] @ loops[a2]
        loops[a], gluings[[a, b]] = inverse(loops[b]), np.eye(2)
        places = np.arange(len(x))
        places[[a2, first, second, a1]] = a1, a2, b1, b2
        yield places, loops, gluings


def _read(
    group: Group, neck: int, places: NDArray, loops: NDArray, gluings: NDArray
) -> tuple[Coordinates, float]:
    """What a neck does to the frames must be diagonal, and the rest of it shows the rounding."""
    old, pairs = group.coordinates, group.pairs
    lengths = old.lengths.astype(np.longdouble)
    following_loops = loops[np.argsort(places)[following(places)]]
    lengths[neck] = length_of(loops[pairs[neck, 0]])
    near, far = frames(loops[pairs], following_loops[pairs]).swapaxes(0, 1)
    turns = inverse(near) @ gluings[pairs[:, 0]] @ far @ J.T
    twists = np.log(turns[:, 1, 1] / turns[:, 0, 0])
    twists -= lengths * np.rint(twists / lengths)
    slack = 4 * ((np.abs(turns[:, 0, 1]) + np.abs(turns[:, 1, 0])) / np.minimum(lengths, 1)).max()
    channel = Channel(places[pairs], places[list(old.channel.legs)])
    return Coordinates(channel, lengths, twists, old.boundaries), float(slack)
