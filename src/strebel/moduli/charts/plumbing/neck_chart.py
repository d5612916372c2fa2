"""Σ_channels 1/|Aut| ∫_tile ∏_necks (dℓ dθ/2π) × an integrand, with q = exp(−ℓ + iθ)/3.

The sum over channels is one over graphs with unlabelled open legs, and a random order of the
punctures on them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import factorial
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.contour import LengthMap
from strebel.moduli.charts.plumbing.mixture import Mixture, neck_lengths
from strebel.moduli.charts.plumbing.tile import WIDEST, cycles_are_long, is_shortest
from strebel.montecarlo.diagnostics import overreach_doubts
from strebel.montecarlo.replicates import Replicate, cube_points
from strebel.montecarlo.terms import Columns, Terms, by_rows, finite, join_rows
from strebel.special.inversions import maximises_det_y
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.plumbing.few_modes import MOST_MODES, bosons, powers_above
from strebel.surfaces.plumbing.modes import period_matrices
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch

_DEEP = 24.0  # the length of a neck from which tails are diagnosed
_BATCH = 4096  # surfaces at a time, which fit the processor's cache and let Ctrl-C through


class Truncation(NamedTuple):
    """A term in q that is left out has a random phase, so an integral errs by about its square."""

    modes: float = 2e-3  # the least |2q|ⁿ that is kept
    levels: float = 1e-2  # likewise, in a block
    fewest_modes: int = 0
    rivals: int = 2048  # that the search for a shorter plumbing follows, at most
    narrowest_flip: float = 0.11
    detour: float = 0.3

    def refined(self) -> "Truncation":
        return Truncation(
            self.modes / 30,
            self.levels / 10,
            self.fewest_modes,
            4 * self.rivals,
            0.75 * self.narrowest_flip,
            1.5 * self.detour,
        )


class Integrand(Protocol):
    @property
    def key(self) -> str: ...

    def random_numbers(self, necks: int) -> int:
        """Return how many it needs for each surface."""

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        """Return the density in ∏ dℓ dθ/2π, with a row for each surface."""


@runtime_checkable
class RandomIntegrand(Integrand, Protocol):
    """One that draws momenta with its random numbers."""

    def overreach(self, batch: Batch) -> NDArray:
        """Return that of each theory, by (surface, entry of the integrand, factor)."""


@dataclass(frozen=True)
class _Overreach:
    """The size of an integrand, alone and times each overreach."""

    of: RandomIntegrand
    key = "overreach"

    def random_numbers(self, necks: int) -> int:
        return self.of.random_numbers(necks)

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        sizes = np.abs(self.of.values(batch, truncation)).reshape(len(batch), -1, 1)
        return np.concatenate([sizes, sizes * self.of.overreach(batch)], axis=2)


class NeckDraws(NamedTuple):
    shapes: IntArray
    u: RealArray
    densities: RealArray
    rest: RealArray  # uniform: the angles, the order of the punctures, and the matter's own

    @property
    def coordinates(self) -> Columns:
        lengths = neck_lengths(self.u)[0].astype(np.float32)
        return {"shapes": self.shapes.astype(np.uint16), "neck_lengths": lengths}

    @property
    def depths(self) -> RealArray:
        return neck_lengths(self.u.min(axis=1, keepdims=True))[0][:, 0] / _DEEP

    def take(self, rows: IntArray) -> "NeckDraws":
        return NeckDraws(self.shapes[rows], self.u[rows], self.densities[rows], self.rest[rows])


@dataclass(frozen=True, eq=False)
class NeckChart:
    mixture: Mixture
    integrand: Integrand
    truncation: Truncation
    contour: LengthMap

    @property
    def key(self) -> str:
        return f"{self.integrand.key} on plumbed M({self.mixture.genus}, {self.mixture.punctures})"

    def refined(self) -> "NeckChart":
        return replace(self, truncation=self.truncation.refined())

    def doubts(self, probes: Replicate) -> list[str]:
        """Draws that are too narrow miss a part of the integral, which no spread of them shows."""
        numbers = self.integrand.random_numbers(self.mixture.histograms.shape[2])
        if not (numbers and isinstance(self.integrand, RandomIntegrand)):
            return []
        chart = replace(self, integrand=_Overreach(self.integrand))
        if (terms := finite(chart.terms(chart.draw([probes])).weights)).ndim == 1:
            return []
        # The contour gives all columns of a sample one phase.
        sizes, products = np.abs(terms[..., :1]), (terms[..., 1:] * np.sign(terms[..., :1]).conj())
        return overreach_doubts(sizes, products.real)

    def draw(self, replicates: Sequence[Replicate]) -> NeckDraws:
        necks = self.mixture.histograms.shape[2]
        cube = cube_points(2 * necks + 2 + self.integrand.random_numbers(necks), replicates)
        return NeckDraws(
            *self.mixture.draw(cube[:, 0], cube[:, 1 : necks + 1]), cube[:, necks + 1 :]
        )

    def terms(self, draws: NeckDraws) -> Terms:
        (count, necks), punctures = draws.u.shape, self.mixture.punctures
        lengths, volumes = neck_lengths(draws.u)
        phases = 2j * np.pi * (draws.rest[:, :necks] - 0.5)
        places, parts = [np.zeros(0, dtype=int)], [np.zeros(0)]
        for shape, channel in enumerate(self.mixture.shapes):
            of_shape = np.flatnonzero(draws.shapes == shape)
            labellings = factorial(punctures) / len(self.mixture.symmetries[shape])
            for rows in np.split(of_shape, range(_BATCH, len(of_shape), _BATCH)):
                held, beyond, jacobians = self.contour.split(channel, lengths[rows])
                log_q = np.log(WIDEST) - held + phases[rows]
                kept, surfaces = in_tile(channel, log_q, self.truncation)
                if len(rows := rows[kept]):
                    values = self._values(surfaces, beyond[kept], draws.rest[rows, necks:])
                    measures = labellings * jacobians[kept] * volumes[rows]
                    parts.append(by_rows(values, measures / draws.densities[rows]))
                    places.append(rows)
        found = join_rows(parts)
        weights = np.zeros((count, *found.shape[1:]), dtype=found.dtype)
        weights[np.concatenate(places)] = found
        return Terms(weights, np.zeros(count), np.zeros(count, dtype=bool), {})

    def _values(self, surfaces: PlumbedSurface, beyond: RealArray, uniforms: RealArray) -> NDArray:
        """Return the integrand, where each ℓ has run so far `beyond` the turn."""
        channel, left, right = surfaces.graph, surfaces, surfaces
        direction = self.contour.direction
        if on_contour := self.contour.turn < np.inf:
            left, right = (
                plumbed_roughly(channel, surfaces.log_q - ray * beyond, self.truncation)
                for ray in (direction, direction.conjugate())
            )
        labels = permutations_from(uniforms[:, 0], len(channel.legs))
        batch = Batch(left, right, on_contour, labels, uniforms[:, 1:], self.truncation.levels)
        return self.integrand.values(batch, self.truncation)


def in_tile(
    channel: Channel, log_q: ComplexArray, truncation: Truncation
) -> tuple[IntArray, PlumbedSurface]:
    """Return the rows that are kept, and their surfaces."""
    rows = np.flatnonzero(cycles_are_long(channel, log_q))
    plumbed = plumbed_roughly(channel, log_q[rows], truncation)
    kept = _with_largest_det_y(plumbed, truncation)
    kept = kept[
        is_shortest(
            channel,
            plumbed.log_q[kept],
            truncation.rivals,
            truncation.narrowest_flip,
            truncation.detour,
        )
    ]
    return rows[kept], plumbed.take(kept)


def _with_largest_det_y(plumbed: PlumbedSurface, truncation: Truncation) -> IntArray:
    """Decide with more modes beside a wall, where an error would cost a sample's whole weight."""
    omega, margin = period_matrices(plumbed.pairings, plumbed.genus), 5 * truncation.modes
    rows = np.flatnonzero(maximises_det_y(omega, -margin))
    kept = maximises_det_y(omega[rows], margin)
    finer = truncation._replace(modes=truncation.modes / 100)
    close = plumbed_roughly(plumbed.graph, plumbed.log_q[rows[~kept]], finer)
    kept[~kept] = maximises_det_y(period_matrices(close.pairings, plumbed.genus))
    return rows[kept]


def plumbed_roughly(
    channel: Channel, log_q: ComplexArray, truncation: Truncation
) -> PlumbedSurface:
    pairings, determinants = bosons(channel, log_q, _mode_counts(log_q, truncation))
    errors = np.full(len(log_q), truncation.modes)
    return PlumbedSurface(
        channel, np.exp(log_q), log_q, pairings, 1 / np.sqrt(determinants), errors
    )


def _mode_counts(log_q: ComplexArray, truncation: Truncation) -> IntArray:
    return np.maximum(powers_above(log_q, truncation.modes, MOST_MODES), truncation.fewest_modes)


def permutations_from(uniform: RealArray, count: int) -> IntArray:
    """Read each number in the factorial base, as the swaps of a shuffle."""
    orders, rows = np.tile(np.arange(count), (len(uniform), 1)), np.arange(len(uniform))
    for i in range(count - 1):
        uniform, digits = np.modf(uniform * (count - i))
        other = i + np.minimum(digits.astype(int), count - i - 1)
        orders[:, i], orders[rows, other] = orders[rows, other], orders[:, i].copy()
    return orders
