"""The points at which an integral over the momenta of several necks is taken."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from strebel.montecarlo.replicates import sobol_points
from strebel.support.arrays import ComplexArray, RealArray
from strebel.theories.paths import Path, RamondAxis, RealAxis, gaussian_width

_FIRST_SPACING = 0.75, 1.1, 1.3  # in u, for each number of necks
_FINER = 0.75
MOST_POINTS = 2e6
_REPLICATES = 16
_WIDER = 1.15  # by this factor the random points spread further than their weight
_FARTHEST = 7.5  # standard deviations, past which Φ is 1 in doubles
_NEGLIGIBLE = 1e-15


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


class Points(NamedTuple):
    momenta: NDArray  # (necks, points)
    weights: NDArray  # with the primaries; a row for each replicate


def _drawn(integrand: NeckIntegrand, widths: RealArray, cube: RealArray) -> tuple[NDArray, NDArray]:
    """Return random momenta of these widths, and the logarithms of their weights."""
    draws = [path.drawn(uniforms) for path, uniforms in zip(integrand.paths, cube.T, strict=True)]
    momenta, slopes = widths[:, None] * np.swapaxes(draws, 0, 1)
    return momenta, integrand.log_primaries(momenta) + np.log(slopes).sum(axis=0)


def fitted_widths(integrand: NeckIntegrand, seed: int) -> tuple[RealArray, float]:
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


class Rules:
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
            path.length(reach) for path, reach in zip(integrand.paths, self._reaches, strict=True)
        ]
        coarsening = max(1, (np.prod(lengths) / (MOST_POINTS / 20)) ** (1 / len(widths)))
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


class SobolSets:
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
