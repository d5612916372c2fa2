"""An algebra on a Verma module. A basis state is X_−a X_−b … |h⟩ with a ≥ b ≥ …, and no G twice.

In a Ramond module G₀ exchanges the two ground states, with the factor β. A state's parity says
which of them it ends in, so one matrix serves for both parities.
"""

from collections.abc import Iterator
from functools import cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.algebras import VIRASORO, Algebra, Mode, bracket
from strebel.support.arrays import RealArray

State = tuple[Mode, ...]
ONE, WEIGHT, CENTRAL, BETA = range(4)  # the parts of a generator: with 1, h, c/12 and β


@cache
def states(level: float, algebra: Algebra = VIRASORO) -> tuple[State, ...]:
    """Those with one first mode are next to each other, and the least first mode leads."""
    if level <= 0:
        return ((),) * (level == 0)
    return tuple(
        (first, *rest)
        for first in algebra.raising(level)
        for rest in states(level + first.n, algebra)
        if _in_order(first, rest)
    )


def first_modes(level: float, algebra: Algebra = VIRASORO) -> Iterator[tuple[Mode, int]]:
    """Yield each first mode, and a count: what follows it is one of the first so many states."""
    for first in algebra.raising(level):
        if count := sum(state[0] == first for state in states(level, algebra)):
            yield first, count


def _in_order(mode: Mode, state: State) -> bool:
    return not state or mode < state[0] or (mode == state[0] and not mode.odd)


@cache
def generator(mode: Mode, level: float, algebra: Algebra = VIRASORO) -> RealArray:
    """Return the mode on a level, in the shape (parts, states, new states)."""
    old, new = states(level, algebra), states(level - mode.n, algebra)
    matrix = np.zeros((3 + algebra.is_ramond, len(old), len(new)))
    if mode == Mode(0):
        matrix[[ONE, WEIGHT]] = np.multiply.outer([level, 1], np.eye(len(old)))
    elif new and level == 0 and mode.n == 0:
        matrix[BETA] = 1
    elif new and level == 0:
        matrix[ONE, 0, new.index((mode,))] = 1
    elif new and old:
        parts = [_after(mode, *start, level, algebra) for start in first_modes(level, algebra)]
        matrix = np.concatenate(parts, axis=1)
    return matrix


def _after(mode: Mode, first: Mode, count: int, level: float, algebra: Algebra) -> RealArray:
    """Return the rows of the states that start with Y = `first`: X Y = ±Y X + [X, Y}."""
    rest = level + first.n
    coefficient, product, central = bracket(mode, first)
    rows = coefficient * generator(product, rest, algebra)[:, :count]
    if _in_order(mode, (first,)):
        new = states(level - mode.n, algebra)
        start = new.index((mode, first, *states(rest, algebra)[0]))
        rows[:] = 0
        rows[ONE] = np.eye(count, len(new), start)
    elif mode == first:
        rows /= 2  # G G = {G, G}/2
    else:
        sign = -1 if mode.odd and first.odd else 1
        raised = generator(first, rest - mode.n, algebra)[ONE]  # raising needs no h or c
        rows += sign * generator(mode, rest, algebra)[:, :count] @ raised
        rows[CENTRAL] += central * np.eye(*rows.shape[1:])
    return rows


def gram_matrices(
    c: Any, modules: NDArray, highest: float, algebra: Algebra = VIRASORO
) -> list[NDArray]:
    """Return the inner products on each level to the highest: shape (modules, states, states)."""
    grams: dict[float, NDArray] = {0: (1 + 0 * c * modules)[:, None, None]}
    for level in algebra.levels(highest)[1:]:
        blocks = []
        for first, count in first_modes(level, algebra):
            rest = grams[level + first.n][:, :count]
            blocks.append(acted(first.adjoint, level, c, modules, rest.T, 0, algebra).T)
        grams[level] = np.concatenate(blocks, axis=1)
    return list(grams.values())


def acted(
    mode: Mode, level: float, c: Any, modules: NDArray, values: NDArray, axis: int, algebra: Algebra
) -> NDArray:
    """From a linear function of states, return that of the mode times each state on this level.

    `axis` of the values counts the states on the level that the mode leads to, and the last one
    counts the modules.
    """
    weights = algebra.weight(c, modules)
    if mode == (0, False):
        return values * (weights + level)
    parts = generator(mode, level, algebra)
    flat = values.reshape(prod(values.shape[:axis]), values.shape[axis], -1)
    shape = *values.shape[:axis], parts.shape[1], *values.shape[axis + 1 :]
    if mode.n < 0:
        return _times(parts[ONE], flat).reshape(shape)
    if values.dtype == object:
        constant = _times(parts[ONE], flat) + _times(parts[CENTRAL], flat) * (c / 12)
    else:
        constant = _times(parts[ONE] + c / 12 * parts[CENTRAL], flat)
    total = constant.reshape(shape) + weights * _times(parts[WEIGHT], flat).reshape(shape)
    if algebra.is_ramond:
        return total + modules * _times(parts[BETA], flat).reshape(shape)
    return total


def _times(matrix: NDArray, values: NDArray) -> NDArray:
    if values.dtype == complex and matrix.dtype == float:  # BLAS has no mixed product
        return (matrix @ np.ascontiguousarray(values).view(float)).view(complex)
    if values.dtype != object:
        return matrix @ values
    # FLINT's numbers are slow enough for the zeros to matter.
    result = np.zeros((len(values), len(matrix), values.shape[2]), dtype=object)
    for row, column in np.argwhere(matrix).tolist():
        result[:, row] += values[:, column] * float(matrix[row, column])
    return result
