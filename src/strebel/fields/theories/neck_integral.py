"""∫ ∏dP (the primaries' weight) |F|², over a momentum on each neck.

It is split into the primaries alone and what each two levels of the block add. The dear high
levels add little, so they need only a coarse rule, or few points.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv

from strebel.fields.virasoro.truncation import tail_error
from strebel.montecarlo.replicates import sobol_points
from strebel.support.arrays import RealArray
from strebel.support.limits import MAX_BLOCK_LEVEL

_MOST_RULED = 3  # necks
_BUDGET = 6e9  # operations in one pass over the points
_MOST_POINTS = 2e6
_REPLICATES = 16
_NEGLIGIBLE = 1e-15
_ROUNDING = 1e-11  # of the structure constants


class Integrand(Protocol):
    @property
    def lengths(self) -> RealArray:
        """t = −2 log|4q| of each neck."""

    @property
    def pole_distances(self) -> RealArray:
        """From each momentum's real axis: near P = 0, and then anywhere else."""

    def log_primaries(self, momenta: RealArray) -> RealArray: ...

    def block_levels(self, momenta: RealArray, level: int) -> NDArray:
        """Return each level of F, in a row."""

    def cost(self, level: int, points: int) -> float: ...


class Sum(NamedTuple):
    value: float
    error: float
    log_unit: float


class Points(NamedTuple):
    momenta: RealArray  # (necks, points)
    weights: RealArray  # with the primaries; a row for each replicate
    resolved: bool  # fine enough for a comparison to show its error


def neck_integral(
    integrand: Integrand, level: int | None, tolerance: float | None, seed: int
) -> Sum:
    ruled = len(integrand.lengths) <= _MOST_RULED
    tolerance = tolerance or (1e-9 if ruled else 2e-4)
    widths, log_unit = _widths(integrand, seed)
    source = _Rules if ruled else _SobolSets
    points = source(integrand, widths, log_unit, seed)
    value, error, sizes = _rung(integrand, points, -1, 0, tolerance / 3)
    for low in range(0, level or MAX_BLOCK_LEVEL, 2):
        high = min(low + 2, level or MAX_BLOCK_LEVEL)
        first_pass = integrand.cost(high, points.at(1).momenta.shape[1])
        if (
            not level
            and low >= 4
            and (tail_error(sizes) < tolerance * value / 2 or first_pass > _BUDGET)
        ):
            break
        part, own_error, own_sizes = _rung(integrand, points, low, high, tolerance * value / 8)
        value, error, sizes = value + part, error + own_error, np.append(sizes, own_sizes)
    return Sum(value, error + float(tail_error(sizes)) + _ROUNDING * value, log_unit)


def _rung(
    integrand: Integrand, points: "_Rules | _SobolSets", low: int, high: int, goal: float
) -> tuple[float, float, RealArray]:
    """Return what the levels past `low` add, its error, and the size of each of them."""
    previous = np.inf
    for step in count():
        own = points.at(step)
        terms = (
            integrand.block_levels(own.momenta, high)
            if high
            else np.ones((1, own.momenta.shape[1]))
        )
        whole = np.abs(terms.sum(axis=0))
        sums = own.weights @ (whole**2 - np.abs(terms[: low + 1].sum(axis=0)) ** 2)
        sizes = (2 * whole * np.abs(terms[low + 1 :])) @ own.weights.mean(axis=0)
        if len(sums) > 1:
            error = 2 * sums.std(ddof=1) / np.sqrt(len(sums))
        else:
            error = abs(sums[0] - previous) if own.resolved else max(sizes.sum(), abs(sums[0]))
        previous, growth = sums.mean(), points.growth
        last = (
            integrand.cost(high, int(growth * len(whole))) > _BUDGET
            or growth * len(whole) > _MOST_POINTS
        )
        if error <= goal * (1 if high else previous) or (last and error < np.inf):
            break
    return previous, error, sizes


def _maxwell(
    integrand: Integrand, widths: RealArray, cube: RealArray
) -> tuple[RealArray, RealArray]:
    """Return momenta from P² exp(−P²/width²), and the logarithms of their weights."""
    squares = gammaincinv(1.5, cube.T)
    momenta = widths[:, None] * np.sqrt(squares)
    density = np.log(4 / np.sqrt(np.pi) * squares / widths[:, None]) - squares
    return momenta, integrand.log_primaries(momenta) - density.sum(axis=0)


