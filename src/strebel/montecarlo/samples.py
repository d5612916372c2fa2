"""The samples of one integral, from which estimates follow with no new solves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
from numpy.typing import NDArray

from strebel.montecarlo.chunk import Chunk
from strebel.montecarlo.control import Control
from strebel.montecarlo.diagnostics import FEWEST_EFFECTIVE, Sizes
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.tally import Tally
from strebel.montecarlo.terms import Observable, Terms, Weigh, finite, join_rows, weighted_terms


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """The stored samples of one integral, from `load_samples`.

    An integral is the mean of weight × observable. An estimate reads one file at a time. The
    `weights`, the chart's coordinates and the arguments of an observable are attributes under
    their own names, and each of those holds a row for every sample.

    Methods
    -------
    integral(observable=None)
        The `Estimate` of ∫ observable × measure. The observable gets Ω, of shape (samples, g, g),
        and with several faces the `log_separations` too.
    mean(observable)
        That integral over the integral of the measure, both as estimated.

    Examples
    --------
    >>> samples = strebel.load_samples("results/cache/moduli/siegel_g2")  # after a run
    >>> found = samples.mean(lambda omega: 4 * strebel.winding_sum(omega, 2))
    >>> bool(abs(found.value - (2**2 + 2**-2)) < 4 * found.error)  # Siegel's mean value theorem
    True
    """

    key: str
    count: int
    chunks: Callable[[], Iterator[Chunk]]
    doubts: tuple[str, ...] = ()  # that hold for every estimate
    control: Control | None = None

    @classmethod
    def of(cls, chunk: Chunk, control: Control | None = None) -> "Samples":
        return cls(chunk.key, len(chunk.replicates), partial(iter, [chunk]), chunk.doubts, control)

    def __repr__(self) -> str:
        return f"<{self.count} samples of {self.key or 'an integral'}>"

    def __getattr__(self, name: str) -> NDArray:
        def column(chunk: Chunk) -> NDArray:
            columns = chunk.coordinates | chunk.terms.observed
            columns |= {"audited": chunk.audited, "depths": chunk.depths}
            if name not in columns:
                raise AttributeError(f"samples have no {name!r}")
            return columns[name]

        if "chunks" not in vars(self) or name.startswith("_"):
            raise AttributeError(name)
        return np.concatenate(list(map(column, self.chunks())))

    @property
    def weights(self) -> NDArray:
        return join_rows([weighted_terms(None, chunk.terms) for chunk in self.chunks()])

    @property
    def replicates(self) -> NDArray:
        """The number of each sample's Sobol replicate. Different ones are independent."""
        parts = [np.array([-1])]
        for chunk in self.chunks():
            parts.append(parts[-1][-1] + 1 + chunk.replicates)
        return np.concatenate(parts[1:])

    def integral(self, observable: Observable | None = None) -> Estimate:
        """Return ∫ observable × measure, or the total measure.

        An observable takes arrays with a row for each sample (docs/integrals.md), and returns a
        number or an array, real or complex, for each.
        """
        if self.control and observable is None:
            return self.control.estimate(self.tally(self.control.weigh), self.key, self.doubts)
        return self.integral_of(partial(weighted_terms, observable))

    def integral_of(self, weigh: Weigh) -> Estimate:
        """The same, for a function that applies the weights itself, in logarithms if need be."""
        return self.tally(weigh).estimate(self.key, self.doubts)

    def mean(self, observable: Observable) -> Estimate:
        """Return the integral of the observable over that of the measure, both as estimated."""
        shapes, varying = {()}, list[Sizes]()

        def beside_the_measure(terms: Terms) -> NDArray:
            values, weights = weighted_terms(observable, terms), weighted_terms(None, terms)
            shapes.add(values.shape[1:])
            values = values.reshape(len(values), -1) + np.zeros(np.prod(max(shapes), dtype=int))
            columns = np.column_stack([values, weights])
            if len(varying) < 2:  # a chunk comes before its audit
                varying.append(_variation(finite(columns)))
            return columns

        def tally(chunk: Chunk) -> tuple[Tally, Sizes]:
            varying.clear()
            return Tally.of(chunk, beside_the_measure), varying[0]

        total, spread = reduce(
            lambda a, b: (a[0].joined(b[0]), a[1].joined(b[1])), map(tally, self.chunks())
        )
        doubts = list(self.doubts)
        if 0 < (effective := spread.effective_samples) < FEWEST_EFFECTIVE:
            doubts.append(f"the observable varies on only {effective:.0f} effective samples")
        return total.over_last()._replace(shape=max(shapes)).estimate(self.key, doubts)

    def tally(self, weigh: Weigh) -> Tally:
        return reduce(Tally.joined, (Tally.of(chunk, weigh) for chunk in self.chunks()))

    def first(self, count: int) -> "Samples":
        def leading() -> Iterator[Chunk]:
            left = count
            for chunk in self.chunks():
                yield chunk.first(left)
                if (left := left - len(chunk.replicates)) <= 0:
                    return

        return replace(self, count=min(count, self.count), chunks=leading)


def _variation(columns: NDArray) -> Sizes:
    """A nearly constant observable may owe all its variation to a few samples in a cusp."""
    means = (columns / len(columns)).sum(axis=0)
    residuals = columns[:, :-1] - np.outer(columns[:, -1], means[:-1] / (means[-1] or 1))
    return Sizes.of(residuals * (np.abs(residuals) > 1e-9 * np.abs(means[:-1])))
