"""The surfaces that a user's function sees inside an integral. They are solved only on use."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.hyperbolic.pants import rough_lengths, rough_log_sizes, rough_slopes
from strebel.hyperbolic.surface import HyperbolicSurface
from strebel.hyperbolic.uniformise import ROUGH, NotUniformisedError, Solved, solved_roughly
from strebel.support.arrays import ComplexArray, IntArray, RealArray

SOLVED_SHARE = 1 / 32


@dataclass(frozen=True, eq=False)
class Sample:
    """Surfaces of one channel, with a row for each."""

    channel: Channel
    log_q: ComplexArray
    boundaries: NDArray
    labels: IntArray  # the boundary on each open leg
    uniforms: RealArray  # the first is for the measure, and the second for an observable

    @cached_property
    def rough_lines(self) -> NDArray:
        outer = self.boundaries[self.labels] / (2 * np.pi)
        return np.hstack([rough_lengths(self.channel, self.log_q.real, outer), outer])

    @cached_property
    def solved(self) -> Solved:
        return solved_roughly(self.channel, self.log_q, self.boundaries[self.labels])

    def alone(self, row: int) -> "SampledSurface":
        """Return a surface that is solved without the others."""
        parts = self.log_q[[row]], self.boundaries, self.labels[[row]], self.uniforms[[row]]
        return SampledSurface(Sample(self.channel, *parts), 0)

    def measures(self) -> RealArray:
        """Return ∏ dℓ dτ over ∏ d(log|q|) dθ/2π, with no bias.

        The pants alone give it to a few per cent. A random few are solved, to correct for the rest.
        """
        channel, lines, necks = self.channel, self.rough_lines, len(self.channel.necks)
        slopes = rough_slopes(channel, lines, rough_log_sizes(channel, lines))
        measures = lines[:, :necks].real.prod(axis=1) / np.abs(np.linalg.det(slopes / (2 * np.pi)))
        rows = np.flatnonzero(self.uniforms[:, 0] < SOLVED_SHARE)
        solved = solved_roughly(channel, self.log_q[rows], self.boundaries[self.labels[rows]])
        # A few have necks too wide for the modes, and keep the measure of the pants.
        corrections = np.nan_to_num(np.exp(solved.log_measure) - measures[rows], nan=0)
        measures[rows] += corrections / SOLVED_SHARE
        return measures * (2 * np.pi) ** necks


class SampledSurface(HyperbolicSurface):
    """One row of a sample, with the interface of any other surface."""

    def __init__(self, sample: Sample, row: int) -> None:
        self.__dict__.update(sample=sample, row=row, boundaries=sample.boundaries)

    sample: Sample
    row: int

    @cached_property
    def channel(self) -> Channel:
        return _labelled(self.sample.channel, tuple(self.sample.labels[self.row].tolist()))

    @cached_property
    def lengths(self) -> RealArray:
        if np.isnan(lengths := self.sample.solved.lengths[self.row]).any():
            raise NotUniformisedError("no Fuchsian solution was found for a sample")
        return lengths.copy()

    @cached_property
    def twists(self) -> RealArray:
        return self.sample.solved.twists[self.row] + 0 * self.lengths

    @cached_property
    def known(self) -> tuple[ComplexArray, float]:
        return self.sample.log_q[self.row], ROUGH[0]


@lru_cache(maxsize=4096)
def _labelled(channel: Channel, labels: tuple[int, ...]) -> Channel:
    return Channel(channel.necks, np.array(channel.legs)[np.argsort(labels)]) if labels else channel
