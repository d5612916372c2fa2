"""Correlators of Liouville theory at any c > 1, on any channel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.theories.dozz import (
    checked_liouville_charge,
    checked_momenta,
    first_pole,
    log_legs,
    log_vertex,
    require_short_of_poles,
)
from strebel.fields.theories.neck_integral import Sum, neck_integral
from strebel.fields.virasoro.blocks import checked_weights
from strebel.fields.virasoro.coefficients import (
    block_coefficients,
    block_cost,
    monomials,
    powers,
    require_affordable,
)
from strebel.fields.virasoro.truncation import Series, judged, times_exponential
from strebel.graphs.channels import Channel
from strebel.montecarlo.replicates import Seed, checked_seed
from strebel.support.arrays import ComplexArray, RealArray, real_number
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface

_ENTRIES = 4_000_000  # of coefficients, held at a time


def liouville_correlator(
    plumbed: PlumbedSurface,
    momenta: ArrayLike = (),
    c: float = 25,
    *,
    level: int | None = None,
    tolerance: float | None = None,
    seed: Seed = 0,
) -> Series:
    """Return Z = ∫₀^∞ ∏_necks (dP/π) |4q|^2h ∏_spheres C |F|², with its error.

    A weight is h = (c − 1)/24 + P². `momenta` are those at the punctures: real, or imaginary short
    of the first pole. The frame is that of the plumbing, or the flat one on a `flat_surface`.

    The level rises, and the integral is refined, until the relative error is below `tolerance` or
    a step would take more than some seconds. A given `level` is always reached. Up to three necks
    the integral is a rule, and the default tolerance is 1e-9. Past that it takes Sobol points
    from `seed`, and the default is 2e-4.
    """
    channel, charge = checked_surface(plumbed).graph, checked_liouville_charge(c)
    outer = checked_momenta(
        checked_weights("momenta", momenta, len(channel.legs), "puncture"), charge
    )
    on_lines = np.append(np.zeros(len(channel.necks)), np.abs(outer.imag))
    reaches = on_lines[channel.lines].reshape(-1, 3).sum(axis=1)
    require_short_of_poles(reaches, charge, "the operators on one sphere of this channel")
    if level is not None:
        level = require_integer("the level", level, 1, MAX_BLOCK_LEVEL)
        require_affordable(block_cost(channel, level), level, 200)
    if tolerance is not None and not 0 < (tolerance := real_number("tolerance", tolerance)) < 1:
        raise ValueError(f"tolerance must lie between 0 and 1, not {tolerance!r}")
    shape, seed = plumbed.log_q.shape[:-1], checked_seed(seed)
    legs = log_legs(charge, outer).sum()
    if np.isneginf(legs.real):
        return judged("the correlator", np.zeros(shape), np.zeros(shape), "")
    rows = plumbed.log_q.reshape(np.prod(shape, dtype=int), len(channel.necks))
    sums = [
        _integral(_Integrand(channel, charge, outer, row), level, tolerance, seed) for row in rows
    ]
    value, error, logs = np.array(sums, dtype=float).reshape(-1, 3).T
    logs = logs + legs + (charge - 1) / 12 * (rows.real + np.log(4)).sum(axis=1)
    if plumbed.frame:
        weights = (outer**2).real + (charge - 1) / 24
        logs += plumbed.frame.log_factor(charge, weights, weights).real
        error += plumbed.frame.error * (charge + 2 * weights.sum()) * np.abs(value)
    value, error = times_exponential("the correlator", Series(value, error), logs)
    value = value.real if abs(np.sin(legs.imag)) < 1e-9 else 1j * value.imag
    advice = "at the highest level and the finest integral that were tried"
    return judged("the correlator", value.reshape(shape), error.reshape(shape), advice)


def _integral(
    integrand: "_Integrand", level: int | None, tolerance: float | None, seed: int
) -> Sum:
    if integrand.channel.necks:
        return neck_integral(integrand, level, tolerance, seed)
    return Sum(1.0, 1e-12, integrand.log_primaries(np.zeros((0, 1))).item())


@dataclass(frozen=True, eq=False)
class _Integrand:
    """Without the factors of the open legs and of the ground state. It is positive."""

    channel: Channel
    c: float
    external: ComplexArray
    log_q: ComplexArray

    @property
    def lengths(self) -> RealArray:
        return -2 * (self.log_q.real + np.log(4))

    @cached_property
    def pole_distances(self) -> RealArray:
        distances = np.full((2, len(self.log_q)), first_pole(self.c))
        for lines in self.channel.lines.reshape(-1, 3):
            necks = lines[lines < len(self.log_q)]
            outer = self.external[lines[lines >= len(self.log_q)] - len(self.log_q)]
            loops = (necks[:, None] == necks).sum(axis=1)  # a loop's poles are at 2P
            own = (first_pole(self.c) - np.abs(outer.imag).sum()) / loops
            at_zero = len(set(necks)) == 1 and not outer.real.any()
            for row in distances[: 1 if at_zero else 2]:
                row[necks] = np.minimum(row[necks], own)
        # Far from P = 0 the poles of a loop's own legs remain.
        loops = np.array([first // 3 == second // 3 for first, second in self.channel.necks])
        return np.minimum(distances, first_pole(self.c) / (1 + loops))

    def log_primaries(self, momenta: RealArray) -> RealArray:
        logs = (2 * log_legs(self.c, momenta) - np.log(np.pi)).sum(
            axis=0
        ) - self.lengths @ momenta**2
        on_lines = [*momenta, *(np.full(momenta.shape[1], p) for p in self.external)]
        for lines in self.channel.lines.reshape(-1, 3):
            logs += log_vertex(self.c, [on_lines[line] for line in lines]).real
        return logs

    def block_levels(self, momenta: RealArray, level: int) -> NDArray:
        ground, terms = (self.c - 1) / 24, monomials(np.exp(self.log_q), level)
        by_level = terms * (
            powers(len(momenta), level).sum(axis=1) == np.arange(level + 1)[:, None]
        )
        outer, parts = (self.external**2).real + ground, []
        for own in np.array_split(momenta, 1 + momenta.shape[1] * len(terms) // _ENTRIES, axis=1):
            coefficients = block_coefficients(self.channel, self.c, own**2 + ground, level, outer)
            parts.append(by_level.real @ coefficients + 1j * (by_level.imag @ coefficients))
        return np.hstack(parts)

    def cost(self, level: int, points: int) -> float:
        cost = block_cost(self.channel, level)
        return cost.overhead + points * (cost.operations + 3000)