def _widths(integrand: Integrand, seed: int) -> tuple[RealArray, float]:
    """Match the mean of each P², and return that width and the logarithm of the rough integral."""
    widths = (np.maximum(integrand.lengths, 0) + 1.5) ** -0.5
    cube = sobol_points(len(widths), 512, np.random.default_rng([seed, 0]))
    for _ in range(40):
        momenta, logs = _maxwell(integrand, 1.2 * widths, cube)
        weights = np.exp(logs - logs.max())
        before, widths = widths, np.sqrt(momenta**2 @ weights / weights.sum() / 1.5)
        if np.abs(np.log(widths / before)).max() < 0.05:
            break
    return widths, logs.max() + np.log(weights.mean())


class _Rules:
    """The trapezoid rule in u, for P = a asinh(ε sinh u). The integrand is even and analytic.

    a puts the poles, and the Gaussian's growth, at Im u = π/2, and ε does so for a pole near P = 0.
    """

    def __init__(self, integrand: Integrand, widths: RealArray, log_unit: float, _: int) -> None:
        self._integrand, self._log_unit = integrand, log_unit
        near, far = integrand.pole_distances
        gaussian = (np.maximum(integrand.lengths, 0) + 4) ** -0.5
        self._reaches = 6 * np.maximum(widths, gaussian)
        self._scales = np.minimum(2 * far / np.pi, 1.2 * gaussian)
        self._crowding = np.sin(np.minimum(near / self._scales, np.pi / 2))
        # If the poles are too near for any rule that can be afforded, start from a coarser one.
        nodes = np.prod(self._reaches / self._scales)
        self._first = 1.3 * max(1, (nodes / (_MOST_POINTS / 20)) ** (1 / len(widths)))
        self._known: list[Points] = []
        # The nodes that matter must end before the rule does.
        while (short := self._rule(self._first).momenta.max(axis=1) >= self._reaches).any():
            self._reaches[short] *= 1.2

    @property
    def growth(self) -> float:
        return 0.75 ** -len(self._scales)

    def at(self, step: int) -> Points:
        while len(self._known) <= step:
            self._known.append(self._rule(self._first * 0.75 ** len(self._known)))
        return self._known[step]

    def _rule(self, spacing: float) -> Points:
        nodes, logs = zip(*self._axes(spacing), strict=True)
        momenta = np.reshape(np.meshgrid(*nodes, indexing="ij"), (len(nodes), -1))
        volumes = np.sum(np.meshgrid(*logs, indexing="ij"), axis=0).ravel()
        weights = np.exp(volumes + self._integrand.log_primaries(momenta) - self._log_unit)
        kept = weights > _NEGLIGIBLE * weights.sum()
        return Points(momenta[:, kept], weights[None, kept], spacing < 3)

    def _axes(self, spacing: float) -> Iterator[tuple[RealArray, RealArray]]:
        for a, crowding, reach in zip(self._scales, self._crowding, self._reaches, strict=True):
            u = spacing * np.arange(1, (reach / a - np.log(crowding)) / spacing + 2)
            held = np.minimum(u, 300)  # from there on the map is linear
            inner = crowding * np.sinh(held)
            slopes = a * crowding * np.cosh(held) / np.hypot(1, inner)
            yield a * (np.arcsinh(inner) + u - held), np.log(spacing * slopes)


class _SobolSets:
    """Independent scrambles of Sobol's points, whose spread gives two standard errors."""

    growth = 4

    def __init__(self, integrand: Integrand, widths: RealArray, log_unit: float, seed: int) -> None:
        self._integrand, self._widths, self._log_unit = integrand, 1.1 * widths, log_unit
        self._seed, self._known = seed, dict[int, Points]()

    def at(self, step: int) -> Points:
        if step not in self._known:
            size, generator = 8 * 4**step, np.random.default_rng([self._seed, 1 + step])
            cubes = [sobol_points(len(self._widths), size, generator) for _ in range(_REPLICATES)]
            momenta, logs = _maxwell(self._integrand, self._widths, np.vstack(cubes))
            members = np.repeat(np.eye(_REPLICATES), size, axis=1)
            self._known[step] = Points(
                momenta, members * np.exp(logs - self._log_unit) / size, True
            )
        return self._known[step]
