"""Of the many plumbings of a surface, exactly one counts.

Its α cycles make det Y largest, and among the plumbings of that Schottky group it is the shortest
network of geodesics in the handlebody.
"""

from functools import cache, lru_cache
from itertools import combinations, product
from math import gcd

import numpy as np

from strebel.graphs.channels import Channel
from strebel.support.arrays import BoolArray, ComplexArray, IntArray, RealArray
from strebel.support.compiling import compilable, compiled
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.surfaces.plumbing.spinors import Network, flip, neck_q, place, sweep, total_length

WIDEST = 1 / 3  # the |q| of a neck of length zero
_SHORTEST_CYCLE = 8.0  # of Σt; the modes diverge on short cycles, and the tile starts at 10
_LONGEST = 14.0  # −log|q| past which a flip sees no difference, and rounding would grow
_ROUNDS, _SETTLED = 40, 1e-6
_TIE = 1e-7  # of two lengths; a path of flips may lead back to its start
_HERMITE = 2 ** (1 / 3)  # if no cycle has a smaller Y, no sublattice has det Y < 1, through genus 3


def cycles_are_long(channel: Channel, log_q: ComplexArray) -> BoolArray:
    """A necessary condition, which needs no modes."""
    return (neck_times(log_q) @ _cycles(channel) > _SHORTEST_CYCLE).all(axis=1)


@lru_cache(maxsize=256)
def _cycles(channel: Channel) -> RealArray:
    if not channel.genus:
        return np.zeros((len(channel.necks), 0))
    return (channel.neck_flows[:, : channel.genus] @ np.transpose(_vectors(channel.genus))) ** 2.0


def maximises_det_y(omega: ComplexArray, margin: float = 0.0) -> BoolArray:
    """Say whether |det(UΩUᵀ + S)|² ≥ 1 + margin, for every primitive sublattice U and integer S."""
    if not (genus := omega.shape[1]):
        return np.ones(len(omega), dtype=bool)
    return _no_inversion_helps(omega, *_sublattices(genus), 1 + margin)


def _vectors(genus: int) -> list[tuple[int, ...]]:
    return [v for v in product((-1, 0, 1), repeat=genus) if v > (0,) * genus]


@cache
def _sublattices(genus: int) -> tuple[RealArray, IntArray]:
    """Return bases with entries −1, 0 and 1, filled up to three rows, and their rising ranks."""
    bases: dict[tuple, RealArray] = {}
    for rank in range(1, genus + 1):
        for rows in combinations(sorted(_vectors(genus), key=np.count_nonzero), rank):
            columns = map(list, combinations(range(genus), rank))
            minors = [round(np.linalg.det(np.array(rows)[:, own])) for own in columns]
            if gcd(*minors) == 1:
                name = rank, max(tuple(minors), tuple(-minor for minor in minors))
                bases.setdefault(name, np.pad(np.array(rows, float), ((0, 3 - rank), (0, 0))))
    return np.array(list(bases.values())), np.array([rank for rank, _ in bases])


@compiled
def _no_inversion_helps(
    omega: ComplexArray, bases: RealArray, ranks: IntArray, least: float
) -> BoolArray:
    kept, w = np.ones(len(omega), np.bool_), np.empty((3, 3), np.complex128)
    for row in range(len(omega)):
        shortest = np.inf
        for k, rank in enumerate(ranks):
            if rank > 1 and shortest > _HERMITE * max(least, 1):
                break
            for i in range(3):
                for j in range(i, 3):
                    w[i, j] = 1j * (i == j and i >= rank)
                    for a in range(omega.shape[1] if j < rank else 0):
                        for b in range(omega.shape[1]):
                            w[i, j] += bases[k, i, a] * bases[k, j, b] * omega[row, a, b]
            shortest = min(shortest, w[0, 0].imag)
            if _has_small_shift(w, rank, least):
                kept[row] = False
                break
    return kept


