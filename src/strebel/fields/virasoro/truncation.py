"""A truncated sum, and the error of leaving out its tail."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.support.arrays import RealArray
from strebel.support.errors import verdict, warn_inaccurate

LOOSEST = 1e-3
_SLOWEST = 0.95


class Series(NamedTuple):
    """A number or an array with its error. It unpacks into the two.

    Attributes
    ----------
    value : float, complex or ndarray
        The result.
    error : float or ndarray
        Its absolute error, which covers truncation and rounding.

    Examples
    --------
    >>> value, error = strebel.sphere_block(30, [1, 1, 3, 3], 0, 0.3)
    >>> print(f"{value.real:.7f}", error < 1e-10)
    11.3972572 True
    """

    value: Any
    error: Any


def tail_error(sizes: RealArray) -> RealArray:
    """From the size of each level, along the first axis, bound all that follow.

    The bound is the size of the last two, or their geometric series if they fall too slowly.
    """
    last = sizes[-2:].sum(axis=0)
    if len(sizes) < 4:
        return last
    earlier = sizes[-4:-2].sum(axis=0)
    ratio = np.divide(last, earlier, out=np.zeros_like(last), where=earlier > 0)
    ratio = np.minimum(ratio, _SLOWEST)
    # Terms that still rise are only bounded by their own size, which then gives a warning.
    return last * np.maximum(1, ratio / (1 - ratio))


def geometric_tail(sizes: RealArray, q: float) -> RealArray:
    """The next two levels are smaller than the last two by about their ratio, or by |4q|²."""
    if len(sizes) < 4:
        return tail_error(sizes)
    last, earlier = sizes[-2:].sum(axis=0), sizes[-4:-2].sum(axis=0)
    ratio = np.divide(last, earlier, out=np.ones_like(last), where=earlier > 0)
    return tail_error(sizes) * np.minimum(1, 4 * np.maximum(ratio, (4 * q) ** 2))


def judged(name: str, value: NDArray, error: RealArray, advice: str) -> Series:
    """Warn if the error is large."""
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = np.where(error == 0, 0, error / np.abs(value))
    warn_if_loose(name, relative, advice)
    return plain_series(value, error)


def plain_series(value: NDArray, error: RealArray) -> Series:
    """Give one number as a number of Python."""
    return Series(value, error) if np.ndim(value) else Series(value.item(), float(error))


def warn_if_loose(name: str, relative: Any, advice: str, tolerance: float | None = None) -> None:
    if not (worst := np.max(relative, initial=0)) <= (tolerance or LOOSEST):
        missed = f", and misses the tolerance of {tolerance:g}" if tolerance else ""
        warn_inaccurate(f"{name} {verdict(worst)} {advice}{missed}")


def times_exponential(name: str, series: Series, logs: NDArray) -> Series:
    """Multiply by exp(logs), with the rounding of that, and say so if doubles cannot hold it."""
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        value = np.exp(np.log(series.value + 0j) + logs)
        error = np.exp(np.log(series.error) + logs.real)
        error = error + 4 * np.finfo(float).eps * (1 + np.abs(logs)) * np.abs(value)
        sizes = (np.log(np.abs(series.value)) + logs.real)[series.value != 0]
    if (np.abs(sizes) > 700).any():
        worst = sizes[np.abs(sizes).argmax()]
        warn_inaccurate(f"{name} is about exp({worst:.6g}), past the range of double precision")
    return Series(value, error)
