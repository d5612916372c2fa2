"""The importance-sampling distribution over cells and log lengths (docs/integrals.md).

It draws a graph, then its edges from the shortest up, each with the gap to the next. Every choice
depends on the shape of the short subgraph so far, through scores learnt from weighted samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from strebel.arrays import IntArray, RealArray
from strebel.graphs.enumeration import enumerate_graphs
from strebel.graphs.ribbon import RibbonGraph
from strebel.graphs.sampling import random_graph, weighted_graph_count
from strebel.moduli.choice import fit_scores, pick, probabilities
from strebel.moduli.subgraphs import ShortEdges, edge_kinds, feature_count
from strebel.storage import read_arrays, write_arrays

# A gap follows a mixture of exponentials with these means and, last, a tail that falls as 1/gap².
_SCALES = np.array([1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8])
# Each option keeps this chance whatever is learnt, which bounds the weights in the cusps.
_FLOOR = 1e-3
_LISTED_GENUS = 3
_PRIOR_DRAWS = 30  # the weight of the prior over graphs, in samples


class Draws(NamedTuple):
    graphs: list[RibbonGraph]
    orders: IntArray
    gaps: RealArray
    volumes: RealArray  # 1/(|Aut| × probability density)


@dataclass(frozen=True, eq=False)
class Proposal:
    genus: int
    graph_chances: RealArray  # empty when the graphs are too many to list
    edge_scores: RealArray
    gap_scores: RealArray

    @classmethod
    def untrained(cls, genus: int) -> "Proposal":
        features = feature_count(6 * genus - 3)
        return cls(
            genus, _natural_chances(genus), np.zeros(features), np.zeros(features * len(_SCALES))
        )

    @classmethod
    def load(cls, path: str | Path) -> "Proposal":
        arrays = read_arrays(path, "a proposal")
        return cls(int(arrays.pop("genus")), **arrays)

    def save(self, path: str | Path) -> None:
        write_arrays(path, "a proposal", vars(self))

    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        graphs, volumes = self._draw_graphs(count, generator)
        short, rows = ShortEdges(graphs), np.arange(count)
        orders, gaps = [], [np.zeros(count)]
        while short.size < short.edge_count - 1:
            chances = probabilities(self.edge_scores, short.edge_features(), 1.0 * ~short.taken)
            orders.append(pick(chances, generator))
            short.add(orders[-1])
            mixture = probabilities(self.gap_scores, *_gap_options(short, gaps[-1]))
            mixture = mixture * (1 - _FLOOR * len(_SCALES)) + _FLOOR
            component, spread = pick(mixture, generator), generator.exponential(size=count)
            in_tail = component == len(_SCALES) - 1
            gaps.append(_SCALES[component] * np.where(in_tail, np.expm1(spread), spread))
            volumes /= chances[rows, orders[-1]] * (mixture * _gap_densities(gaps[-1])).sum(axis=1)
        orders.append(short.taken.argmin(axis=1))
        return Draws(graphs, np.transpose(orders), np.transpose(gaps[1:]), volumes)

    def fitted(self, draws: Draws, weights: RealArray) -> "Proposal":
        """Return the proposal under which the weighted draws are likeliest (cross-entropy)."""
        short, previous = ShortEdges(draws.graphs), np.zeros(len(weights))
        edge_data, gap_data = [], []
        for edge, gap in zip(draws.orders.T, draws.gaps.T, strict=False):
            edge_data.append(
                (short.edge_features(), 1.0 * ~short.taken, np.eye(short.edge_count)[edge])
            )
            short.add(edge)
            gap_data.append((*_gap_options(short, previous), _gap_densities(gap)))
            previous = gap

        def fit(
            start: RealArray, steps: Sequence[tuple[IntArray, RealArray, RealArray]]
        ) -> RealArray:
            features, priors, evidence = (
                np.concatenate(part, axis=-2) for part in zip(*steps, strict=True)
            )
            return fit_scores(start, features, priors, evidence, np.tile(weights, len(steps)))

        return Proposal(
            self.genus,
            _fitted_graph_chances(self.genus, draws.graphs, weights),
            fit(self.edge_scores, edge_data),
            fit(self.gap_scores, gap_data),
        )

    def _draw_graphs(
        self, count: int, generator: np.random.Generator
    ) -> tuple[list[RibbonGraph], RealArray]:
        total = float(weighted_graph_count(self.genus))
        if self.genus > _LISTED_GENUS:
            return [random_graph(self.genus, generator) for _ in range(count)], np.full(
                count, total
            )
        chosen = generator.choice(len(self.graph_chances), count, p=self.graph_chances)
        boosts = self.graph_chances / _natural_chances(self.genus)
        return [_cells(self.genus)[cell] for cell in chosen], total / boosts[chosen]


@cache
def _cells(genus: int) -> list[RibbonGraph]:
    return enumerate_graphs(genus) if genus <= _LISTED_GENUS else []


@cache
def _natural_chances(genus: int) -> RealArray:
    shares = np.array([1 / graph.automorphism_count for graph in _cells(genus)])
    return shares / float(weighted_graph_count(genus))


def _fitted_graph_chances(genus: int, graphs: list[RibbonGraph], weights: RealArray) -> RealArray:
    """Share the weight among the classes of graphs that have as many edges of each kind."""
    natural = _natural_chances(genus)
    if not len(natural):
        return natural
    counts = [np.bincount(edge_kinds(graph), minlength=4) for graph in _cells(genus) + graphs]
    classes = np.unique(counts, axis=0, return_inverse=True)[1]
    of_cells, of_draws = np.split(classes, [len(natural)])
    prior = np.bincount(of_cells, natural)
    posterior = np.bincount(of_draws, weights, len(prior)) + _PRIOR_DRAWS * prior
    return natural * (posterior / posterior.sum() / prior)[of_cells]


def _gap_options(short: ShortEdges, previous_gap: RealArray) -> tuple[IntArray, RealArray]:
    """Return the features and the prior of the mixture's components."""
    features = short.gap_features(previous_gap)[..., None] * len(_SCALES) + np.arange(len(_SCALES))
    # On a uniform simplex the k-th gap has mean 1/k; short edges count for more here.
    prior = np.exp(-(np.log(_SCALES * short.size / 1.6) ** 2)) + 0.01 / short.size
    # A short double edge is the chief cusp, and a small pilot would meet too few to learn that.
    cusps = np.outer(short.total_loops * (short.size == 2), _SCALES / _SCALES[-1])
    return features, prior + cusps


def _gap_densities(gaps: RealArray) -> RealArray:
    scaled = gaps[:, None] / _SCALES
    return np.column_stack([np.exp(-scaled[:, :-1]), (1 + scaled[:, -1]) ** -2]) / _SCALES
