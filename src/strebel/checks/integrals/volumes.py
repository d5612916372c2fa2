"""Estimates from stored samples, set beside the exact values. These enter no estimate."""

import warnings
from collections.abc import Iterator
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from strebel.checks.integrals.modular_routes import SIEGEL_VOLUMES
from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.ribbon import RibbonGraph
from strebel.montecarlo.chunk import Chunk
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.tally import Mean
from strebel.montecarlo.terms import by_rows, weighted_terms
from strebel.special.winding import winding_sum
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import AccuracyWarning
from strebel.support.tables import Row

_CONVERGENCE_STEPS = 12
_FEWEST_SAMPLES = 200
_AUDIT_FIELDS = "audit_shift", "audit_error", "failed_audits"


class Integral(NamedTuple):
    """`exact_error` is not zero where the exact value is itself a numerical integral."""

    genus: int
    observable: str
    estimate: Estimate
    exact: float
    exact_error: float = 0.0

    def row(self) -> Row:
        return {
            "genus": self.genus,
            "observable": self.observable,
            "estimate": self.estimate.value,
            "error": float(np.hypot(self.estimate.error, self.exact_error)),
            "exact": self.exact,
            "samples": self.estimate.samples,
        }

    def diagnostics(self, ceiling: str) -> Row:
        """`ceiling` is the key of the config that bounds its error."""
        names = "systematic_error", "failed", "effective_samples", "largest_weight", "trusted"
        diagnosed = {name: getattr(self.estimate, name) for name in names}
        audit = {name: getattr(self.estimate, name) for name in _AUDIT_FIELDS}
        where = {"genus": self.genus, "observable": self.observable}
        return where | diagnosed | {"exact_error": self.exact_error} | audit | {"ceiling": ceiling}


def siegel_integrals(samples: Samples, radii: list[float]) -> Iterator[Integral]:
    """The volume, and Siegel's mean value R^g + R^−g of the circle amplitude."""
    genus = genus_of(samples)
    yield Integral(genus, "volume", samples.integral(), SIEGEL_VOLUMES[genus])
    for radius in radii:
        mean = samples.mean(partial(circle_amplitude, radius=radius, tolerance=1e-5))
        yield Integral(genus, f"circle_R{radius:g}", mean, radius**genus + radius**-genus)


def convergence(samples: Samples, final: Integral) -> list[Row]:
    """Return the estimate of the total measure from the first n samples, for growing n."""
    total = samples.count
    counts = np.geomspace(min(_FEWEST_SAMPLES, total), total, _CONVERGENCE_STEPS).round()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)  # early estimates are meant to be rough
        estimates = [samples.first(int(count)).integral() for count in np.unique(counts)]
    return [final._replace(estimate=estimate).row() for estimate in estimates]


def cell_shares(samples: Samples, observable: str) -> list[Row]:
    """Return each graph's share of the total measure, with its standard error."""
    words = [graph.word for graph in enumerate_graphs(genus_of(samples))]

    def by_cell(chunk: Chunk) -> Mean:
        inside = np.column_stack(
            [(chunk.coordinates["words"] == word).all(axis=1) for word in words]
        )
        return Mean.of(by_rows(inside, weighted_terms(None, chunk.terms)), chunk.replicates)

    cells = reduce(Mean.joined, map(by_cell, samples.chunks()))
    total = cells.value.sum()
    shares = cells.value / total
    residuals = cells.shares - np.outer(cells.shares.sum(axis=1), shares)
    errors = Mean(residuals / total, cells.counts).error
    graphs = map(RibbonGraph.from_word, words)
    return [
        {"observable": observable, "word": str(graph), "automorphisms": graph.automorphism_count}
        | {"share": float(share), "error": float(error)}
        for graph, share, error in sorted(
            zip(graphs, shares, errors, strict=True), key=lambda row: row[0].word
        )
    ]


def genus_of(samples: Samples) -> int:
    return next(samples.chunks()).terms.observed["period_matrices"].shape[-1]


def circle_amplitude(omega: ComplexArray, radius: float, tolerance: float) -> RealArray:
    return radius ** omega.shape[-1] * winding_sum(omega, radius, tolerance)
