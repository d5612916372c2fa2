"""∫ ∏dP (the primaries' weight) |F|², over a momentum on each neck.

It is split into the primaries alone and what each two levels of the block add. The dear high
levels add little, so they need only a coarse rule, or few points.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv

from strebel.fields.virasoro.truncation import Series, tail_error
from strebel.montecarlo.replicates import sobol_points
from strebel.support.arrays import RealArray
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.theories.theory import STEP_BUDGET, Accuracy

_MOST_RULED = 3  # necks
_MOST_STEPS = 7
_FIRST_SPACING = 0.75, 1.1, 1.3  # in u, for each number of necks
_FINER = 0.75
_MOST_POINTS = 2e6
_REPLICATES = 16
_NOISE = 1e-12  # of a level's terms, below which a finer rule gains nothing
_NEGLIGIBLE = 1e-15


class Integrand(Protocol):
    @property
    def lengths(self) -> RealArray:
        """t = −2 log|4q| of each neck."""

    @property
    def rounding(self) -> float:
        """That of the primaries' weight."""

    @property
    def pole_distances(self) -> RealArray:
        """From each momentum's real axis: near P = 0, and then anywhere else."""

    def log_primaries(self, momenta: RealArray) -> RealArray: ...

    def block_levels(self, momenta: RealArray, level: int) -> NDArray:
        """Return each level of F, in a row."""

    def log_blocks(self, momenta: RealArray, order: int) -> Series:
        """Return log|F|² to this order in the nome, and its error, for four points on a sphere."""

    def cost(self, level: int, points: int) -> float: ...


class Sum(NamedTuple):
    value: float
    error: float
    log_unit: float


class Points(NamedTuple):
    momenta: RealArray  # (necks, points)
    weights: RealArray  # with the primaries; a row for each replicate


def neck_integral(integrand: Integrand, accuracy: Accuracy) -> Sum:
    level, tolerance = accuracy.level, accuracy.goal(len(integrand.lengths))
    widths, log_unit = _widths(integrand, accuracy.seed)
    source = _Rules if len(integrand.lengths) <= _MOST_RULED else _SobolSets
    points = source(integrand, widths, log_unit, accuracy.seed)
    value, error, sizes = _rung(integrand, points, -1, 0, tolerance / 4)
    for low in range(0, level or MAX_BLOCK_LEVEL, 2):
        high = min(low + 2, level or MAX_BLOCK_LEVEL)
        if not level and low >= 4:
            dear = integrand.cost(high, points.at(1).momenta.shape[1]) > STEP_BUDGET
            if dear or error + _tail(sizes) < 0.9 * tolerance * value:
                break
        part, own_error, own_sizes = _rung(integrand, points, low, high, tolerance * value / 16)
        value, error, sizes = value + part, error + own_error, np.append(sizes, own_sizes)
    return Sum(value, error + _tail(sizes) + integrand.rounding * value, log_unit)


def _tail(sizes: RealArray) -> float:
    return float(tail_error(sizes))


