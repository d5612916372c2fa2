"""The closed geodesics up to some length (docs/methods/hyperbolic.md).

Each is a neck, or stays in one pair of pants, or is a cycle of arcs between necks, with a number of
turns at each crossing. A cycle is found from each of its starts, and so counts by their inverse.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from strebel.hyperbolic.group import Group, J, inverse, moved, trace, translation
from strebel.support.arrays import IntArray, RealArray

_SAME = 1e-8  # the relative difference of two lengths that count as one
_SHORTEST_CROSSING = 4 * np.arcsinh(1) - 1e-6  # of a geodesic that crosses itself
_MARGIN = 2.0  # past the wanted length, by which a word that winds round a cusp is followed
_AXIS = np.diag([1.0, -1.0])


def length_spectrum(group: Group, longest: float) -> tuple[RealArray, IntArray]:
    """Return the primitive lengths, and how many oriented geodesics have each."""
    lengths, shares = all_geodesics(group, longest * (1 + 2 * _SAME))
    order = np.argsort(lengths)
    starts = np.flatnonzero(np.diff(lengths[order], prepend=0) > _SAME * lengths[order])
    distinct = lengths[order][starts]
    counts = np.add.reduceat(shares[order], starts) if len(starts) else shares
    for i in np.flatnonzero(2 * distinct <= longest * (1 + _SAME)):
        powers = (
            np.arange(2, longest * (1 + _SAME) // distinct[i] + 1)
            if counts[i] > 0.5
            else np.zeros(0)
        )
        places = np.searchsorted(distinct, powers * distinct[i] * (1 - _SAME))
        counts[places] -= np.rint(counts[i]) / powers
    kept = (counts > 0.5) & (distinct <= longest)
    return distinct[kept], np.rint(counts[kept]).astype(np.int64)


def systole(group: Group) -> float:
    longest = group.coordinates.lengths.min(initial=np.inf)
    if longest == np.inf:  # a pair of pants, whose shortest geodesic is a figure of eight
        longest = 4 + 2 * np.abs(group.coordinates.boundaries).max()
    return float(all_geodesics(group, longest * (1 + _SAME))[0].min())


def all_geodesics(group: Group, longest: float) -> tuple[RealArray, RealArray]:
    """Return lengths with their shares of the oriented count, in which a k-th power has 1/k."""
    parts: list[tuple[RealArray, RealArray]] = [(np.zeros(0), np.zeros(0))]
    for length in group.coordinates.lengths:
        powers = np.arange(1, longest // length + 1)
        parts.append((length * powers, 2 / powers))
    if len(group.pairs):
        parts += _crossing(group, longest)
    if longest > _SHORTEST_CROSSING:
        parts += _inside_pants(group.seams.astype(float).reshape(-1, 3, 2, 2), longest)
    lengths, shares = map(np.concatenate, zip(*parts, strict=True))
    return lengths[lengths <= longest], shares[lengths <= longest]


def _crossing(group: Group, longest: float) -> Iterator[tuple[RealArray, RealArray]]:
    """A matrix takes the frame of the first neck to that of the last, which is no further off."""
    channel, bound = group.channel, np.cosh(longest)
    lengths, twists = (
        np.append(x, np.ones(len(channel.legs)))[channel.lines] for x in group.coordinates[1:3]
    )
    sources, targets, arcs = _arcs(group, longest)
    spans = np.arccosh(_cosh_distances(arcs))
    order = np.argsort(keys := sources + spans / (2 * longest))
    keys, targets_of, steps = keys[order], targets[order], J @ arcs[order]
    ahead = moved(steps, _AXIS)
    first, last, paths, crossings = sources, targets, arcs, 1
    while len(paths):
        closes = np.flatnonzero(channel.partners[last] == first)
        b, c = np.abs(paths[closes, 0, 1]), np.abs(paths[closes, 1, 0])
        least = np.sqrt(b * c)  # cosh(ℓ/2) is this times cosh((x − centre)/2), at the twist x
        reach, centre = 2 * np.arccosh(np.maximum(np.cosh(longest / 2) / least, 1)), np.log(b / c)
        rows, x = _turns(centre, reach, lengths[last[closes]], twists[last[closes]])
        halves = least[rows] * np.cosh((x - centre[rows]) / 2)
        yield 2 * np.arccosh(halves), np.full(len(x), 1 / crossings)

        legs, left = channel.partners[last], longest - np.arccosh(_cosh_distances(paths))
        old, new = _ranges(
            np.searchsorted(keys, legs), np.searchsorted(keys, legs + left / (2 * longest))
        )
        (z, p), (q, _) = np.abs(moved(inverse(paths), _AXIS))[old].transpose(1, 2, 0)
        (y, r), (s, _) = np.abs(ahead[new]).transpose(1, 2, 0)
        # The distance has cosh d = zy + √(pqrs) cosh(x − centre).
        reach = np.arccosh(np.maximum((bound - z * y) / np.sqrt(p * q * r * s), 1))
        rows, x = _turns(np.log(p * s / (q * r)) / 2, reach, lengths[last[old]], twists[last[old]])
        old, new = old[rows], new[rows]
        first, last, paths = first[old], targets_of[new], paths[old] @ translation(x) @ steps[new]
        crossings += 1


def _arcs(group: Group, longest: float) -> tuple[IntArray, IntArray, RealArray]:
    """Return the perpendiculars from neck to neck inside a pair of pants: legs, and matrices.

    The hexagons of a pair of pants form a tree, and each has one boundary that its parent lacks.
    """
    glued = group.channel.partners >= 0
    frames = group.frames.astype(float)
    seams = group.seams.astype(float)

    def beside(legs: IntArray, turn: int) -> IntArray:
        return legs - legs % 3 + (legs + turn) % 3

    def spans(tiles: RealArray, legs: IntArray) -> RealArray:
        return np.where(glued[legs], _cosh_distances(tiles @ frames[legs]), np.inf)

    sources = np.flatnonzero(glued)
    home = inverse(frames[sources])
    found = [
        (sources, beside(sources, turn), home @ frames[beside(sources, turn)]) for turn in (1, 2)
    ]
    # Two hexagons lie along the first neck: the first, and its mirror image.
    tiles = np.concatenate([home, home @ seams[beside(sources, 2)]])
    mirrored, sources = np.repeat([False, True], len(sources)), np.tile(sources, 2)
    exits = sources
    while len(tiles):
        kept = np.abs(moved(tiles, seams[exits])[:, 0, 0]) <= np.cosh(longest)
        sources, exits, mirrored = sources[kept], exits[kept], ~mirrored[kept]
        tiles = tiles[kept] @ seams[exits]
        upright = np.where(mirrored[:, None, None], tiles @ seams[beside(exits, 2)], tiles)
        found.append((sources, exits, upright @ frames[exits]))
        nearest = np.min([spans(tiles, beside(exits, turn)) for turn in range(3)], axis=0)
        kept = np.flatnonzero(nearest <= np.cosh(longest + _MARGIN)).repeat(2)
        sources, mirrored, tiles = sources[kept], mirrored[kept], tiles[kept]
        exits = beside(exits[kept], 1 + np.arange(len(kept)) % 2)  # type: ignore[arg-type]
    sources, targets, arcs = map(np.concatenate, zip(*found, strict=True))
    kept = glued[targets] & (_cosh_distances(arcs) <= np.cosh(longest))
    return sources[kept], targets[kept], arcs[kept]


def _inside_pants(seams: RealArray, longest: float) -> Iterator[tuple[RealArray, RealArray]]:
    """Such a geodesic is an even cycle of seams. It is started where three in a row all differ."""
    letters = np.tile(list(permutations(range(3))), (len(seams), 1))
    pants, first, second = np.arange(len(seams)).repeat(6), letters[:, 0], letters[:, 1]
    words, before, last = seams[pants, first] @ seams[pants, second], second, letters[:, 2]
    starts, even = np.ones(len(words), dtype=int), False
    while len(words):
        apart = np.abs(trace(seams[pants, first] @ moved(words, seams[pants, last]))) / 2
        words = words @ seams[pants, last]
        kept, closes = apart <= np.cosh(longest), even & (last != first)
        halves = np.maximum(np.abs(trace(words)) / 2, 1)
        rounds = starts + (before != first) + (last != second)
        yield 2 * np.arccosh(halves[closes]), 2 / rounds[closes]
        kept &= ~closes | (halves <= np.cosh(longest / 2 + _MARGIN))
        rows = np.flatnonzero(kept).repeat(2)
        following = (last[rows] + 1 + np.arange(len(rows)) % 2) % 3
        starts = starts[rows] + (following != before[rows])
        pants, first, second, words = pants[rows], first[rows], second[rows], words[rows]
        before, last, even = last[rows], following, not even


def _cosh_distances(m: RealArray) -> RealArray:
    """Between the imaginary axis and its image."""
    return np.maximum(np.abs(m[:, 0, 0] * m[:, 1, 1] + m[:, 0, 1] * m[:, 1, 0]), 1)


def _turns(
    centres: NDArray, reaches: NDArray, lengths: NDArray, twists: NDArray
) -> tuple[IntArray, RealArray]:
    """Return the rows, and each x = kℓ − τ that lies within reach of the row's centre."""
    low, high = (
        np.ceil((centres + sign * reaches + twists) / lengths).astype(int) for sign in (-1, 1)
    )
    rows, k = _ranges(low, high)
    return rows, k * lengths[rows] - twists[rows]


def _ranges(starts: IntArray, stops: IntArray) -> tuple[IntArray, IntArray]:
    counts = np.maximum(stops - starts, 0)
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, starts[rows] + np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
