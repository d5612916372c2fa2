"""The Virasoro algebra on a Verma module. A basis state is L_−a L_−b … |h⟩ with a ≥ b ≥ …"""

from collections import defaultdict
from functools import cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strebel.support.arrays import RealArray

State = tuple[int, ...]


@cache
def states(level: int, largest: int | None = None) -> tuple[State, ...]:
    """Return the partitions of the level, with those of one first part next to each other."""
    if level <= 0:
        return ((),) * (level == 0)
    parts = range(1, min(level, largest or level) + 1)
    return tuple((first, *rest) for first in parts for rest in states(level - first, first))


@cache
def generator(n: int, level: int) -> RealArray:
    """Return L_n on a level as the coefficients of 1, h and c: shape (3, states, new states)."""
    place = {state: i for i, state in enumerate(states(level - n))}
    matrix = np.zeros((3, len(states(level)), len(place)))
    for row, state in enumerate(states(level)):
        for image, coefficients in _apply(n, state).items():
            matrix[:, row, place[image]] = coefficients
    return matrix


def gram_matrices(c: Any, weights: NDArray, highest: int) -> list[NDArray]:
    """Return the inner products on each level to the highest: shape (weights, states, states)."""
    grams = [(1 + 0 * c * weights)[:, None, None]]
    for level in range(1, highest + 1):
        blocks = []
        for first in range(1, level + 1):
            rest = grams[level - first][:, : len(states(level - first, first))]
            blocks.append(acted(first, level, c, weights, rest.T).T)
        grams.append(np.concatenate(blocks, axis=1))
    return grams


def acted(n: int, level: int, c: Any, weights: NDArray, values: NDArray, axis: int = 0) -> NDArray:
    """From a linear function of states, return that of L_n times each state on this level.

    `axis` of the values counts the states on the level that L_n leads to, and the last one counts
    the weights.
    """
    if n == 0:
        return values * (weights + level)
    plain, by_h, by_c = generator(n, level)
    flat = values.reshape(prod(values.shape[:axis]), values.shape[axis], -1)
    shape = *values.shape[:axis], len(plain), *values.shape[axis + 1 :]
    if n < 0:
        return _times(plain, flat).reshape(shape)
    if values.dtype == object:
        constant = _times(plain, flat) + _times(by_c, flat) * c
    else:
        constant = (plain + c * by_c) @ flat
    return constant.reshape(shape) + weights * _times(by_h, flat).reshape(shape)


def _times(matrix: RealArray, values: NDArray) -> NDArray:
    if values.dtype != object:
        return matrix @ values
    # FLINT's numbers are slow enough for the zeros to matter.
    result = np.zeros((len(values), len(matrix), values.shape[2]), dtype=object)
    for row, column in np.argwhere(matrix).tolist():
        result[:, row] += values[:, column] * float(matrix[row, column])
    return result


@cache
def _apply(n: int, state: State) -> dict[State, RealArray]:
    one, h, c = np.eye(3)
    if n == 0:
        return {state: h + sum(state) * one}
    if n < 0 and (not state or -n >= state[0]):
        return {(-n, *state): one}
    if n > sum(state):
        return {}
    # L_n L_−m = L_−m L_n + (n + m) L_{n−m} + δ c (n³ − n)/12, and raising needs no h or c.
    m, rest = state[0], state[1:]
    result: dict[State, RealArray] = defaultdict(lambda: np.zeros(3))
    for inner, coefficients in _apply(n, rest).items():
        for image, constant in _apply(-m, inner).items():
            result[image] += constant[0] * coefficients
    for image, coefficients in _apply(n - m, rest).items():
        result[image] += (n + m) * coefficients
    if n == m:
        result[rest] += (n**3 - n) / 12 * c
    return result
