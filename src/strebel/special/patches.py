"""An even entire function as Taylor series on a grid of square patches, for compiled code.

On each patch it is exp(a + s δ) times a polynomial in δ. That keeps the polynomial tame however
fast the function grows, and zeros need no care.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.support.compiling import compilable, compiled

_TERMS = 16
_RADIUS = 0.72  # of the circle from which a series is read off, in sides of the patch


class Patches(NamedTuple):
    density: float  # one over the side
    numbers: NDArray  # (rows, columns, …): the centre, a, s and the series


def tabulate(
    log_function: Callable[[NDArray], NDArray], side: float, width: float, height: float
) -> Patches:
    """Cover |Re y| ≤ width and |Im y| ≤ height. A patch should hold no more than a few zeros."""
    rows, columns = (int(reach / side + 0.5) for reach in (height, width))
    centres = side * (1j * np.arange(-rows, rows + 1)[:, None] + np.arange(columns + 1))
    circle = side * _RADIUS * np.exp(2j * np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
    logs = log_function(centres[..., None] + circle)
    sizes = logs.real.mean(axis=-1, keepdims=True)
    slopes = 2 * (logs.real / circle).mean(axis=-1, keepdims=True)
    series = np.fft.fft(np.exp(logs - sizes - slopes * circle)) / circle[0] ** np.arange(_TERMS)
    parts = centres[..., None], sizes, slopes, series / _TERMS
    return Patches(1 / side, np.concatenate(parts, axis=-1))


@compilable
def looked_up(table: Patches, y: complex) -> tuple[complex, complex]:
    """Return the exponent and the factor beside its exponential."""
    density, patches = table
    if y.real < 0:
        y = -y
    row, column = int(y.imag * density + len(patches) / 2), int(y.real * density + 0.5)
    delta = y - patches[row, column, 0]
    square = delta * delta
    even, odd = patches[row, column, _TERMS + 1], patches[row, column, _TERMS + 2]
    for n in range(_TERMS - 1, 2, -2):
        even = even * square + patches[row, column, n]
        odd = odd * square + patches[row, column, n + 1]
    return patches[row, column, 1] + patches[row, column, 2] * delta, even + odd * delta


@compiled
def logarithms(table: Patches, y: NDArray) -> NDArray:
    """Return those of the function, for a row of complex points."""
    logs = np.empty_like(y)
    for point in range(len(y)):
        exponent, factor = looked_up(table, y[point])
        logs[point] = exponent + np.log(factor)
    return logs
