"""Liouville theory at c = 25, and timelike Liouville theory at c = 1, on surfaces of genus 2.

The tables are a cache of the general blocks and couplings, on one grid of momenta.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.coefficients import monomials, powers, series_coefficients
from strebel.graphs.channels import NAMED, read_channel
from strebel.special.siegel import checked_period_matrix
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import require_integer, verdict, warn_inaccurate
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.from_periods import (
    Necks,
    plumbing_parameters,
    reduced_genus2,
    suits_theta,
)
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.dozz import log_couplings
from strebel.theories.momentum_rule import MomentumRule

_LONGEST = 80.0  # −2 log|4q| past which q counts as 0, since denormal powers are slow
_STEP, _FINE_STEP = 0.22, 0.15
_ENTRIES = 400_000  # of blocks, evaluated at a time


class Resolution(NamedTuple):
    """A theory at one resolution: the total level of its blocks, and the step in log P."""

    timelike: bool
    level: int
    step: float

    @property
    def c(self) -> int:
        return 1 if self.timelike else 25

    @property
    def rule(self) -> MomentumRule:
        if self.timelike:
            # The integrand is even, so ℝ + iε may be bent onto two rays, clear of its real poles.
            count = round(1.5 / self.step) + 2
            circle = 0.17**2 * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
            return MomentumRule(self.step, 0.17, 2.7, (0.42, -0.42), circle, np.arange(count) - 2)
        count = round(1 / self.step) + 1
        inner = 0.25**2 * np.cos(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** 2
        return MomentumRule(self.step, 0.25, 3.0, (0.0,), inner, np.arange(count) + 1)


@dataclass(frozen=True, eq=False)
class Table:
    """The blocks and the structure constants of one channel, on the grid of momenta."""

    theory: Resolution
    coefficients: NDArray  # (powers of q, triples)
    constants: NDArray

    def log_sums(
        self, plumbing: Necks, extra: RealArray | float = 0.0, level: int | None = None
    ) -> RealArray:
        """Return log(Z/|Z_osc|^2c) without ∏|4q|^((c−1)/12). `extra` is taken from log q₃."""
        level = self.theory.level if level is None else level
        rule, coefficients = self.theory.rule, self.coefficients[: len(powers(3, level))]
        log_q = plumbing.log_q - np.outer(extra, [0, 0, 1])
        t = neck_times(log_q)
        weights, size = rule.weights(t) / np.pi, len(rule.squares)
        sums, height = np.empty(len(t)), max(1, _ENTRIES // len(self.constants))
        for rows in (slice(start, start + height) for start in range(0, len(t), height)):
            terms = monomials(np.where(t[rows] < _LONGEST, np.exp(log_q[rows]), 0), level)
            # F(q) F(q̄), also when the weights are complex. One real product serves both parts.
            parts = np.vstack([terms.real, terms.imag]) @ coefficients.view(float)
            parts = np.square(parts.view(coefficients.dtype), out=parts.view(coefficients.dtype))
            values = (parts[: len(terms)] + parts[len(terms) :]) * self.constants
            for neck in 2, 1, 0:
                values = values.reshape(len(terms), -1, size) @ weights[rows, neck, :, None]
            sums[rows] = values.real.ravel()
        with np.errstate(invalid="ignore"):
            return np.log(sums) - 2 * self.theory.c * plumbing.log_oscillators


Tables = dict[str, Table]  # of one theory, by channel


@lru_cache(maxsize=12)
def tabulate(theory: Resolution, channel: str) -> Table:
    squares = theory.rule.squares
    grid = np.array(list(product(range(len(squares)), repeat=3))).T
    coefficients = series_coefficients(
        read_channel(channel), theory.c, squares[grid] + (theory.c - 1) / 24, theory.level
    )
    momenta = np.sqrt(squares)[grid]
    if theory.timelike:
        constants = np.exp(-log_couplings(25, read_channel(channel), 1j * momenta))
    else:
        constants = np.exp(log_couplings(25, read_channel(channel), momenta))
        constants *= (4 * squares[grid]).prod(axis=0)
    return Table(theory, np.ascontiguousarray(coefficients), constants)


def both_channels(theory: Resolution) -> Tables:
    return {channel: tabulate(theory, channel) for channel in NAMED}


def log_liouville(
    period_matrix: ArrayLike, *, timelike: bool = False, level: int | None = None
) -> Any:
    r"""Return an invariant of Liouville theory at genus 2, which depends on no frame and no basis.

    .. math:: \log \frac{(\det Y)^{c/2} \, Z}{|Z_\text{osc}|^{2c}}

    The first call takes some seconds to tabulate the blocks. See docs/liouville.md.

    Parameters
    ----------
    period_matrix : array_like
        Ω, or a batch of shape (..., 2, 2).
    timelike : bool
        Whether Z is that of the timelike theory at c = 1, and not of Liouville theory at c = 25.
    level : int, optional
        The total level of the blocks: by default 10, or 6 if timelike.

    Returns
    -------
    float or ndarray
        The logarithm. An error above 1e-4, or 1e-3 if timelike, gets a warning.

    Examples
    --------
    >>> omega = np.array([[1.6j, 0.1j], [0.1j, 2j]])
    >>> strebel.log_liouville([omega, -np.linalg.inv(omega)], level=6).round(4)
    array([-44.0093, -44.0093])
    """
    omega = checked_period_matrix(period_matrix, batched=True)
    level = require_integer(
        "the level", (6 if timelike else 10) if level is None else level, 2, MAX_BLOCK_LEVEL
    )
    theory, (reduced, rounding) = Resolution(bool(timelike), level, _STEP), reduced_genus2(omega)
    # The low levels hold nearly all of the rule's error, and are cheap to integrate finely.
    coarse, fine = theory._replace(level=2), theory._replace(level=2, step=_FINE_STEP)
    logs, in_theta = np.empty((4, len(reduced))), suits_theta(reduced)
    for channel, rows in zip(NAMED, map(np.flatnonzero, (in_theta, ~in_theta)), strict=True):
        for batch in (rows[start : start + 500] for start in range(0, len(rows), 500)):
            wanted = (theory, level), (theory, level - 2), (coarse, 2), (fine, 2)
            sums = [(tabulate(variant, channel), n) for variant, n in wanted]
            logs[:, batch] = log_invariants(sums, channel, reduced[batch])
    correction, loosest = logs[3] - logs[2], 1e-3 if timelike else 1e-4
    # Each two levels gain about a factor of five, at the worst point in the fundamental domain.
    errors = np.abs(logs[0] - logs[1]) / 5 + np.abs(correction)
    if not (error := errors.max(initial=0)) <= loosest:
        warn_inaccurate(f"the Liouville partition function {verdict(error)} at level {level}")
    if (error := (theory.c + 1) * rounding.max(initial=0)) > loosest:
        warn_inaccurate(f"the Liouville partition function {verdict(error)}, by the rounding of Ω")
    return (logs[0] + correction).reshape(omega.shape[:-2])[()]


def log_invariants(
    sums: Sequence[tuple[Table, int]], channel: str, reduced: ComplexArray
) -> RealArray:
    """Return what `log_liouville` does, in a given channel, with a row for each table and level."""
    plumbing, c = plumbing_parameters(channel, reduced, 1e-9), sums[0][0].theory.c
    rest = c / 2 * np.linalg.slogdet(reduced.imag)[1]
    rest -= (c - 1) / 24 * neck_times(plumbing.log_q).sum(axis=1)
    return np.array([table.log_sums(plumbing, level=level) + rest for table, level in sums])
