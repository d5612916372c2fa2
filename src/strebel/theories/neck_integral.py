"""∫ ∏dP (the primaries' weight) F(q) F(q̄), over a momentum on each neck of one surface.

It is split into the primaries alone and what each two levels of the block add. The dear high
levels add little, so they need only a coarse rule, or few points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from strebel.fields.virasoro.coefficients import block_cost, monomials, powers
from strebel.fields.virasoro.sampled_blocks import HIGHEST_FOR_CORRELATORS, sampled_cost
from strebel.fields.virasoro.truncation import tail_error
from strebel.fields.virasoro.verma import states
from strebel.graphs.channels import Channel
from strebel.montecarlo.replicates import sobol_points
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.paths import Path, RamondAxis, RealAxis, gaussian_width
from strebel.theories.theory import STEP_BUDGET, Accuracy

MOST_RULED = 3  # necks
_MOST_STEPS = 7
_FIRST_SPACING = 0.75, 1.1, 1.3  # in u, for each number of necks
_FINER = 0.75
_MOST_POINTS = 2e6
_REPLICATES = 16
_WIDER, _FARTHEST = (
    1.15,
    7.5,
)  # of the Gaussian for random points: than the weight, and in its units
_NOISE = 1e-12  # of a level's terms, below which a finer rule gains nothing
_NEGLIGIBLE = 1e-15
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


class NeckIntegrand(Protocol):
    """What is integrated. It may have several values, along the first axes of its `gains`."""

    @property
    def t(self) -> RealArray: ...

    @property
    def paths(self) -> Sequence[Path]: ...

    @property
    def highest_level(self) -> int: ...

    @property
    def rounding(self) -> float: ...

    def log_primaries(self, momenta: NDArray) -> NDArray: ...

    def gains(self, momenta: NDArray, low: int, high: int) -> tuple[NDArray, RealArray]:
        """Return what the levels past `low` add to F F̄, and the size of each of them."""

    def tail(self, sizes: RealArray) -> RealArray: ...

    def total_weight(self, widths: RealArray, log_unit: float) -> complex | None:
        """Return the integral of the primaries alone, if there is a way without random points."""

    def cost(self, level: int, points: int) -> float: ...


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
        for own in np.array_split(momenta, 1 + int(momenta.shape[1] * held // _ENTRIES), axis=1):
            series = self.theory.block_series(self.channel, own, level)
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


class Points(NamedTuple):
    momenta: NDArray  # (necks, points)
    weights: NDArray  # with the primaries; a row for each replicate


def neck_integral(integrand: NeckIntegrand, accuracy: Accuracy) -> Sum:
    level, tolerance = accuracy.level, accuracy.goal(len(integrand.t))
    widths, log_unit = _widths(integrand, accuracy.seed)
    source = _Rules if len(integrand.t) <= MOST_RULED else _SobolSets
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
    integrand: NeckIntegrand, points: "_Rules | _SobolSets", low: int, high: int, goal: Any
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
        last = integrand.cost(high, more) > STEP_BUDGET or more > _MOST_POINTS
        allowed = np.maximum(goal * (1 if high else abs(value)), _NOISE * sizes.sum(axis=0))
        if np.all(error <= allowed) or last:
            break
    return value, error, sizes


def _drawn(integrand: NeckIntegrand, widths: RealArray, cube: RealArray) -> tuple[NDArray, NDArray]:
    """Return random momenta of these widths, and the logarithms of their weights."""
    draws = [path.drawn(uniforms) for path, uniforms in zip(integrand.paths, cube.T, strict=True)]
    momenta, slopes = widths[:, None] * np.swapaxes(draws, 0, 1)
    return momenta, integrand.log_primaries(momenta) + np.log(slopes).sum(axis=0)


def _widths(integrand: NeckIntegrand, seed: int) -> tuple[RealArray, float]:
    """Match the mean of each P², and return that width and the logarithm of the rough integral."""
    widths = (np.maximum(integrand.t, 0) + 1.5) ** -0.5
    cube = sobol_points(len(widths), 512, np.random.default_rng([seed, 0]))
    means = [0.5 if isinstance(path, RamondAxis) else 1.5 for path in integrand.paths]  # of x²
    for _ in range(40):
        momenta, logs = _drawn(integrand, 1.2 * widths, cube)
        weights = np.exp(logs.real - logs.real.max())
        if not isinstance(integrand.paths[0], RealAxis):  # its terms cancel, and tell no width
            break
        before, widths = widths, np.sqrt(momenta**2 @ weights / weights.sum() / means)
        if np.abs(np.log(widths / before)).max() < 0.05:
            break
    return widths, logs.real.max() + np.log(weights.mean())


class _Rules:
    """The trapezoid rule along each path."""

    first_with_error = 1

    def __init__(
        self, integrand: NeckIntegrand, widths: RealArray, log_unit: float, _: int
    ) -> None:
        self._integrand, self._log_unit = integrand, log_unit
        self._reaches = 6 * np.maximum(widths, list(map(gaussian_width, integrand.t)))
        self.growth = _FINER ** -len(widths)
        # If the poles are too near for any rule that can be afforded, start from a coarser one.
        lengths = [
            path.length(own) for path, own in zip(integrand.paths, self._reaches, strict=True)
        ]
        coarsening = max(1, (np.prod(lengths) / (_MOST_POINTS / 20)) ** (1 / len(widths)))
        self._first = _FIRST_SPACING[len(widths) - 1] * coarsening
        self._known: list[Points] = []
        # The nodes that matter must end before the rule does.
        while (short := self._rule(self._first).momenta.real.max(axis=1) >= self._reaches).any():
            self._reaches[short] *= 1.2

    def error(self, found: list[ComplexArray], size: Any) -> Any:
        """Two rules may agree by accident, so the change before theirs counts too.

        That is scaled down at half the rate exp(−π²/spacing) at which the poles' terms fall.
        """
        spacings = self._first * _FINER ** np.arange(len(found))
        if len(found) < 2 or spacings[-1] > 3:
            return size
        earlier, latest = [size, *np.abs(np.diff(found, axis=0))[..., 0]][-2:]
        gain = 1 / spacings[-2] - (1 / spacings[-3] if len(found) > 2 else 0)
        return np.maximum(latest, earlier * np.exp(-(np.pi**2) / 2 * gain))

    def at(self, step: int) -> Points:
        while len(self._known) <= step:
            self._known.append(self._rule(self._first * _FINER ** len(self._known)))
        return self._known[step]

    def _rule(self, spacing: float) -> Points:
        pairs = zip(self._integrand.paths, self._reaches, strict=True)
        nodes, steps = zip(*(path.rule(spacing, reach) for path, reach in pairs), strict=True)
        momenta = np.reshape(np.meshgrid(*nodes, indexing="ij"), (len(nodes), -1))
        volumes = np.prod(np.meshgrid(*steps, indexing="ij"), axis=0).ravel()
        weights = volumes * np.exp(self._integrand.log_primaries(momenta) - self._log_unit)
        kept = np.abs(weights) > _NEGLIGIBLE * np.abs(weights).sum()
        return Points(momenta[:, kept], weights[None, kept])


class _SobolSets:
    """Independent scrambles of Sobol's points, whose spread gives two standard errors.

    The couplings tie the momenta together. So the points are those of a correlated Gaussian z,
    and Φ(z) stands for the uniform number of each neck.
    """

    growth, first_with_error = 4, 0

    def __init__(
        self, integrand: NeckIntegrand, widths: RealArray, log_unit: float, seed: int
    ) -> None:
        self._integrand, self._widths, self._log_unit = integrand, widths, log_unit
        self._seed, self._known = seed, dict[int, Points]()
        self._mean, self._factor = np.zeros(len(widths)), _WIDER * np.eye(len(widths))
        self._total = integrand.total_weight(widths, log_unit)
        generator = np.random.default_rng([seed, 0])
        for _ in range(2 * isinstance(integrand.paths[0], RealAxis)):
            z, _, logs = self._drawn(sobol_points(len(widths), 4096, generator))
            weights = np.exp(logs.real - logs.real.max())
            self._mean = np.average(z, axis=0, weights=weights)
            spread = np.atleast_2d(np.cov(z.T, aweights=weights, bias=True))
            self._factor = _WIDER * np.linalg.cholesky(spread + 1e-3 * np.eye(len(widths)))

    def error(self, found: list[ComplexArray], _: Any) -> Any:
        return 2 * found[-1].std(axis=-1, ddof=1) / np.sqrt(_REPLICATES)

    def at(self, step: int) -> Points:
        if step not in self._known:
            size, generator = 8 * 4**step, np.random.default_rng([self._seed, 1 + step])
            cubes = [sobol_points(len(self._widths), size, generator) for _ in range(_REPLICATES)]
            _, momenta, logs = self._drawn(np.vstack(cubes))
            members = np.repeat(np.eye(_REPLICATES), size, axis=1)
            self._known[step] = Points(momenta, members * np.exp(logs - self._log_unit) / size)
        momenta, weights = self._known[step]
        if self._total:  # the weights then add no noise of their own
            weights = weights * (self._total / weights.sum(axis=1, keepdims=True))
        return Points(momenta, weights)

    def _drawn(self, cube: RealArray) -> tuple[RealArray, NDArray, NDArray]:
        """Return z, the momenta, and the logarithms of their weights."""
        x = ndtri(cube)
        z = np.clip(self._mean + x @ self._factor.T, -_FARTHEST, _FARTHEST)
        momenta, logs = _drawn(self._integrand, self._widths, ndtr(z))
        return (
            z,
            momenta,
            logs + (x * x - z * z).sum(axis=1) / 2 + np.linalg.slogdet(self._factor)[1],
        )
