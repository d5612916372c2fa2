"""The Virasoro algebra on a Verma module. A basis state is L_−a L_−b … |h⟩ with a ≥ b ≥ …"""

from collections import defaultdict
from functools import cache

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


def gram_matrices(c: complex, weights: NDArray, highest: int) -> list[NDArray]:
    """Return the inner products on each level to the highest: shape (weights, states, states)."""
    grams = [np.ones((len(weights), 1, 1), dtype=np.result_type(c, weights))]
    for level in range(1, highest + 1):
        blocks = []
        for first in range(1, level + 1):
            plain, by_h, by_c = generator(first, level)
            lowered = plain + c * by_c + weights[:, None, None] * by_h
            blocks.append(grams[level - first][:, : len(states(level - first, first))] @ lowered.mT)
        grams.append(np.concatenate(blocks, axis=1))
    return grams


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
