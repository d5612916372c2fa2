"""Integrals with Weil and Petersson's measure, over plumbed surfaces (docs/hyperbolic.md)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.amplitudes.backgrounds import SPHERE, STRINGS
from strebel.hyperbolic.find import checked_boundaries, hyperbolic_surface
from strebel.hyperbolic.sampled import Sample, SampledSurface
from strebel.hyperbolic.surface import HyperbolicSurface
from strebel.hyperbolic.uniformise import NotUniformisedError
from strebel.moduli.charts.plumbing.neck_chart import Truncation
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.identity import function_name
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.terms import as_row, by_rows, join_rows
from strebel.theories.batch import Batch

Function = Callable[[HyperbolicSurface], Any]


def hyperbolic_integral(
    function: Function | None,
    genus: int,
    boundaries: ArrayLike = (),
    *,
    samples: int = 2**17,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return the integral of a function over the hyperbolic surfaces with these boundaries.

    .. math:: \int_{\mathcal M_{g,n}(L)} f \prod_\text{necks} d\ell \, d\tau

    With f = 1 it is `exact.weil_petersson_volume`. See docs/hyperbolic.md.

    Parameters
    ----------
    function : callable or None
        It takes a `HyperbolicSurface`, whose lengths have about six digits, and returns a number or
        an array. It must not depend on the channel. None stands for 1.
    genus : int
        Genus 0 to 4 take at most 9, 6, 4, 1 and 0 boundaries.
    boundaries : array_like
        As in `find_hyperbolic`.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        With the shape of the function's value.

    Examples
    --------
    >>> found = strebel.hyperbolic_integral(None, 1, [2.0], samples=4096)
    >>> bool(abs(found.value - (4 + 4 * np.pi**2) / 48) < 4 * found.error < 0.02)
    True
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    integral = background(genus, boundaries, function)
    if (integral.genus, integral.punctures) == (0, 3):
        value = as_row(function(hyperbolic_surface(SPHERE, [], [], boundaries)) if function else 1)
        return make_estimate(value[0], value)
    return NeckSampler(integral.genus, integral.punctures, integral).estimate(effort)


@dataclass(frozen=True, eq=False)
class Integral:
    genus: int
    boundaries: NDArray
    function: Function | None

    @property
    def punctures(self) -> int:
        return len(self.boundaries)

    @property
    def key(self) -> str:
        name = function_name(self.function) if self.function else "1"
        return f"{name} × Weil–Petersson({self.boundaries.tolist()})"

    def require_sampling(self) -> None:
        """Every function can be sampled."""

    def random_numbers(self, necks: int) -> int:
        return 2

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        sample = Sample(batch.channel, batch.log_q, self.boundaries, batch.labels, batch.uniforms)
        if (function := self.function) is None:
            return sample.measures()

        def value(row: int) -> NDArray:
            try:
                return as_row(function(SampledSurface(sample, row)))
            except NotUniformisedError:
                return as_row(np.nan)

        return by_rows(join_rows(list(map(value, range(len(batch))))), sample.measures())


def background(
    genus: int, boundaries: ArrayLike = (), function: Function | None = None
) -> Integral:
    if not (function is None or callable(function)):
        raise ValueError(
            f"the function must take a hyperbolic surface, or be None, not {function!r}"
        )
    ends = checked_boundaries(boundaries)
    return Integral(checked_space(genus, len(ends))[0], ends, function)


class _Scan(NamedTuple):
    """The points of a process, which share their surfaces."""

    integrals: Sequence[Integral]

    @property
    def key(self) -> str:
        return ", ".join(integral.key for integral in self.integrals)

    def random_numbers(self, necks: int) -> int:
        return 2

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        columns = [integral.values(batch, truncation) for integral in self.integrals]
        if any(column.ndim > 1 for column in columns):
            raise ValueError("the function of a process must return one number; use a scan")
        return np.column_stack(columns)


def _scan_sampler(integrals: Sequence[Integral], shape: tuple[int, ...]) -> NeckSampler:
    return NeckSampler(integrals[0].genus, integrals[0].punctures, _Scan(integrals))


def require_scan(integrals: Sequence[Integral], method: str) -> None:
    if method != "sampler" or (integrals[0].genus, integrals[0].punctures) == (0, 3):
        raise ValueError("a process of hyperbolic_integral is sampled, and needs a modulus")


ROUTE = STRINGS._replace(sampler=_scan_sampler)
