"""Weighted samples, from which any observable of Ω or of the separations follows with no solves."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.moduli.problem import Terms
from strebel.montecarlo.estimate import (
    FEWEST_EFFECTIVE,
    Estimate,
    effective_size,
    make_estimate,
    norm,
    sampling_doubts,
)
from strebel.support.arrays import BoolArray, ComplexArray, IntArray, RealArray, complex_array
from strebel.support.storage import read_arrays, write_arrays

Observable = Callable[..., ArrayLike]
Weigh = Callable[[Terms], RealArray]
_BATCH = 5000
_CUT = 24.0  # the gap from which tails are diagnosed
_OVERFLOW = 500.0  # past this logarithm of the measure, a function that tames it soon underflows
FROZEN = "the function needs more than can be continued past the depth cut, which holds {:.1%}"


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """An integral is the mean of weight × observable. Different `blocks` are independent.

    The draws marked `audited` were solved a second time, on finer nodes and with a deeper cut.
    """

    problem: str  # what was integrated; empty if a file of version 1 did not say
    words: NDArray[np.uint8]
    face_sizes: NDArray[np.uint8]
    log_lengths: RealArray
    blocks: IntArray
    audited: BoolArray
    terms: Terms
    audit: Terms

    def __repr__(self) -> str:
        return f"<{len(self.blocks)} samples of {self.problem or 'an integral'}>"

    @property
    def period_matrices(self) -> ComplexArray:
        return self.terms.period_matrices

    @property
    def log_separations(self) -> RealArray:
        return self.terms.log_separations

    @property
    def weights(self) -> RealArray:
        return weighted_terms(None, self.terms)

    def integral(self, observable: Observable | None = None) -> Estimate:
        """Return ∫ observable × measure, or the total measure.

        An observable maps period matrices, of shape (samples, g, g), to as many real numbers.
        With several faces its second argument is log ‖E‖, of shape (samples, n, n).
        """
        terms, audit = (weighted_terms(observable, part) for part in (self.terms, self.audit))
        doubts = []
        near_overflow = np.abs(_finite(terms)[self.terms.log_scales > _OVERFLOW]).sum()
        if near_overflow > self.block_error(terms) * len(terms) / 3:
            doubts.append("the tail reaches past the range of double precision")
        return self._estimate(_mean(terms), terms, terms, audit, doubts)

    def integral_of(self, weigh: Weigh) -> Estimate:
        """The same, for a function that applies the weights itself, in logarithms if need be."""
        terms = weigh(self.terms)
        return self._estimate(_mean(terms), terms, terms, weigh(self.audit))

    def mean(self, observable: Observable) -> Estimate:
        """Return the integral of the observable over that of the measure, both as estimated."""
        terms, audit = (weighted_terms(observable, part) for part in (self.terms, self.audit))
        weights, audit_weights = self.weights, weighted_terms(None, self.audit)
        volume = _mean(weights)
        ratio = _mean(terms) / volume
        residuals = (terms - ratio * weights) / volume
        # A nearly constant observable may owe all its variation to a few samples in a cusp.
        varying, doubts = _finite(residuals) * (np.abs(residuals) > 1e-9 * abs(ratio)), []
        if 0 < (effective := effective_size(varying)) < FEWEST_EFFECTIVE:
            doubts.append(f"the observable varies on only {effective:.0f} effective samples")
        audit = (audit - ratio * audit_weights) / volume
        return self._estimate(ratio, terms, residuals, audit, doubts)

    def block_error(self, terms: RealArray) -> float:
        """Return the standard error of the mean of the terms, from the spread of the blocks."""
        sums = np.bincount(self.blocks, (_finite(terms) - _mean(terms)) / len(terms))
        count = int(np.count_nonzero(np.bincount(self.blocks)))
        return norm(sums.astype(float)) * np.sqrt(count / max(count - 1, 1))

    def first(self, count: int) -> "Samples":
        """Return as many samples, taken from the start of every block in turn."""
        ranks = np.arange(len(self.blocks)) - np.searchsorted(self.blocks, self.blocks)
        kept = np.zeros(len(ranks), dtype=bool)
        kept[np.argsort(ranks, kind="stable")[:count]] = True
        return replace(
            self,
            **{name: getattr(self, name)[kept] for name in _COLUMNS},
            terms=Terms._make(column[kept] for column in self.terms),
            audit=Terms._make(column[kept[self.audited]] for column in self.audit),
        )

    def save(self, path: str | Path) -> None:
        arrays = {name: getattr(self, name) for name in ("problem", *_COLUMNS)}
        arrays |= {f"audit_{name}": column for name, column in self.audit._asdict().items()}
        write_arrays(path, "samples", arrays | self.terms._asdict())

    def _estimate(
        self,
        value: float,
        terms: RealArray,
        residuals: RealArray,
        audit: RealArray,
        doubts: Sequence[str] = (),
    ) -> Estimate:
        shifts = _finite(audit - residuals[self.audited])
        bias = abs(_mean(shifts)) + norm(shifts - _mean(shifts)) / max(len(shifts) - 1, 1)
        statistical = self.block_error(residuals)
        depths = np.diff(np.sort(self.log_lengths), axis=1).max(axis=1) / _CUT
        doubts = [*doubts, *sampling_doubts(terms, depths)]
        if (frozen := _mean(np.abs(residuals) * self.terms.frozen)) > statistical:
            doubts.append(FROZEN.format(frozen / _mean(np.abs(residuals))))
        return make_estimate(value, terms, statistical, bias + frozen, doubts)


_COLUMNS = "words", "face_sizes", "log_lengths", "blocks", "audited"


def concatenate(chunks: Sequence[Samples]) -> Samples:
    columns = {name: np.concatenate([getattr(c, name) for c in chunks]) for name in _COLUMNS}
    firsts = np.cumsum([0, *(chunk.blocks[-1] + 1 for chunk in chunks[:-1])])
    columns["blocks"] = columns["blocks"] + np.repeat(firsts, [len(c.blocks) for c in chunks])
    terms, audit = (
        Terms(*map(np.concatenate, zip(*(getattr(c, part) for c in chunks), strict=True)))
        for part in ("terms", "audit")
    )
    return Samples(max(chunk.problem for chunk in chunks), **columns, terms=terms, audit=audit)


def load_samples(paths: Iterable[str | Path] | str | Path) -> Samples:
    """Join the stored chunks of one integral. A repeat, or another integral's chunk, is refused."""
    files = [paths] if isinstance(paths, str | Path) else list(paths)
    if not files:
        raise ValueError("no chunks given")
    chunks = [_from_arrays(read_arrays(path, "samples")) for path in files]
    for file, chunk in zip(files[1:], chunks[1:], strict=True):
        if difference := _difference(chunks[0], chunk):
            raise ValueError(f"{files[0]} and {file} are not of the same integral: {difference}")
    if len(named := sorted({chunk.problem for chunk in chunks} - {""})) > 1:
        raise ValueError("the chunks are not of the same integral: " + " and ".join(named))
    owners: dict[bytes, int] = {}
    for position, chunk in enumerate(chunks):
        # Two runs with one seed start alike, whatever their sizes and tolerances.
        for lengths in chunk.log_lengths[np.searchsorted(chunk.blocks, np.unique(chunk.blocks))]:
            if (owner := owners.setdefault(lengths.tobytes(), position)) != position:
                raise ValueError(f"{files[owner]} and {files[position]} hold the same samples")
    return concatenate(chunks)


