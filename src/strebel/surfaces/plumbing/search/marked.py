"""A plumbing with a basis of cycles, which is carried along as its channel changes."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from strebel.graphs.channel_lists import matching_legs, with_puncture
from strebel.graphs.channels import Channel, from_partners
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.plumbing.spinors import (
    Network,
    exchanged_legs,
    flip,
    neck_parameters,
    neighbours,
    network_of,
    renumbered,
    settle,
    spinor_at,
    with_spinor,
)

_LONGEST = 12.0  # −log|q|, past which spinors would lose their digits


class Marked(NamedTuple):
    channel: Channel
    log_q: ComplexArray
    flows: IntArray  # of each β cycle, out through each leg

    @property
    def basis(self) -> IntArray:
        """The cycles, as columns, in terms of those of the channel."""
        return self.flows[[first for first, _ in self.channel.handles]]

    @property
    def width(self) -> float:
        """Blocks converge as the powers of the widest necks."""
        return float(np.exp(2 * self.log_q.real).sum())

    def flips(self, narrowest: float) -> Iterator["Marked"]:
        """Yield the plumbings that one flip of a neck with |q| above `narrowest` leads to."""
        wide = self.log_q.real > np.log(narrowest)
        if not wide.any():
            return
        start, cut = self._shortened()
        for neck in np.flatnonzero(wide).tolist():
            leg, facing = self.channel.necks[neck]
            for turn in (0, 1) if leg // 3 != facing // 3 else ():
                one, other = exchanged_legs(start.partners, leg, turn)
                flows, lost, network = self.flows.copy(), cut.copy(), start.copy()
                for array in flows, lost:
                    array[[one, other]] = array[[other, one]]
                flows[facing] = flows[list(neighbours(leg))].sum(axis=0)
                flows[leg] = -flows[facing]
                with np.errstate(all="ignore"):
                    flip(network, leg, turn)
                yield from _read(network, flows, lost)

    def with_puncture(self, leg: int, log_w: complex) -> Iterator["Marked"]:
        """Put one more puncture at the point w of a leg, if a plumbing with it there exists."""
        start, lost = self._shortened()
        line, partner = self.channel.lines[leg], self.channel.partners[leg]
        near, far = min(log_w.real + _LONGEST / 2, 0), 0.0
        if partner >= 0:  # each side of the new sphere is shortened by itself
            far = min(self.log_q[line].real - log_w.real + _LONGEST / 2, 0)
            log_q = self.log_q - lost[[first for first, _ in self.channel.necks]]
            log_q[line] = self.log_q[line] - near - far
            start, lost[partner] = network_of(self.channel, np.exp(log_q)), far
        lost[leg] = near
        partners = with_puncture(tuple(start.partners.tolist()), leg, -1 - len(self.channel.legs))
        point = spinor_at(leg, np.exp(log_w - near))
        flows = np.vstack([self.flows, -self.flows[leg], self.flows[leg], 0 * self.flows[leg]])
        network = with_spinor(start, partners, leg, point)
        return _read(network, flows, np.append(lost, [near, far, 0]))

    def in_numbering_of(self, wanted: Channel) -> Iterator["Marked"]:
        """Yield this plumbing with the legs and necks of `wanted`, if that is the same graph."""
        network, lost = self._shortened()
        if (order := matching_legs(self.channel, wanted)) is not None:
            network = renumbered(network, order, wanted.partners)
            logs: Any = np.log(neck_parameters(network, wanted))
            firsts = order[[first for first, _ in wanted.necks]]
            yield Marked(wanted, logs + lost[firsts], self.flows[order])

    def _shortened(self) -> tuple[Network, RealArray]:
        """Return a network with no long neck, and the log|q| that each leg's neck has lost."""
        lost = np.minimum(self.log_q.real + _LONGEST, 0)
        on_legs = np.pad(lost, (0, len(self.channel.legs)))[self.channel.lines]
        return network_of(self.channel, np.exp(self.log_q - lost)), on_legs


def _read(network: Network, flows: IntArray, lost: RealArray) -> Iterator[Marked]:
    if settle(network, 100, 1e-9):
        channel = from_partners(network.partners.tolist())
        with np.errstate(all="ignore"):
            log_q: Any = np.log(neck_parameters(network, channel))
        if np.isfinite(log_q).all() and (log_q.real < 0).all():
            yield Marked(channel, log_q + lost[[first for first, _ in channel.necks]], flows)


def rivals(
    start: Marked, narrowest: float, most: int, worth: Callable[[Marked], bool] = lambda _: True
) -> Iterator[Marked]:
    """Yield plumbings of the same Schottky group, each time the narrowest that is in reach.

    At most so many are flipped further, and only those that are `worth` it.
    """
    waiting, seen = [(start.width, 0, start)], {_name(start)}
    while waiting:
        yield (current := heappop(waiting)[2])
        if (most := most - 1) >= 0 and worth(current):
            for rival in current.flips(narrowest):
                if (name := _name(rival)) not in seen:
                    seen.add(name)
                    heappush(waiting, (rival.width, len(seen), rival))


def _name(marked: Marked) -> tuple:
    """The widths tell plumbings apart, unless they are symmetric; then the punctures do."""
    at_legs = [
        np.sort(np.pad(marked.log_q.real, (0, len(marked.channel.legs)))[lines]).round(3).tobytes()
        for lines in marked.channel.lines.reshape(-1, 3)[np.array(marked.channel.legs, int) // 3]
    ]
    return np.sort(marked.log_q.real).round(3).tobytes(), *at_legs
