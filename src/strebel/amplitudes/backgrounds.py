"""The string amplitudes of a user's own matter."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.neck_chart import InTile, Truncation
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.terms import join_rows
from strebel.support.arrays import IntArray, number_array
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface

# A user's matter may need what is first order in a small q, as Ω₁₂ is on a separating neck.
_TRUNCATION = Truncation(modes=1e-5, fewest_modes=1)


def string_amplitude(
    matter: Callable[[PlumbedSurface], Any],
    genus: int,
    punctures: int = 0,
    *,
    samples: int = 2**16,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    """Return Σ_channels 1/|Aut| ∫_tile ∏_necks (dℓ dθ/2π) |det(1 − A_gh)|² M, with its error.

    `matter(batch)` takes plumbed surfaces of one `Channel`, and returns M for each: the correlator
    of the c = 26 matter in the plumbing frame, over ∏|4q|². Form that quotient from logarithms and
    `batch.log_q`, since a neck's length ℓ = −log|3q| reaches 3e10. M may be complex, and an array
    for each surface. The other arguments are those of `integrate`.
    """
    if not callable(matter):
        raise ValueError(f"the first argument must be a function of a batch, not {matter!r}")
    genus, punctures = checked_space(genus, punctures)
    if (genus, punctures) == (0, 3):
        value = _rows(matter, plumb(Channel([], [0, 1, 2]), np.zeros((1, 0))))
        return make_estimate(value[0], value)
    sampler = NeckSampler(genus, punctures, UsersMatter(matter), _TRUNCATION)
    return sampler.sample(samples, seed, workers, progress).integral()


@dataclass(frozen=True)
class UsersMatter:
    function: Callable[[PlumbedSurface], Any]
    key: ClassVar[str] = "a user's matter"
    uniforms: ClassVar[int] = 0
    turn: ClassVar[float] = np.inf

    def values(self, surfaces: InTile) -> NDArray:
        """Each order of the punctures is a channel of its own."""
        orders, which = np.unique(surfaces.labels, axis=0, return_inverse=True)
        places = np.argsort(which, kind="stable")
        groups = np.split(places, np.cumsum(np.bincount(which))[:-1])
        parts = [
            _rows(self.function, _relabelled(surfaces.left.take(rows), labels))
            for rows, labels in zip(groups, orders, strict=True)
        ]
        return join_rows(parts)[np.argsort(places)]


def _relabelled(batch: PlumbedSurface, labels: IntArray) -> PlumbedSurface:
    """The flows to the punctures then start at the one that is now the first."""
    if not len(labels):
        return batch
    old, genus, places = batch.graph, batch.genus, np.argsort(labels)
    change = np.eye(genus + len(labels))[[*range(genus), *genus + places]]
    change[genus:, genus + places[0]] -= 1
    channel = Channel(old.necks, np.array(old.legs)[places])
    return replace(batch, channel=channel, pairings=change @ batch.pairings @ change.T)


def _rows(matter: Callable[[PlumbedSurface], Any], batch: PlumbedSurface) -> NDArray:
    values, count = number_array("the matter's value", matter(batch)), len(batch.log_q)
    if not values.ndim:
        return np.full(count, values)
    if len(values) != count:
        raise ValueError(
            f"the matter must return a number or an array for each of the {count} surfaces, along "
            f"its first axis, but it returned the shape {values.shape}"
        )
    return values
