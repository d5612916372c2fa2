"""The integrand of N = 1 Liouville theory on one surface, for one choice of the R necks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.truncation import geometric_tail
from strebel.fields.virasoro.verma import states
from strebel.special.double_gamma import rounding
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.limits import MAX_SUPER_LEVEL
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.paths import RealAxis
from strebel.theories.super_sector import Sector

_DEARER = 2.5  # a sum over the spin structures has many such integrals, which share a budget
_MOST_RATE = 4
_MOST_NODES = 56  # on a neck, for the network of the primaries


@dataclass(frozen=True, eq=False)
class SuperIntegrand:
    """Without the factors of the open legs and of the ground states."""

    sector: Sector
    log_q: ComplexArray
    highest_level = MAX_SUPER_LEVEL

    @cached_property
    def t(self) -> RealArray:
        return neck_times(self.log_q)

    @cached_property
    def paths(self) -> list[RealAxis]:
        return [self.sector.path(neck, t, t) for neck, t in enumerate(self.t)]

    @cached_property
    def rates(self) -> RealArray:
        """A level of a narrow neck counts as so many of the widest: fewer than its q suggests."""
        ratios = self.log_q.real / self.log_q.real.max(initial=-np.inf)
        return np.clip(ratios // 1.5, 1, _MOST_RATE)

    @property
    def rounding(self) -> float:
        reach = np.abs(self.sector.external).max(initial=0)
        return 16 * self.sector.layout.channel.spheres * float(rounding(self.sector.b, reach))

    def log_primaries(self, momenta: NDArray) -> NDArray:
        return self.sector.log_couplings(momenta)[0] - self.t @ momenta**2

    def gains(self, momenta: NDArray, low: int, high: int) -> tuple[NDArray, RealArray]:
        return self.sector.products(momenta, self.log_q[:, None], self.rates, low, high)

    def tail(self, sizes: RealArray) -> RealArray:
        return geometric_tail(sizes, np.exp(self.log_q.real.max()))

    def total_weight(self, widths: RealArray, log_unit: float) -> complex | None:
        rules = [path.rule(0.5, 8 * width) for path, width in zip(self.paths, widths, strict=True)]
        if max(len(nodes) for nodes, _ in rules) > _MOST_NODES:
            return None
        logs = [np.log(steps) - t * p**2 for (p, steps), t in zip(rules, self.t, strict=True)]
        total = np.exp(self.sector.log_total([nodes for nodes, _ in rules], logs) - log_unit)
        return total.real if np.isrealobj(self.log_primaries(widths[:, None])) else total

    def cost(self, level: int, points: int) -> float:
        cost = self.sector.cost(level, self.rates)
        # On one neck, each point has a weight of its own, and so a basis of its own.
        bases = (len(self.log_q) == 1) * len(states(level, self.sector.layout.algebras[0])) ** 3
        return _DEARER * (cost.overhead + points * (cost.operations + bases + 10_000))
