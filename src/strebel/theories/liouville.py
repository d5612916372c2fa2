"""Liouville theory at any c > 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.blocks import checked_weights
from strebel.fields.virasoro.classic import log_plumbed_block
from strebel.fields.virasoro.coefficients import (
    block_coefficients,
    block_cost,
    monomials,
    powers,
    require_affordable,
)
from strebel.fields.virasoro.sampled_blocks import HIGHEST_LEVEL, sampled_blocks
from strebel.fields.virasoro.truncation import Series
from strebel.fields.virasoro.verma import states
from strebel.graphs.channels import Channel
from strebel.montecarlo.replicates import Seed
from strebel.special.double_gamma import coupling, rounding
from strebel.support.arrays import ComplexArray, RealArray, as_vectors, number_array
from strebel.support.limits import MAX_INTEGRATED_MOMENTUM
from strebel.surfaces.plumbing.few_modes import powers_above
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface, neck_times
from strebel.theories.batch import Batch
from strebel.theories.correlators import correlator
from strebel.theories.dozz import (
    checked_liouville_charge,
    checked_momenta,
    first_pole,
    log_couplings,
    log_legs,
    log_structure_constants,
    require_short_of_poles,
)
from strebel.theories.drawn_momenta import SETS, drawn_momenta
from strebel.theories.four_points import four_point_integral
from strebel.theories.neck_integral import neck_integral
from strebel.theories.theory import Accuracy, Scaled, Theory

_ENTRIES = 4_000_000  # of coefficients, held at a time


class Liouville(Theory):
    """Z = ∫₀^∞ ∏_necks (dP/π) |4q|^2h ∏_spheres C |F|², where h = (c − 1)/24 + P².

    `momenta` are those at the punctures: real, or imaginary short of the first pole.

    >>> Liouville(25, [0.5, 0.5j]).weights.tolist()
    [1.25, 0.75]
    """

    reads_labels = True

    def __init__(self, c: float, momenta: ArrayLike = ()) -> None:
        self.c = checked_liouville_charge(c)
        given = np.atleast_1d(as_vectors(checked_momenta(momenta, self.c), momenta))
        if given.ndim != 1:
            raise ValueError(f"the momenta must be a list, but have the shape {given.shape}")
        self.momenta, self._ground = number_array("", given), (self.c - 1) / 24
        self.weights = self._ground + (given**2).real

    def random_numbers(self, necks: int) -> int:
        return necks + 1

    def require_space(self, genus: int, punctures: int) -> None:
        self._require_operators(punctures, 3 * genus - 3 + punctures)
        together = np.sort(np.abs(self.momenta.imag))[-3 if (genus, punctures) == (0, 3) else -2 :]
        require_short_of_poles(together.sum(), self.c, "the operators that may meet")

    def log_value(self, batch: Batch) -> NDArray:
        """Every set of momenta gives its primaries, and one, chosen by that weight, its blocks."""
        t, rows = batch.t, np.arange(len(batch))
        inner, factors, exponents = drawn_momenta(t, batch.uniforms)
        outer = np.repeat(self.momenta[batch.labels.T][..., None], SETS, axis=-1)
        momenta = np.concatenate([inner, outer])
        logs = log_couplings(self.c, batch.channel, momenta.reshape(len(momenta), -1))
        logs = logs.reshape(exponents.shape) + exponents
        units = logs.real.max(axis=1)
        primaries = factors * np.exp(logs - units[:, None])
        if not batch.on_contour:
            primaries = primaries.real
        sums = np.cumsum(np.abs(primaries), axis=1)
        chosen = (sums[:, :-1] < batch.uniforms[:, -1:] * sums[:, -1:]).sum(axis=1)
        blocks = self._both_blocks(batch, self._ground + momenta[:, rows, chosen].T ** 2)
        value = primaries.sum(axis=1) + np.sign(primaries[rows, chosen]) * sums[:, -1] * (
            blocks - 1
        )
        with np.errstate(divide="ignore"):
            logs = np.log(value / (SETS * np.pi ** t.shape[1]) + 0j)
        return logs + units + self._log_legs - self._ground * t.sum(axis=1)

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        channel, ones = plumbed.graph, np.ones(len(plumbed.q))
        self._require_operators(len(channel.legs), len(channel.necks))
        on_lines = np.append(np.zeros(len(channel.necks)), np.abs(self.momenta.imag))
        reaches = on_lines[channel.lines].reshape(-1, 3).sum(axis=1)
        require_short_of_poles(reaches, self.c, "the operators on one sphere of this channel")
        if not channel.necks:
            logs, error = log_structure_constants(self.c, self.momenta[:, None] + 0j)
            return Scaled(ones, error * ones, logs * ones)
        if accuracy.level:
            require_affordable(block_cost(channel, accuracy.level), accuracy.level, 200)
        if not self.momenta.all():
            return Scaled(0 * ones, 0 * ones, 0 * ones)
        integrands = (_Integrand(channel, self.c, self.momenta, row) for row in plumbed.log_q)
        by_recursion = (channel.genus, len(channel.legs)) == (0, 4) and not accuracy.level
        integral = four_point_integral if by_recursion else neck_integral
        sums = [integral(integrand, accuracy) for integrand in integrands]
        value, error, logs = np.array(sums, dtype=float).reshape(-1, 3).T
        return Scaled(value, error, logs + self._log_legs - self._ground * plumbed.t.sum(axis=1))

    @cached_property
    def _log_legs(self) -> complex:
        return log_legs(self.c, self.momenta + 0j).sum()

    def _both_blocks(self, batch: Batch, weights: NDArray) -> NDArray:
        levels = powers_above(batch.log_q, batch.tolerance, HIGHEST_LEVEL)
        if batch.on_contour:
            q = np.stack([batch.q, batch.q_bar], axis=1)
            return sampled_blocks(batch.channel, self.c, weights, q, levels).prod(axis=1)
        blocks = sampled_blocks(batch.channel, self.c, weights.real, batch.q[:, None], levels)
        return np.abs(blocks[:, 0]) ** 2

    def _require_operators(self, punctures: int, necks: int) -> None:
        if len(self.momenta) != punctures:
            raise ValueError(
                f"Liouville theory has no identity, so it needs {punctures} momenta, one for each "
                f"puncture, but got {len(self.momenta)}"
            )
        if necks and (largest := np.abs(self.momenta).max(initial=0)) > MAX_INTEGRATED_MOMENTUM:
            raise ValueError(
                f"the momentum {largest:g} is past the limit of {MAX_INTEGRATED_MOMENTUM} "
                "for a surface with necks"
            )

    def __repr__(self) -> str:
        momenta = f", {self.momenta.tolist()}" * bool(len(self.momenta))
        return f"{type(self).__name__}({self.c!r}{momenta})"


def liouville_correlator(
    plumbed: PlumbedSurface,
    momenta: ArrayLike = (),
    c: float = 25,
    *,
    level: int | None = None,
    tolerance: float | None = None,
    seed: Seed = 0,
) -> Series:
    """Return `correlator(Liouville(c, momenta), plumbed)`, as a value and an error.

    >>> from strebel import flat_surface
    >>> print(f"{liouville_correlator(flat_surface(tau=1j), [0.5]).value:.6g}")
    2.41781
    """
    outer = checked_weights(
        "momenta", momenta, len(checked_surface(plumbed).graph.legs), "puncture"
    )
    return correlator(
        Liouville(c, outer), plumbed, level=level, tolerance=tolerance, seed=seed
    ).series


@dataclass(frozen=True, eq=False)
class _Integrand:
    """Without the factors of the open legs and of the ground state. It is positive."""

    channel: Channel
    c: float
    external: NDArray
    log_q: ComplexArray

    @property
    def lengths(self) -> RealArray:
        return neck_times(self.log_q)

    @property
    def rounding(self) -> float:
        reach = 2 * np.abs(self.external).max(initial=0)
        return 4 * self.channel.spheres * float(rounding(coupling(self.c), reach))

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
        on_lines = np.vstack([momenta, np.outer(self.external, np.ones(momenta.shape[1]))])
        measure = np.log(4 * momenta**2 / np.pi).sum(axis=0) - self.lengths @ momenta**2
        return measure + log_couplings(self.c, self.channel, on_lines).real

    def block_levels(self, momenta: RealArray, level: int) -> NDArray:
        ground, terms = (self.c - 1) / 24, monomials(np.exp(self.log_q), level)
        totals = powers(len(momenta), level).sum(axis=1)
        by_level = terms * (totals == np.arange(level + 1)[:, None])
        outer, parts = (self.external**2).real + ground, []
        held = len(terms) + block_cost(self.channel, level).entries * (len(momenta) == 1)
        for own in np.array_split(momenta, 1 + int(momenta.shape[1] * held // _ENTRIES), axis=1):
            coefficients = block_coefficients(self.channel, self.c, own**2 + ground, level, outer)
            parts.append(by_level.real @ coefficients + 1j * (by_level.imag @ coefficients))
        return np.hstack(parts)

    def log_blocks(self, momenta: RealArray, order: int) -> Series:
        """Return log|F|² of four points on a sphere, and its error."""
        ground = (self.c - 1) / 24
        outer, q = (self.external**2).real + ground, np.exp(self.log_q.item())
        logs, errors = log_plumbed_block(self.channel, self.c, outer, momenta**2 + ground, q, order)
        return Series(2 * logs, np.minimum(errors, 1e100) * (2 + np.minimum(errors, 1e100)))

    def cost(self, level: int, points: int) -> float:
        cost = block_cost(self.channel, level)
        # On one neck, each point has a weight of its own, and so a basis of its own.
        bases = 10 * len(states(level)) ** 3 * (len(self.log_q) == 1)
        return cost.overhead + points * (cost.operations + bases + 3000)
