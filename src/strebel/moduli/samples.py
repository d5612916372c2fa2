"""Weighted period matrices, from which any observable of Ω follows without new solves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.arrays import BoolArray, ComplexArray, RealArray
from strebel.moduli.estimate import Estimate, make_estimate
from strebel.storage import read_arrays, write_arrays

Observable = Callable[[ComplexArray], ArrayLike]
_BATCH = 5000


class WeightedPeriods:
    """A rule for integrating functions of Ω, and a second rule that exposes its bias.

    An observable maps an array of period matrices, of shape (n, g, g), to n real numbers.
    """

    period_matrices: ComplexArray
    weights: RealArray
    audit_period_matrices: ComplexArray
    audit_weights: RealArray

    def integral(self, observable: Observable | None = None) -> Estimate:
        """Return ∫ observable × measure, or the total measure."""
        terms, audit = self.terms(observable)
        return self._estimate(self._total(terms), terms, terms, audit)

    def mean(self, observable: Observable) -> Estimate:
        """Return the integral of the observable over that of the measure, both as estimated."""
        terms, audit = self.terms(observable)
        volume = self._total(self.weights)
        ratio = self._total(terms) / volume
        residuals = (terms - ratio * self.weights) / volume
        return self._estimate(
            ratio, terms, residuals, (audit - ratio * self.audit_weights) / volume
        )

    def terms(self, observable: Observable | None) -> tuple[RealArray, RealArray]:
        """Return weight × observable for the samples, and for the audit."""
        return (
            weighted_terms(observable, self.period_matrices, self.weights),
            weighted_terms(observable, self.audit_period_matrices, self.audit_weights),
        )

    def _total(self, terms: RealArray) -> float:
        return float(_finite(terms).mean())

    def _estimate(
        self, value: float, terms: RealArray, residuals: RealArray, audit: RealArray
    ) -> Estimate:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Quadrature(WeightedPeriods):
    """A product rule at genus 1. The audit is a coarser rule."""

    period_matrices: ComplexArray
    weights: RealArray
    audit_period_matrices: ComplexArray
    audit_weights: RealArray

    @classmethod
    def load(cls, path: str | Path) -> "Quadrature":
        return cls(**read_arrays(path, "quadrature"))

    def save(self, path: str | Path) -> None:
        write_arrays(path, "quadrature", vars(self))

    def _estimate(
        self, value: float, terms: RealArray, residuals: RealArray, audit: RealArray
    ) -> Estimate:
        bias = abs(self._total(residuals) - self._total(audit)) + 1e-12 * abs(value)
        return make_estimate(value, terms, 0.0, bias, random=False)


@dataclass(frozen=True, eq=False)
class Samples(WeightedPeriods):
    """Independent draws: an integral is the mean of weight × observable.

    The draws marked `audited` were solved a second time, on finer nodes and with a deeper cut.
    """

    words: NDArray[np.uint8]
    log_lengths: RealArray
    period_matrices: ComplexArray
    weights: RealArray
    audited: BoolArray
    audit_period_matrices: ComplexArray
    audit_weights: RealArray

    def save(self, path: str | Path) -> None:
        write_arrays(path, "samples", vars(self))

    def first(self, count: int) -> "Samples":
        audits = np.count_nonzero(self.audited[:count])
        ends = {name: audits if name.startswith("audit_") else count for name in vars(self)}
        return Samples(**{name: column[: ends[name]] for name, column in vars(self).items()})

    def _estimate(
        self, value: float, terms: RealArray, residuals: RealArray, audit: RealArray
    ) -> Estimate:
        shifts = _finite(audit - residuals[self.audited])
        bias = abs(shifts.mean()) + _standard_error(shifts)
        return make_estimate(value, terms, _standard_error(_finite(residuals)), bias, random=True)


def concatenate(chunks: Iterable[Samples]) -> Samples:
    columns = zip(*([getattr(c, f.name) for f in fields(Samples)] for c in chunks), strict=True)
    return Samples(*(np.concatenate(column) for column in columns))


def load_samples(paths: Iterable[str | Path] | str | Path) -> Samples:
    """Join the stored chunks of one integral."""
    files = [paths] if isinstance(paths, str | Path) else list(paths)
    chunks = [Samples(**read_arrays(path, "samples")) for path in files]
    if len({chunk.words.shape[1] for chunk in chunks}) != 1:
        raise ValueError("the chunks must all have the same genus" if files else "no chunks given")
    return concatenate(chunks)


def weighted_terms(
    observable: Observable | None, omega: ComplexArray, weights: RealArray
) -> RealArray:
    if observable is None:
        return weights
    terms = weights.copy()
    needed = np.flatnonzero(np.isfinite(weights) & (weights != 0))
    for start in range(0, len(needed), _BATCH):
        batch = needed[start : start + _BATCH]
        values = np.asarray(observable(omega[batch]))
        if values.shape != batch.shape or np.iscomplexobj(values):
            raise ValueError("an observable must return one real number for each period matrix")
        terms[batch] *= values
    return terms


def _finite(terms: RealArray) -> RealArray:
    return np.where(np.isfinite(terms), terms, 0.0)


def _standard_error(terms: RealArray) -> float:
    return float(terms.std() / np.sqrt(max(len(terms) - 1, 1)))
