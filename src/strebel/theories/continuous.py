"""What the theories with a continuous spectrum share: Z = ∫ ∏_necks dP ⋯ F(q) F(q̄)."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.coefficients import block_cost, require_affordable, series_coefficients
from strebel.fields.virasoro.four_point_series import plumbed_series
from strebel.fields.virasoro.sampled_blocks import HIGHEST_LEVEL, sampled_blocks
from strebel.graphs.channels import Channel
from strebel.special.double_gamma import rounding
from strebel.support.arrays import ComplexArray, IntArray, RealArray, as_vectors, number_array
from strebel.support.limits import MAX_INTEGRATED_MOMENTUM
from strebel.surfaces.plumbing.few_modes import powers_above
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch
from strebel.theories.dozz import checked_momenta
from strebel.theories.drawn_momenta import drawn_momenta
from strebel.theories.neck_integral import MOST_RULED, Integrand, Sum, neck_integral
from strebel.theories.paths import AbovePoles, Path, RealAxis
from strebel.theories.theory import Accuracy, NeckRule, NeckTerms, Scaled, Theory


class ContinuousTheory(Theory, ABC):
    """A weight is h = (c − 1)/24 + P², and `momenta` are those at the punctures."""

    reads_labels = True
    kind_of_path: ClassVar[type[RealAxis] | type[AbovePoles]]
    finer: ClassVar[float] = 1  # by this factor its blocks go past the tolerance of a batch
    b: complex

    def __init__(self, c: complex, momenta: ArrayLike) -> None:
        given = np.atleast_1d(as_vectors(checked_momenta(momenta), momenta))
        if given.ndim != 1:
            raise ValueError(f"the momenta must be a list, but have the shape {given.shape}")
        self.c, self.ground, self.momenta = c, (c - 1) / 24, number_array("", given)
        self.weights = number_array("", self.ground + given**2)
        self.is_real = not (np.iscomplexobj(self.weights) or np.imag(c))

    @abstractmethod
    def log_density(self, channel: Channel, momenta: NDArray) -> NDArray:
        """Return the measure on the necks times the couplings, for a row of P on each line."""

    @property
    @abstractmethod
    def log_legs(self) -> complex:
        """The factors of the open legs, which `log_density` leaves out."""

    @abstractmethod
    def path(self, channel: Channel, neck: int, shortest: float, longest: float) -> Path:
        """Return the path of this neck's momentum, for a range of its t."""

    @abstractmethod
    def sharpness(self, t: NDArray) -> NDArray:
        """Return a, such that random momenta on these necks have the width of exp(−aP²)."""

    def random_numbers(self, necks: int) -> int:
        return necks + 1

    def require_space(self, genus: int, punctures: int) -> None:
        if len(self.momenta) != punctures:
            raise ValueError(
                f"Liouville theory has no identity, so it needs {punctures} momenta, one for each "
                f"puncture, but got {len(self.momenta)}"
            )
        largest = np.abs(self.momenta).max(initial=0)
        if (genus, punctures) != (0, 3) and largest > MAX_INTEGRATED_MOMENTUM:
            raise ValueError(
                f"the momentum {largest:g} is past the limit of {MAX_INTEGRATED_MOMENTUM} "
                "for a surface with necks"
            )

    def log_value(self, batch: Batch) -> NDArray:
        """Estimate the mean of pₖ Bₖ over the sets k of momenta, where B = F F̄ is the costly part.

        With S = Σ|pₖ|, one set j is chosen with the chance |pⱼ|/S. Then Σpₖ + (pⱼ/|pⱼ|) S (Bⱼ − 1)
        has the mean Σ pₖ Bₖ, and pₖ is the weight of the primaries alone.
        """
        momenta, primaries, units = self._drawn(batch)
        rows, sets = np.arange(len(batch)), primaries.shape[1]
        sums = np.cumsum(np.abs(primaries), axis=1)
        chosen = (sums[:, :-1] < batch.uniforms[:, -1:] * sums[:, -1:]).sum(axis=1)
        blocks = self._both_blocks(batch, self.ground + momenta[:, rows, chosen].T ** 2)
        descendants = np.sign(primaries[rows, chosen]) * sums[:, -1] * (blocks - 1)
        value = primaries.sum(axis=1) + descendants
        value = value.real if self.is_real and not batch.on_contour else value
        with np.errstate(divide="ignore"):
            logs = np.log(value / sets + 0j) + units + self.log_legs
        return logs - self.ground * batch.t.sum(axis=1)

    def overreach(self, batch: Batch) -> RealArray:
        """Compare the P² that carries the weight with that of the draws, summed over the necks."""
        momenta, primaries, _ = self._drawn(batch)
        inner, quantiles = momenta[: batch.q.shape[1]], self.kind_of_path.quantiles()
        squares = np.abs(inner**2 * self.sharpness(batch.t).T[..., None])
        excess = (squares / np.mean(np.abs(quantiles) ** 2) - 1).sum(axis=0)
        return np.average(excess, axis=1, weights=np.abs(primaries) + 1e-300)

    def _drawn(self, batch: Batch) -> tuple[NDArray, NDArray, RealArray]:
        """Return P by (line, surface, set), each set's primaries, and the log of their unit."""
        t, quantiles = batch.t, self.kind_of_path.quantiles()
        inner, volumes, exponents = drawn_momenta(t, self.sharpness(t), quantiles, batch.uniforms)
        outer = np.repeat(self.momenta[batch.labels.T][..., None], volumes.shape[1], axis=-1)
        momenta = np.concatenate([inner, outer])
        logs = self.log_density(batch.channel, momenta.reshape(len(momenta), -1))
        logs = logs.reshape(exponents.shape) + exponents
        units = logs.real.max(axis=1)
        return momenta, volumes * np.exp(logs - units[:, None]), units

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        channel, ones = plumbed.graph, np.ones(len(plumbed.q))
        ContinuousTheory.require_space(self, channel.genus, len(channel.legs))
        if not channel.necks:
            logs, error = self.three_points()
            return Scaled(ones, error * ones, logs * ones)
        if accuracy.level:
            require_affordable(block_cost(channel, accuracy.level), accuracy.level, 200)
        # With few necks the points lie on a grid, and share their three-point functions.
        by_neck = not accuracy.level and len(channel.necks) > MOST_RULED
        integrands = (Integrand(self, channel, row, by_neck) for row in plumbed.log_q)
        sums = [self.integral(integrand, accuracy) for integrand in integrands]
        value, error, logs = np.array(sums, dtype=complex).reshape(-1, 3).T
        logs = logs + self.log_legs - self.ground * plumbed.t.sum(axis=1)
        return Scaled(value.real if self.is_real else value, error.real, logs)

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms:
        path = self.path(channel, 0, rule.shortest, rule.longest)
        if rule.bend:
            path = self.bent(path)
        if path.circles and np.size(rule.on_shell):
            path = path.clear_of(np.sqrt(np.subtract(rule.on_shell, self.ground) + 0j))  # type: ignore[union-attr]
        reach = (3 + np.abs(self.momenta.real).sum() + 0.3 / self.b.real) * rule.spacing**-0.25
        reach = min(reach, 9 / np.sqrt(max(rule.shortest, 1)))
        momenta, steps = path.rule(rule.spacing, reach)
        logs = self.log_primaries(channel, momenta[None]) + np.log(steps + 0j) + self.log_legs
        if rule.level and not channel.genus:  # the recursion reaches far more powers of q
            powers = 2 * round(rule.level * np.clip(1 + 0.6 * np.abs(self.momenta).sum(), 2, 4))
            series = plumbed_series(channel, self.c, self.weights, self.ground + momenta**2, powers)
        else:
            series = self.block_series(channel, momenta[None], rule.level)
        poles = np.zeros(len(momenta), dtype=complex)
        on_line = len(path._replace(circles=()).rule(rule.spacing, reach)[0])
        if centres := [centre for centre, _ in path.circles]:
            poles[on_line:] = np.repeat(centres, (len(momenta) - on_line) // len(centres))
        h, excess = self.ground + poles**2, (momenta - poles) * (momenta + poles)
        return NeckTerms(h, np.zeros(len(h), int), excess, poles == 0, logs, series, series)

    def bent(self, path: Path) -> Path:
        """Return the path that goes with Witten's contour."""
        raise ValueError(f"{self!r} has poles in the way of Witten's contour")

    def three_points(self) -> tuple[complex, float]:
        """Return log C and its error."""
        sphere = Channel([], [0, 1, 2])
        return self.log_primaries(sphere, np.zeros((0, 1))).item() + self.log_legs, self.rounding(
            sphere
        )

    def integral(self, integrand: Integrand, accuracy: Accuracy) -> Sum:
        return neck_integral(integrand, accuracy)

    def log_primaries(self, channel: Channel, inner: NDArray) -> NDArray:
        outer = np.outer(self.momenta, np.ones(inner.shape[1]))
        return self.log_density(channel, np.vstack([inner, outer]))

    def block_series(self, channel: Channel, inner: NDArray, level: int) -> NDArray:
        weights = number_array("", self.ground + inner**2)
        if not level:
            return np.ones((1, inner.shape[1]))
        return series_coefficients(channel, self.c, weights, level, self.weights, regular=True)

    def blocks_by_neck(
        self, channel: Channel, inner: NDArray, q: ComplexArray, levels: IntArray
    ) -> ComplexArray:
        """Return F(q) and F(q̄), for each column of momenta."""
        weights = np.vstack(
            [self.ground + inner**2, np.outer(self.weights, np.ones(inner.shape[1]))]
        )
        real = self.is_real and np.isrealobj(weights)
        choices = np.tile([q] if real else [q, q.conj()], (inner.shape[1], 1, 1))
        on_necks = np.tile(levels, (inner.shape[1], 1))
        blocks = sampled_blocks(
            channel, self.c, weights.T + (0 if real else 0j), choices, on_necks
        ).T
        return np.vstack([blocks, blocks.conj()]) if real else blocks

    def rounding(self, channel: Channel) -> float:
        reach = 2 * np.abs(self.momenta).max(initial=0)
        return 4 * channel.spheres * float(rounding(self.b, reach))

    def _both_blocks(self, batch: Batch, weights: NDArray) -> NDArray:
        levels = powers_above(batch.log_q, batch.tolerance / self.finer, HIGHEST_LEVEL)
        if batch.on_contour or not self.is_real or self.kind_of_path is not RealAxis:
            q = np.stack([batch.q, batch.q_bar], axis=1)
            return sampled_blocks(batch.channel, self.c, weights + 0j, q, levels).prod(axis=1)
        blocks = sampled_blocks(batch.channel, self.c, weights.real, batch.q[:, None], levels)
        return np.abs(blocks[:, 0]) ** 2

    def __repr__(self) -> str:
        momenta: Any = f", {self.momenta.tolist()}" * bool(len(self.momenta))
        return f"{type(self).__name__}({self.c!r}{momenta})"
