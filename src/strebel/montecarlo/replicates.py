"""Sobol sequences, each with a scramble and a seed of its own, so that their spread is an error."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from strebel.support.arrays import RealArray
from strebel.support.errors import require_integer
from strebel.support.interrupts import deferred_interrupt

_TASK = 1000  # samples, below which replicates are handed to a worker together

Seed = int | np.random.Generator


class Replicate(NamedTuple):
    size: int
    seed: list[int]

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)


def checked_seed(seed: Seed) -> int:
    """A generator is asked for one number, so that each call with it gives other samples."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**63))
    return require_integer("seed", seed, 0)


def replicate_tasks(count: int, seed: Sequence[int], replicates: int) -> list[list[Replicate]]:
    """Share `count` samples among replicates, and group those into tasks."""
    replicates = min(replicates, count)
    every = [Replicate((count + i) // replicates, [*seed, i + 1]) for i in range(replicates)]
    together = max(1, min(_TASK * replicates // count, replicates // 4))
    return [every[start : start + together] for start in range(0, replicates, together)]


def task_sizes(tasks: Sequence[Sequence[Replicate]]) -> list[int]:
    return [sum(replicate.size for replicate in task) for task in tasks]


def sobol_sequence(dimension: int, generator: np.random.Generator) -> Any:
    from scipy.stats import qmc  # slow to import, and a job that only reads samples needs none

    # SciPy drops a Ctrl-C while it reads its direction numbers, and then repeats one point.
    with deferred_interrupt():
        return qmc.Sobol(dimension, bits=30, rng=generator)


def sobol_points(dimension: int, count: int, generator: np.random.Generator) -> RealArray:
    """Return scrambled Sobol points, with random digits past the 30th, to reach all of a tail."""
    uniform = sobol_sequence(dimension, generator).random_base2((count - 1).bit_length())
    return uniform[:count] + generator.random((count, dimension)) * (2.0**-30 - 2.0**-53)


def cube_points(dimension: int, replicates: Sequence[Replicate]) -> RealArray:
    return np.vstack(
        [sobol_points(dimension, replicate.size, replicate.generator()) for replicate in replicates]
    )