def _from_arrays(arrays: dict[str, Any]) -> Samples:
    count, segments = arrays["words"].shape
    # Version 1 has independent samples of one face, with their whole weights.
    arrays.setdefault("face_sizes", np.full((count, 1), segments, dtype=np.uint8))
    arrays.setdefault("blocks", np.arange(count))
    parts = []
    for prefix in "", "audit_":
        size = len(arrays[f"{prefix}weights"])
        arrays.setdefault(f"{prefix}log_separations", np.zeros((size, 1, 1)))
        arrays.setdefault(f"{prefix}log_scales", np.zeros(size))
        arrays.setdefault(f"{prefix}frozen", np.zeros(size, dtype=bool))
        parts.append(Terms(*(arrays[prefix + name] for name in Terms._fields)))
    return Samples(str(arrays.get("problem", "")), *(arrays[name] for name in _COLUMNS), *parts)


def _difference(first: Samples, other: Samples) -> str:
    if first.period_matrices.shape[1] != other.period_matrices.shape[1]:
        return "they must have the same genus"
    if first.face_sizes.shape[1] != other.face_sizes.shape[1]:
        return "they must have the same number of faces"
    if first.problem and other.problem:
        return ""
    # Version 1 does not name its integral, so only the totals can tell.
    totals = sorted(abs(_mean(chunk.weights)) for chunk in (first, other))
    error = np.hypot(first.block_error(first.weights), other.block_error(other.weights))
    if totals[1] - totals[0] > 6 * error or totals[1] > 1e3 * totals[0] > 0:
        return "their totals are {:.3g} and {:.3g}".format(*totals)
    return ""


def weighted_terms(observable: Observable | None, terms: Terms) -> RealArray:
    values = terms.weights.copy()
    several_faces = terms.log_separations.shape[1] > 1
    needed = np.flatnonzero(np.isfinite(values) & (values != 0) & (terms.log_scales > -745))
    for start in range(0, len(needed) if observable else 0, _BATCH):
        assert observable is not None
        batch = needed[start : start + _BATCH]
        arguments = terms.period_matrices[batch], terms.log_separations[batch]
        found = complex_array("an observable", observable(*arguments[: 1 + several_faces]))
        if found.shape != batch.shape or found.imag.any():
            raise ValueError("an observable must return one real number for each period matrix")
        values[batch] *= found.real
    return scaled(values, terms.log_scales)


def scaled(values: RealArray, log_scales: RealArray) -> RealArray:
    """Return values × exp(log_scales), where either factor alone may be out of range."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        large = np.sign(values) * np.exp(np.log(np.abs(values)) + log_scales)
        return np.where(np.abs(log_scales) < 700, values * np.exp(log_scales), large)


def _finite(terms: RealArray) -> RealArray:
    return np.where(np.isfinite(terms), terms, 0.0)


def _mean(terms: RealArray) -> float:
    return float((_finite(terms) / max(len(terms), 1)).sum())
