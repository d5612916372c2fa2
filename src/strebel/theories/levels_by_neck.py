"""A sum over a discrete spectrum on one surface, which raises the level of each neck by itself."""

from typing import Any, NamedTuple

import numpy as np

from strebel.fields.virasoro.by_neck import BlocksByNeck, NeckSums
from strebel.fields.virasoro.truncation import geometric_tail
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.theories.theory import STEP_BUDGET

_FIRST_LEVELS = 2, 5


class NeckTotal(NamedTuple):
    value: complex
    truncation: float
    rounding: float
    levels: IntArray


class SumByNeck:
    """Σ factor × F(q) F̄(q̄), where `weights` has h and h̄ by (chirality, line, term)."""

    def __init__(self, channel: Channel, c: float, weights: RealArray) -> None:
        distinct, which = np.unique(np.hstack(list(weights)), axis=1, return_inverse=True)
        self._blocks, (self._left, self._right) = (
            BlocksByNeck(channel, c, distinct),
            which.reshape(2, -1),
        )

    def affordable(self, q: ComplexArray, goal: float) -> bool:
        return self._blocks.cost(_first_levels(q, goal)) <= STEP_BUDGET

    def total(self, factors: ComplexArray, q: ComplexArray, goal: float) -> NeckTotal:
        levels = _first_levels(q, goal)
        while True:
            sums = self._blocks.sums(q, levels)
            value = complex(factors @ (sums.value[self._left] * sums.value[self._right].conj()))
            errors = np.array(
                [
                    geometric_tail(self._effect(factors, sums, np.abs(terms)), size)
                    for terms, size in zip(sums.by_level, np.abs(q), strict=True)
                ]
            )
            higher = self._raised(levels, errors, 0.8 * goal * abs(value))
            if (higher == levels).all():
                break
            levels = higher

        def change(other: ComplexArray | None) -> float:
            return 0.0 if other is None else self._effect(factors, sums, np.abs(other - sums.value))

        floor = 1e-14 * self._effect(factors, sums, np.abs(sums.by_level[0]).sum(axis=0))
        rounding = 2 * change(self._blocks.with_other_rounding(q, levels)) + floor
        corners = change(self._blocks.with_fewer_corners(q, levels))
        return NeckTotal(value, errors.sum() + corners, rounding, levels)

    def _effect(self, factors: ComplexArray, sums: NeckSums, sizes: RealArray) -> Any:
        """Return what changes of these sizes in the blocks can do to the sum."""
        left, right, blocks = self._left, self._right, np.abs(sums.value)
        return (sizes[..., left] * blocks[right] + blocks[left] * sizes[..., right]) @ np.abs(
            factors
        )

    def _raised(self, levels: IntArray, errors: RealArray, allowed: float) -> IntArray:
        """Raise the necks that have most of the error, the worst first, as far as is affordable."""
        higher = levels.copy()
        if errors.sum() <= allowed:
            return higher
        share = max(allowed, errors[levels == MAX_BLOCK_LEVEL].sum() / 4) / len(errors)
        for neck in np.argsort(-errors)[: np.count_nonzero(errors > share)]:
            for _ in range(1 + (errors[neck] > 4 * share)):
                higher[neck] += 1
                if higher[neck] > MAX_BLOCK_LEVEL or self._blocks.cost(higher) > STEP_BUDGET:
                    higher[neck] -= 1
                    share = max(share, errors[neck] / 4 / len(errors))
            if errors[neck] <= share:
                break
        return higher


def _first_levels(q: ComplexArray, goal: float) -> IntArray:
    with np.errstate(divide="ignore"):
        wanted = np.log(goal) / np.log(np.minimum(np.abs(q), 0.5))
    return np.clip(np.ceil(wanted), *_FIRST_LEVELS).astype(np.int64)
