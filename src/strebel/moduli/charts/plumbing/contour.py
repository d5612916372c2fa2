"""Witten's contour, on which the length of a neck turns toward +i∞."""

from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.tile import WIDEST
from strebel.support.arrays import RealArray

_STRETCH = 60.0, 6e4  # the total lengths between which it acts


def turning_length(genus: int) -> float:
    """The turn must be past every wall of the tile, such as that of a loop at t = 4π.

    Each further handle moves the last wall out. Later turns cost variance, as exp(tω²/2).
    """
    t = max(14.0, 11.0 + 2 * genus) if genus else 7.0
    return t / 2 + np.log(4 * WIDEST)


class LengthMap(Protocol):
    """How drawn lengths become those of the necks; `Contour` explains the parts."""

    @property
    def turn(self) -> float: ...

    @property
    def direction(self) -> complex: ...

    def split(self, channel: Channel, drawn: RealArray) -> tuple[RealArray, RealArray, NDArray]: ...


class Contour(NamedTuple):
    """Past the length `turn`, ℓ runs to infinity in this `direction`.

    Of the turn, necks in series on a loop have the part `shared` in common. It keeps their cycle
    clear of the walls of det Y, which see only the sum of their lengths.
    """

    turn: float = np.inf
    direction: complex = 1j
    loops_only: bool = False  # whether a neck that separates the surface stays real
    shared: float = 0.0
    stretched: bool = False  # for an integrand whose tail has all necks of a loop long at once

    def split(self, channel: Channel, drawn: RealArray) -> tuple[RealArray, RealArray, NDArray]:
        """Return the parts of each length before and beyond the turn, and the Jacobian."""
        lengths, volumes = _stretched(channel, drawn) if self.stretched else (drawn, 1.0)
        if self.turn == np.inf:
            return lengths, np.zeros_like(lengths), np.full(len(lengths), volumes)
        turns = np.where(channel.separating & self.loops_only, np.inf, self.turn - self.shared)
        excess, series = np.maximum(lengths - turns, 0), _in_series(channel)
        totals, counts = excess @ series, (excess > 0) @ series
        # The share of the excess of each series that stays real.
        real = np.divide(self.shared, totals, out=np.ones_like(totals), where=totals > self.shared)
        scales = real + self.direction * (1 - real)
        jacobians = np.where(real < 1, self.direction * scales ** (counts - 1), 1).prod(axis=1)
        chain = series.argmax(axis=1)
        held = np.minimum(lengths, turns) + real[:, chain] * excess
        return held, (1 - real[:, chain]) * excess, volumes * jacobians


def _stretched(channel: Channel, lengths: RealArray) -> tuple[RealArray, RealArray]:
    """Square the total length of the loops over three decades, for a product of tails is thin."""
    on_loops = ~channel.separating
    start, end = (1 + (lengths @ on_loops) / scale for scale in _STRETCH)
    scales = start / end
    volumes = scales ** on_loops.sum() * (1 + 1 / end - 1 / start)
    return np.where(on_loops, lengths * scales[:, None], lengths), volumes


@lru_cache(maxsize=256)
def _in_series(channel: Channel) -> RealArray:
    """Return a column for each set of necks that lie on the same cycles."""
    cycles, apart = np.abs(channel.neck_flows[:, : channel.genus]), channel.separating
    names = np.column_stack([cycles, apart * np.arange(len(apart))])
    distinct, which = np.unique(names, axis=0, return_inverse=True)
    return np.eye(len(distinct))[which]