def _rung(
    integrand: Integrand, points: "_Rules | _SobolSets", low: int, high: int, goal: float
) -> tuple[float, float, RealArray]:
    """Return what the levels past `low` add, its error, and the size of each of them."""
    found: list[RealArray] = []
    for step in range(_MOST_STEPS):
        own = points.at(step)
        count = own.momenta.shape[1]
        terms = integrand.block_levels(own.momenta, high) if high else np.ones((1, count))
        whole = np.abs(terms.sum(axis=0))
        found.append(own.weights @ (whole**2 - np.abs(terms[: low + 1].sum(axis=0)) ** 2))
        sizes = (2 * whole * np.abs(terms[low + 1 :])) @ own.weights.mean(axis=0)
        value, error = found[-1].mean(), points.error(found, sizes.sum())
        more = int(points.growth * count)
        last = integrand.cost(high, more) > STEP_BUDGET or more > _MOST_POINTS
        if error <= max(goal * (1 if high else value), _NOISE * sizes.sum()) or last:
            break
    return value, error, sizes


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
    """The trapezoid rule in u, for P = a asinh(ε sinh u). The integrand is even and analytic."""

    def __init__(self, integrand: Integrand, widths: RealArray, log_unit: float, _: int) -> None:
        self._integrand, self._log_unit = integrand, log_unit
        self._reaches = 6 * np.maximum(widths, _gaussian_widths(integrand))
        self._scales, self._crowding = node_scales(integrand)
        # If the poles are too near for any rule that can be afforded, start from a coarser one.
        nodes = np.prod(self._reaches / self._scales)
        coarsening = max(1, (nodes / (_MOST_POINTS / 20)) ** (1 / len(widths)))
        self._first = _FIRST_SPACING[len(widths) - 1] * coarsening
        self._known: list[Points] = []
        # The nodes that matter must end before the rule does.
        while (short := self._rule(self._first).momenta.max(axis=1) >= self._reaches).any():
            self._reaches[short] *= 1.2

    @property
    def growth(self) -> float:
        return _FINER ** -len(self._scales)

    def error(self, found: list[RealArray], size: float) -> float:
        """Two rules may agree by accident, so the change before theirs counts too.

        That is scaled down at half the rate exp(−π²/spacing) at which the poles' terms fall.
        """
        spacings = self._first * _FINER ** np.arange(len(found))
        if len(found) < 2 or spacings[-1] > 3:
            return size
        earlier, latest = np.append(size, np.abs(np.diff(np.ravel(found))))[-2:]
        gain = 1 / spacings[-2] - (1 / spacings[-3] if len(found) > 2 else 0)
        return max(latest, earlier * np.exp(-(np.pi**2) / 2 * gain))

    def at(self, step: int) -> Points:
        while len(self._known) <= step:
            self._known.append(self._rule(self._first * _FINER ** len(self._known)))
        return self._known[step]

    def _rule(self, spacing: float) -> Points:
        nodes, logs = zip(*self._axes(spacing), strict=True)
        momenta = np.reshape(np.meshgrid(*nodes, indexing="ij"), (len(nodes), -1))
        volumes = np.sum(np.meshgrid(*logs, indexing="ij"), axis=0).ravel()
        weights = np.exp(volumes + self._integrand.log_primaries(momenta) - self._log_unit)
        kept = weights > _NEGLIGIBLE * weights.sum()
        return Points(momenta[:, kept], weights[None, kept])

    def _axes(self, spacing: float) -> Iterator[tuple[RealArray, RealArray]]:
        for a, crowding, reach in zip(self._scales, self._crowding, self._reaches, strict=True):
            u = spacing * np.arange(1, (reach / a - np.log(crowding)) / spacing + 2)
            momenta, slopes = crowded(u, a, crowding)
            yield momenta, np.log(spacing * slopes)


def crowded(u: RealArray, a: float, crowding: float) -> tuple[RealArray, RealArray]:
    """Return P = a asinh(ε sinh u), and dP/du."""
    held = np.minimum(u, 300)  # from there on the map is linear
    inner = crowding * np.sinh(held)
    return a * (np.arcsinh(inner) + u - held), a * crowding * np.cosh(held) / np.hypot(1, inner)


def node_scales(integrand: Integrand) -> tuple[RealArray, RealArray]:
    """Return a and ε of each neck.

    a puts the poles, and the Gaussian's growth, at Im u = π/2, and ε does so for a pole near P = 0.
    """
    near, far = integrand.pole_distances
    scales = np.minimum(2 * far / np.pi, 1.2 * _gaussian_widths(integrand))
    return scales, np.sin(np.minimum(near / scales, np.pi / 2))


def _gaussian_widths(integrand: Integrand) -> RealArray:
    return (np.maximum(integrand.lengths, 0) + 4) ** -0.5


class _SobolSets:
    """Independent scrambles of Sobol's points, whose spread gives two standard errors."""

    growth = 4

    def __init__(self, integrand: Integrand, widths: RealArray, log_unit: float, seed: int) -> None:
        self._integrand, self._widths, self._log_unit = integrand, 1.1 * widths, log_unit
        self._seed, self._known = seed, dict[int, Points]()

    def error(self, found: list[RealArray], _: float) -> float:
        return 2 * found[-1].std(ddof=1) / np.sqrt(_REPLICATES)

    def at(self, step: int) -> Points:
        if step not in self._known:
            size, generator = 8 * 4**step, np.random.default_rng([self._seed, 1 + step])
            cubes = [sobol_points(len(self._widths), size, generator) for _ in range(_REPLICATES)]
            momenta, logs = _maxwell(self._integrand, self._widths, np.vstack(cubes))
            members = np.repeat(np.eye(_REPLICATES), size, axis=1)
            self._known[step] = Points(momenta, members * np.exp(logs - self._log_unit) / size)
        return self._known[step]
