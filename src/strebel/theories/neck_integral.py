"""∫ ∏dP (the primaries' weight) F(q) F(q̄), over a momentum on each neck of one surface.

It is split into the primaries alone and what each two levels of the block add. The dear high
levels add little, so they need only a coarse rule, or few points.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.coefficients import block_cost, monomials, powers
from strebel.fields.virasoro.sampled_blocks import HIGHEST_FOR_CORRELATORS, sampled_cost
from strebel.fields.virasoro.truncation import tail_error
from strebel.fields.virasoro.verma import states
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.momentum_points import (
    MOST_POINTS,
    NeckIntegrand,
    Rules,
    SobolSets,
    fitted_widths,
)
from strebel.theories.paths import Path
from strebel.theories.theory import STEP_BUDGET, Accuracy

MOST_RULED = 3  # necks
_MOST_STEPS = 7
_NOISE = 1e-12  # of a level's terms, below which a finer rule gains nothing
_ENTRIES = 4_000_000  # of coefficients, held at a time


class Spectrum(Protocol):
    """What a theory with a continuous spectrum offers. Momenta have a row for each neck."""

    def path(self, channel: Channel, neck: int, shortest: float, longest: float) -> Path: ...

    def log_primaries(self, channel: Channel, inner: NDArray) -> NDArray: ...

    def block_series(self, channel: Channel, inner: NDArray, level: int) -> NDArray: ...

    def blocks_by_neck(
        self, channel: Channel, inner: NDArray, q: ComplexArray, levels: IntArray
    ) -> ComplexArray: ...

    def rounding(self, channel: Channel) -> float: ...


@dataclass(frozen=True, eq=False)
class Integrand:
    """Without the factors of the open legs and of the ground state."""

    theory: Spectrum
    channel: Channel
    log_q: ComplexArray
    by_neck: bool = False  # whether a level is that of the widest neck, and not a total

    @cached_property
    def t(self) -> RealArray:
        return neck_times(self.log_q)

    @cached_property
    def paths(self) -> list[Path]:
        return [self.theory.path(self.channel, neck, t, t) for neck, t in enumerate(self.t)]

    @property
    def highest_level(self) -> int:
        return HIGHEST_FOR_CORRELATORS if self.by_neck else MAX_BLOCK_LEVEL

    @property
    def rounding(self) -> float:
        return self.theory.rounding(self.channel)

    def log_primaries(self, momenta: NDArray) -> NDArray:
        return self.theory.log_primaries(self.channel, momenta) - self.t @ momenta**2

    def gains(self, momenta: NDArray, low: int, high: int) -> tuple[NDArray, RealArray]:
        terms = self.block_levels(momenta, high, max(low, 0))
        whole, before = terms.sum(axis=1), terms[:, : low + 1].sum(axis=1)
        sizes = np.abs(terms[:, low + 1 :] * whole[::-1, None]).sum(axis=0)
        return whole.prod(axis=0) - before.prod(axis=0), sizes

    def tail(self, sizes: RealArray) -> RealArray:
        return tail_error(sizes)

    def total_weight(self, widths: RealArray, log_unit: float) -> None:
        return None

    def neck_levels(self, level: int) -> IntArray:
        """Give each neck the level at which its terms are as small as those of the widest."""
        rates = np.minimum(self.log_q.real + np.log(2), -0.3)
        return np.ceil(level * rates.max() / rates - 1e-9).astype(np.int64)

    def block_levels(self, momenta: NDArray, level: int, lumped: int = 0) -> ComplexArray:
        """Return each level of F(q), and of F(q̄): shape (2, levels, points).

        The levels up to `lumped` may all be counted as that one.
        """
        if not level:
            return np.ones((2, 1, momenta.shape[1]), dtype=complex)
        if self.by_neck:
            sums = np.zeros((2, level + 1, momenta.shape[1]), dtype=complex)
            for n in range(lumped, level + 1):
                arguments = self.channel, momenta, np.exp(self.log_q), self.neck_levels(n)
                sums[:, n] = self.theory.blocks_by_neck(*arguments)
            return np.diff(sums, axis=1, prepend=0)
        terms, totals = (
            monomials(np.exp(self.log_q), level),
            powers(len(momenta), level).sum(axis=1),
        )
        by_level, parts = terms * (totals == np.arange(level + 1)[:, None]), []
        held = len(terms) + block_cost(self.channel, level).entries * (len(momenta) == 1)
        for part in np.array_split(momenta, 1 + int(momenta.shape[1] * held // _ENTRIES), axis=1):
            series = self.theory.block_series(self.channel, part, level)
            real, imaginary = by_level.real @ series, 1j * (by_level.imag @ series)
            parts.append([real + imaginary, real - imaginary])
        return np.concatenate(parts, axis=2)

    def cost(self, level: int, points: int) -> float:
        if self.by_neck:
            return points * (2 * sampled_cost(self.channel, self.neck_levels(level)) + 3000)
        cost = block_cost(self.channel, level)
        # On one neck, each point has a weight of its own, and so a basis of its own.
        bases = 10 * len(states(level)) ** 3 * (len(self.log_q) == 1)
        return cost.overhead + points * (cost.operations + bases + 3000)


class Sum(NamedTuple):
    value: Any
    error: Any
    log_unit: float


def neck_integral(integrand: NeckIntegrand, accuracy: Accuracy) -> Sum:
    level, tolerance = accuracy.level, accuracy.goal(len(integrand.t))
    widths, log_unit = fitted_widths(integrand, accuracy.seed)
    source = Rules if len(integrand.t) <= MOST_RULED else SobolSets
    points = source(integrand, widths, log_unit, accuracy.seed)
    value, error, sizes = _rung(integrand, points, -1, 0, tolerance / 4)
    highest = level or integrand.highest_level
    for low in range(0, highest, 2):
        high, goal = min(low + 2, highest), tolerance * abs(value)
        if not level and low >= 4:
            dear = (
                integrand.cost(high, points.at(points.first_with_error).momenta.shape[1])
                > STEP_BUDGET
            )
            if dear or np.all(error + integrand.tail(sizes) < 0.9 * goal):
                break
        part, its_error, its_sizes = _rung(integrand, points, low, high, goal / 16)
        value, error, sizes = value + part, error + its_error, np.concatenate([sizes, its_sizes])
    rounding = integrand.rounding * sizes.sum(axis=0) / 2
    return Sum(value, error + integrand.tail(sizes) + rounding, log_unit)


def _rung(
    integrand: NeckIntegrand, points: Rules | SobolSets, low: int, high: int, goal: Any
) -> tuple[Any, Any, RealArray]:
    """Return what the levels past `low` add, its error, and the size of each of them."""
    found: list[ComplexArray] = []
    for step in range(_MOST_STEPS):
        momenta, weights = points.at(step)
        added, each = integrand.gains(momenta, low, high)
        found.append(added @ weights.T)
        sizes = each @ np.abs(weights).mean(axis=0)
        value, error = found[-1].mean(axis=-1), points.error(found, sizes.sum(axis=0))
        more = int(points.growth * momenta.shape[1])
        last = integrand.cost(high, more) > STEP_BUDGET or more > MOST_POINTS
        allowed = np.maximum(goal * (1 if high else abs(value)), _NOISE * sizes.sum(axis=0))
        if np.all(error <= allowed) or last:
            break
    return value, error, sizes
