"""Of the many plumbings of a surface, exactly one counts.

Its α cycles make det Y largest, and among the plumbings of that Schottky group it is the shortest
network of geodesics in the handlebody.
"""

from functools import lru_cache

import numpy as np

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.rival_names import flip_tags, generic_flow, name_of
from strebel.special.inversions import unit_cycles
from strebel.support.arrays import BoolArray, ComplexArray, IntArray, RealArray
from strebel.support.compiling import compilable, compiled
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.surfaces.plumbing.spinors import (
    Network,
    flip,
    neck_q,
    place,
    relax,
    sweep,
    total_length,
)

WIDEST = 1 / 3  # the |q| of a neck of length zero
_SHORTEST_CYCLE = 8.0  # of Σt; the modes diverge on short cycles, and the tile starts at 10
_LONGEST = 14.0  # −log|q| past which a flip sees no difference, and rounding would grow
_ROUNDS, _SETTLED = 40, 1e-6
_STILL = 0.02  # the move of a point in its own coordinate, in one more round
_TIE = 1e-7  # of two lengths


def cycles_are_long(channel: Channel, log_q: ComplexArray) -> BoolArray:
    """A necessary condition, which needs no modes."""
    return (neck_times(log_q) @ _cycles(channel) > _SHORTEST_CYCLE).all(axis=1)


@lru_cache(maxsize=256)
def _cycles(channel: Channel) -> RealArray:
    return (channel.neck_flows[:, : channel.genus] @ unit_cycles(channel.genus).T) ** 2


def is_shortest(
    channel: Channel, log_q: ComplexArray, rivals: int, narrowest: float, detour: float
) -> BoolArray:
    """Look for a shorter plumbing, by flips of the necks with |q| above `narrowest`.

    A path is left once it has become longer by `detour`, and at most so many `rivals` are followed.
    """
    kept = np.ones(len(log_q), dtype=bool)
    wide = np.flatnonzero((log_q.real > np.log(narrowest)).any(axis=1))
    held = np.maximum(log_q[wide].real, -_LONGEST) + 1j * log_q[wide].imag
    graph = channel.partners, channel.lines, generic_flow(channel)
    kept[wide] = _unbeaten(*graph, 1j * np.exp(held / 2), rivals, narrowest, detour)
    return kept


@compiled
def _unbeaten(
    start: IntArray,
    lines: IntArray,
    flow: IntArray,
    roots: ComplexArray,
    most: int,
    narrowest: float,
    detour: float,
) -> BoolArray:
    """Follow the shortest rival first, and go on through rivals that are no valid plumbings."""
    legs, kept = len(start), np.ones(len(roots), np.bool_)
    points = np.zeros((most + 1, legs, 2), np.complex128)
    maps = np.zeros((most + 1, legs, 2, 2), np.complex128)
    partners, sizes = np.empty((most + 1, legs), np.int64), np.zeros((most + 1, legs))
    tags, colours = np.empty((most + 1, legs, 2), np.int64), np.empty((2, legs), np.int64)
    seen, waiting = np.empty(most + 1, np.int64), np.empty(most + 1)
    for row in range(len(roots)):
        for leg in range(legs):
            partners[0, leg] = start[leg]
            long = start[leg] >= 0 and abs(roots[row, lines[leg]]) ** 2 <= narrowest
            tags[0, leg, 0], tags[0, leg, 1] = flow[leg], long * (lines[leg] + 1)
        network = Network(points[0], maps[0], partners[0])
        place(network, lines, roots[row])
        _measure(network, sizes[0])
        length, seen[0] = total_length(network), name_of(start, tags[0], colours)
        at, new = 0, 1
        while at >= 0 and new < most and kept[row]:
            waiting[at] = np.inf
            for move in range(2 * legs):
                leg, turn = divmod(move, 2)
                if partners[at, leg] // 3 <= leg // 3 or not sizes[at, leg] > narrowest**2:
                    continue
                flip_tags(partners[at], tags[at], leg, turn, partners[new], tags[new])
                if not _is_new(name_of(partners[new], tags[new], colours), seen, new):
                    continue
                rival = Network(points[new], maps[new], partners[new])
                _copy(Network(points[at], maps[at], partners[at]), rival)
                flip(rival, leg, turn)
                excess = _excess(rival, length, detour)
                if excess < detour:
                    valid = _measure(rival, sizes[new]) < WIDEST**2
                    # A network that never settles may pass through valid values of q.
                    wins = valid and excess < -_TIE and relax(rival, 1, _STILL)
                    kept[row], waiting[new] = not wins, excess
                    new += 1
                    if new == most or not kept[row]:
                        break
            at = _shortest(waiting, new)
    return kept


@compilable
def _shortest(waiting: RealArray, count: int) -> int:
    """Return the place of the least finite excess, or −1."""
    best, least = -1, np.inf
    for k in range(count):
        if waiting[k] < least:
            best, least = k, waiting[k]
    return best


@compilable
def _is_new(name: int, seen: IntArray, count: int) -> bool:
    seen[count], matches = name, 0
    for k in range(count):
        matches += seen[k] == name
    return not matches


@compilable
def _excess(rival: Network, length: float, detour: float) -> float:
    """Relax a rival only until it is clear how it compares. Each round gains less than the last."""
    excess, change = total_length(rival) - length, 0.0
    for _ in range(_ROUNDS):
        sweep(rival)
        before, excess = excess, total_length(rival) - length
        change = max(abs(before - excess), change / 4 * (excess < 0))
        # A shorter rival counts only if its |q| are valid, so it must settle further.
        enough = excess / 20 if excess > 0 else min(-excess / 400, _SETTLED)
        if not excess - 3 * change < detour or change < max(enough, _TIE / 1000):
            break
    return excess


@compilable
def _measure(network: Network, sizes: RealArray) -> float:
    """Put |q|² at the first leg of each neck, and return the largest."""
    largest = 0.0
    for leg in range(len(sizes)):
        if network.partners[leg] > leg:
            q = neck_q(network, leg)
            sizes[leg] = q.real**2 + q.imag**2
            if not sizes[leg] <= largest:
                largest = sizes[leg] if sizes[leg] < np.inf else np.inf
    return largest


@compilable
def _copy(source: Network, target: Network) -> None:
    for leg in range(len(source.partners)):
        target.partners[leg] = source.partners[leg]
        for i in range(2):
            target.points[leg, i] = source.points[leg, i]
            for j in range(2):
                target.maps[leg, i, j] = source.maps[leg, i, j]
