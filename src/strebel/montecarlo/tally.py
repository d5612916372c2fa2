"""All that an estimate needs of its samples, in a size that does not grow with their number."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.montecarlo.chunk import Chunk
from strebel.montecarlo.diagnostics import AT_CUT, Sizes, stacked
from strebel.montecarlo.estimate import Audit, Estimate, make_estimate
from strebel.montecarlo.terms import Weigh, by_rows, failures, finite, join_rows
from strebel.support.arrays import IntArray, RealArray

_MOST_GROUPS = 1024  # their spread gives the error to 2 %
_OVERFLOW = 500.0  # past this logarithm of the measure, a function that tames it soon underflows


class Mean(NamedTuple):
    """The share of a mean that each of some independent groups of samples has."""

    shares: NDArray  # (groups, entries)
    counts: IntArray

    @classmethod
    def of(cls, terms: NDArray, groups: IntArray) -> "Mean":
        starts = np.flatnonzero(np.diff(groups, prepend=-1))
        shares = np.add.reduceat(finite(terms).reshape(len(terms), -1) / len(terms), starts)
        return cls(shares, np.diff(starts, append=len(terms)))._folded()

    def joined(self, other: "Mean") -> "Mean":
        counts = np.append(self.counts, other.counts)
        shares = (part.shares * (part.counts.sum() / counts.sum()) for part in (self, other))
        return Mean(stacked(*shares), counts)._folded()

    @property
    def value(self) -> NDArray:
        return self.shares.sum(axis=0)

    @property
    def deviations(self) -> NDArray:
        """A row for each group, such that their squares sum to the variance of the mean."""
        groups = len(self.counts)
        expected = np.outer(self.counts / self.counts.sum(), self.value)
        return (self.shares - expected) * np.sqrt(groups / max(groups - 1, 1))

    @property
    def error(self) -> RealArray:
        return np.hypot.reduce(np.abs(self.deviations))

    def _folded(self) -> "Mean":
        """A union of independent groups is one too. The smallest are united in pairs."""
        shares, counts = self
        while (extra := min(len(counts) - _MOST_GROUPS, len(counts) // 2)) > 0:
            order = np.argsort(counts, kind="stable")
            starts = np.r_[: 2 * extra : 2, 2 * extra : len(counts)]
            shares, counts = (np.add.reduceat(field[order], starts) for field in (shares, counts))
        return Mean(shares, counts)


class Tally(NamedTuple):
    """The integrand's entries lie along the last axis of each array."""

    shape: tuple[int, ...]
    terms: Mean
    shifts: Mean  # what a finer evaluation adds to the audited samples
    sizes: Sizes
    failed_audits: int
    # Means of |w|: where the function saw the depth cut, beside overflow, and of failed audits.
    at_cut: RealArray
    near_overflow: RealArray
    unvouched: RealArray

    @classmethod
    def of(cls, chunk: Chunk, weigh: Weigh) -> "Tally":
        terms = weigh(chunk.terms)
        # The few audited samples may all lie where the function returned a plain 0.
        again = join_rows([terms[:0], weigh(chunk.audit)])
        terms = join_rows([terms, again[:0]])
        first, sizes = terms[chunk.audited], Sizes.of(terms, chunk.depths)
        failed = failures(again) & ~failures(first)
        shifts = by_rows(finite(again - finite(first)), ~failures(first))

        def mean_size(values: NDArray, where: NDArray) -> RealArray:
            return np.ravel((np.abs(finite(values[where])) / len(values)).sum(axis=0))

        return cls(
            terms.shape[1:],
            Mean.of(terms, chunk.replicates),
            Mean.of(shifts, np.arange(len(shifts))),
            sizes,
            int(failed.sum()),
            mean_size(terms, chunk.terms.evaluated_at_cut),
            mean_size(terms, chunk.terms.log_scales > _OVERFLOW),
            mean_size(first, failed),
        )

    def joined(self, other: "Tally") -> "Tally":
        shape = join_rows([np.zeros((0, *part.shape)) for part in (self, other)]).shape[1:]
        share = other.sizes.samples / (self.sizes.samples + other.sizes.samples)
        return Tally(
            shape,
            self.terms.joined(other.terms),
            self.shifts.joined(other.shifts),
            self.sizes.joined(other.sizes),
            self.failed_audits + other.failed_audits,
            *((1 - share) * a + share * b for a, b in zip(self[5:], other[5:], strict=True)),
        )

    def estimate(self, key: str, doubts: Sequence[str] = ()) -> Estimate:
        doubts, error = [*doubts, *self.sizes.doubts()], self.terms.error
        if np.any(self.near_overflow > error / 3):
            doubts.append("the tail reaches past the range of double precision")
        if np.any(matters := self.at_cut > error):
            doubts.append(AT_CUT.format(np.max(self.at_cut[matters] / self.sizes.mean[matters])))
        # A sample whose second evaluation failed is vouched for by nothing, and is all error.
        audit = Audit(self.shifts.value, self.shifts.error + self.unvouched, self.failed_audits)
        return make_estimate(
            self.terms.value.reshape(self.shape),
            self.sizes,
            deviations=self.terms.deviations,
            bias=self.at_cut,
            audit=audit,
            doubts=doubts,
            integral=key,
        )

    def over_last(self, known: float = 1.0, divided: NDArray | bool = True) -> "Tally":
        """Turn each entry A into known × A/B, where B is the last, so that shared noise cancels.

        To first order, an error moves that by (δA − δB A/B) × known/B.
        """
        entries, last = self.terms.value[:-1], self.terms.value[-1] or np.inf
        scales, slopes = np.where(divided, known / last, 1), divided * entries / last

        def moved(mean: Mean) -> Mean:
            changes = mean.shares[:, :-1] - slopes * mean.shares[:, -1:]
            return Mean(scales * changes, mean.counts)

        terms = moved(self.terms)
        ratios = np.outer(terms.counts / terms.counts.sum(), divided * scales * entries)
        return Tally(
            entries.shape,
            Mean(terms.shares + ratios, terms.counts),
            moved(self.shifts),
            self.sizes.times(np.abs(scales + 0 * entries)),
            self.failed_audits,
            *(np.abs(scales) * (size[:-1] + np.abs(slopes) * size[-1]) for size in self[5:]),
        )