@compiled
def _has_small_shift(w: ComplexArray, rank: int, least: float) -> bool:
    """Try each S within 1 of −Re W. No shift can make |det| less than det Im W."""
    entries = w[0, 0], w[0, 1], w[1, 1], w[0, 2], w[1, 2], w[2, 2]
    a, b, c, d, e, f = entries
    imaginary = 1j * a.imag, 1j * b.imag, 1j * c.imag, 1j * d.imag, 1j * e.imag, 1j * f.imag
    if _determinant(*imaginary) >= least:
        return False
    a, b, c = a - np.rint(a.real), b - np.rint(b.real), c - np.rint(c.real)
    d, e, f = d - np.rint(d.real), e - np.rint(e.real), f - np.rint(f.real)
    for n in range(3 ** (rank * (rank + 1) // 2)):
        corner = a + _digit(n, 1), b + _digit(n, 3), c + _digit(n, 9)
        column = d + _digit(n, 27), e + _digit(n, 81), f + _digit(n, 243)
        if _determinant(*(corner + column)) < least:
            return True
    return False


@compiled
def _digit(n: int, place_value: int) -> int:
    return (n // place_value + 1) % 3 - 1


@compiled
def _determinant(a: complex, b: complex, c: complex, d: complex, e: complex, f: complex) -> float:
    """Return |det|² of the symmetric matrix with the columns (a), (b, c) and (d, e, f)."""
    value = a * (c * f - e * e) - b * (b * f - 2 * d * e) - c * d * d
    return value.real**2 + value.imag**2


def is_shortest(
    channel: Channel, log_q: ComplexArray, depth: int, narrowest: float, detour: float
) -> BoolArray:
    """Look for a shorter plumbing within `depth` flips, of necks with |q| above `narrowest`.

    A path is left once it has become longer by `detour`.
    """
    kept = np.ones(len(log_q), dtype=bool)
    wide = np.flatnonzero((log_q.real > np.log(narrowest)).any(axis=1))
    held = np.maximum(log_q[wide].real, -_LONGEST) + 1j * log_q[wide].imag
    kept[wide] = _unbeaten(
        channel.partners, channel.lines, 1j * np.exp(held / 2), depth, narrowest, detour
    )
    return kept


@compiled
def _unbeaten(
    start: IntArray,
    lines: IntArray,
    roots: ComplexArray,
    depth: int,
    narrowest: float,
    detour: float,
) -> BoolArray:
    """Search depth first, and on through rivals that are no valid plumbings."""
    legs, kept = len(start), np.ones(len(roots), np.bool_)
    points = np.zeros((depth + 1, legs, 2), np.complex128)
    maps = np.zeros((depth + 1, legs, 2, 2), np.complex128)
    partners, sizes = np.empty((depth + 1, legs), np.int64), np.zeros((depth + 1, legs))
    moves = np.zeros(depth + 1, np.int64)  # the next to try at each depth, as 2 × leg + turn
    for row in range(len(roots)):
        for leg in range(legs):
            partners[0, leg] = start[leg]
        own = Network(points[0], maps[0], partners[0])
        place(own, lines, roots[row])
        length, at, moves[0] = total_length(own), 0, 0
        _measure(own, sizes[0])
        while at >= 0:
            leg, turn = moves[at] // 2, moves[at] % 2
            moves[at] += 1
            if leg == legs:
                at -= 1
                continue
            undoes = at > 0 and leg == (moves[at - 1] - 1) // 2
            if undoes or partners[at, leg] // 3 <= leg // 3 or not sizes[at, leg] > narrowest**2:
                continue
            rival = Network(points[at + 1], maps[at + 1], partners[at + 1])
            _copy(Network(points[at], maps[at], partners[at]), rival)
            flip(rival, leg, turn)
            excess = _excess(rival, length, detour)
            if not excess < detour:
                continue
            if _measure(rival, sizes[at + 1]) < WIDEST**2 and excess < -_TIE:
                kept[row] = False
                break
            if at + 1 < depth:
                at += 1
                moves[at] = 0
    return kept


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
