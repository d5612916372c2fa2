"""The importance-sampling distribution over cells and log lengths (docs/integrals.md).

It draws a graph, then its edges from the shortest up, each with the gap to the next. Every choice
depends on the short subgraph so far, through scores learnt from weighted samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.charts.cells.choice import fit_scores, pick, probabilities
from strebel.moduli.charts.cells.draws import CellDraws
from strebel.moduli.charts.cells.gaps import (
    COMPONENTS,
    DOUBLING,
    MEANS,
    VERSION_1_COMPONENTS,
    component_densities,
    quantiles,
)
from strebel.moduli.charts.cells.listing import (
    LISTED_GENUS,
    POOL_CLASSES,
    Cells,
    edge_kinds,
    listed_cells,
    pool_class,
    pooled_cells,
    with_faces_in_order,
)
from strebel.moduli.charts.cells.subgraphs import GAP_BINS, ShortEdges, feature_count
from strebel.montecarlo.replicates import Replicate, sobol_points
from strebel.support.arrays import BoolArray, IntArray, RealArray
from strebel.support.storage import read_arrays, write_arrays

# The prior keeps this share whatever is learnt, which bounds the weights in rare cusps.
_GUARD = 0.1
# Past one long neck the others spread as widely as it does. A pilot sees too few such points to
# learn that, so there a share goes to edges that close another neck, and to long gaps above them.
_NECK_GAP, _NECK_GUARD = 3.0, 0.35
_LONG_GAPS = (COMPONENTS[:, 1] < 0) / 2
# Deep points have many long gaps at once, which gaps drawn one by one seldom give. So the longer
# the gaps so far, the larger a share of the next is drawn twice as long, up to this share.
_STRETCH, _STRETCH_DEPTH = 0.5, 12.0
_RIDGES = 7.0, 50.0  # of the scores that subgraphs share, and of their own
_PRIOR_DRAWS = 30  # the weight of the prior over graphs, in samples
_DRAWS_OF_A_POOLED_GRAPH = 3
_NAMED_SUBGRAPHS = 15_000  # up to this many, each subgraph of each cell has scores of its own

Options = tuple[IntArray, RealArray]  # features and priors


@dataclass(frozen=True, eq=False)
class Proposal:
    genus: int
    faces: int
    boosts: RealArray  # of the chance of each listed graph, or of each class in a pool
    edge_scores: RealArray
    gap_scores: RealArray

    @classmethod
    def untrained(cls, genus: int, faces: int = 1) -> "Proposal":
        edges, named = _sizes(genus, faces)
        classes = POOL_CLASSES if genus > LISTED_GENUS else len(listed_cells(genus, faces).graphs)
        gap_features = feature_count(edges) + named * (len(GAP_BINS) + 2)
        scores = np.zeros(feature_count(edges) + named * edges), np.zeros(gap_features * len(MEANS))
        return cls(genus, faces, np.ones(classes), *scores)

    @classmethod
    def load(cls, path: str | Path) -> "Proposal":
        arrays = read_arrays(path, "a proposal")
        genus = int(arrays.pop("genus"))
        if "faces" in arrays:
            return cls(genus, int(arrays.pop("faces")), **arrays)
        # Version 1 has the first tables and the first components alone.
        proposal, gap_scores = cls.untrained(genus), arrays["gap_scores"]
        proposal.edge_scores[: len(arrays["edge_scores"])] = arrays["edge_scores"]
        gap_scores = gap_scores.reshape(-1, VERSION_1_COMPONENTS)
        every_score = proposal.gap_scores.reshape(-1, len(MEANS))
        every_score[: len(gap_scores), :VERSION_1_COMPONENTS] = gap_scores
        if genus <= LISTED_GENUS:
            proposal.boosts[:] = arrays["graph_chances"] / listed_cells(genus, 1).weights
        return proposal

    def save(self, path: str | Path) -> None:
        write_arrays(path, "a proposal", vars(self))

    def draw(self, replicates: Sequence[Replicate]) -> CellDraws:
        steps = _sizes(self.genus, self.faces)[0] - 1
        parts = [
            self._graphs(replicate.size, replicate.generator(), steps) for replicate in replicates
        ]
        graphs = [graph for part in parts for graph in part[0]]
        cells, volumes, uniform = (np.concatenate([p[i] for p in parts]) for i in (1, 2, 3))
        short, rows = ShortEdges(graphs), np.arange(len(graphs))
        orders, in_cusp = [], np.zeros(len(graphs), dtype=bool)
        gaps: list[RealArray] = []
        edge_factors, gap_factors = np.exp(self.edge_scores), np.exp(self.gap_scores)
        for step in range(steps):
            chances = _guarded(edge_factors, *self._edge_options(short, cells))
            closing = short.closes_neck & in_cusp[:, None]
            chances = _blended(chances, closing)
            orders.append(pick(chances, uniform[:, steps + step]))
            short.add(orders[-1])
            mixture = _guarded(gap_factors, *self._gap_options(short, cells))
            mixture = _blended(mixture, np.outer(in_cusp & short.bounds_necks, _LONG_GAPS))
            stretched = _STRETCH * np.minimum(sum(gaps, np.zeros(len(rows))) / _STRETCH_DEPTH, 1)
            mixture += stretched[:, None] * (mixture @ DOUBLING - mixture)
            gaps.append(quantiles(mixture, uniform[:, step].copy()))
            in_cusp |= gaps[-1] > _NECK_GAP
            short.widen(gaps[-1])
            volumes /= chances[rows, orders[-1]]
            volumes /= (mixture * component_densities(gaps[-1])).sum(axis=1)
        orders.append(short.taken.argmin(axis=1))
        return CellDraws(graphs, cells, np.transpose(orders), np.transpose(gaps), volumes)

    def fitted(self, draws: CellDraws, weights: RealArray) -> "Proposal":
        """Return the proposal under which the weighted draws are likeliest (cross-entropy)."""
        short = ShortEdges(draws.graphs)
        edge_data, gap_data = [], []
        for edge, gap in zip(draws.orders.T, draws.gaps.T, strict=False):
            chosen = np.eye(short.edge_count)[edge]
            edge_data.append((*self._edge_options(short, draws.cells), chosen))
            short.add(edge)
            evidence = component_densities(gap)
            gap_data.append((*self._gap_options(short, draws.cells), evidence))
            short.widen(gap)

        def fit(
            start: RealArray, options: int, steps: Sequence[tuple[IntArray, RealArray, RealArray]]
        ) -> RealArray:
            features, priors, evidence = (
                np.concatenate(part, axis=-2) for part in zip(*steps, strict=True)
            )
            shared = np.arange(len(start)) < feature_count(short.edge_count) * options
            ridges = np.where(shared, *_RIDGES)
            return fit_scores(
                start, ridges, features, priors, evidence, np.tile(weights, len(steps))
            )

        classes, shares = _classes(self.genus, self.faces)
        posterior = np.bincount(classes[draws.cells], weights, len(shares)) + _PRIOR_DRAWS * shares
        return replace(
            self,
            boosts=(posterior / shares)[classes],
            edge_scores=fit(self.edge_scores, 1, edge_data),
            gap_scores=fit(self.gap_scores, len(MEANS), gap_data),
        )

    def _graphs(
        self, size: int, generator: np.random.Generator, steps: int
    ) -> tuple[list[RibbonGraph], IntArray, RealArray, RealArray]:
        """Return graphs, their cells and volumes, and the numbers that the other choices use."""
        uniform = sobol_points(1 + 2 * steps, size, generator)
        if self.genus > LISTED_GENUS:
            cells = pooled_cells(self.genus, 1 + size // _DRAWS_OF_A_POOLED_GRAPH, generator)
            names = np.array([pool_class(graph) for graph in cells.graphs])
        else:
            cells = listed_cells(self.genus, self.faces)
            names = np.arange(len(cells.graphs))
        cumulative = np.cumsum(cells.weights * self.boosts[names])
        chosen = np.searchsorted(cumulative[:-1], uniform[:, 0] * cumulative[-1], side="right")
        graphs = [cells.graphs[cell] for cell in chosen.tolist()]
        if self.faces > 1:
            labels = generator.permuted(np.tile(np.arange(self.faces), (size, 1)), axis=1)
            graphs = list(map(with_faces_in_order, graphs, map(tuple, labels.tolist())))
        return graphs, names[chosen], cumulative[-1] / self.boosts[names[chosen]], uniform[:, 1:]

    def _edge_options(self, short: ShortEdges, cells: IntArray) -> Options:
        features, edges = short.edge_features(), short.edge_count
        if _sizes(self.genus, self.faces)[1]:
            by_subgraph = _subgraph_names(short, cells)[:, None] * edges + np.arange(edges)
            features = np.concatenate([features, [feature_count(edges) + by_subgraph]])
        return features, 1.0 * ~short.taken

    def _gap_options(self, short: ShortEdges, cells: IntArray) -> Options:
        features = short.gap_features()
        if _sizes(self.genus, self.faces)[1]:
            by_subgraph = _subgraph_names(short, cells) * (len(GAP_BINS) + 2)
            by_subgraph += feature_count(short.edge_count)
            features = np.vstack([features, by_subgraph, by_subgraph + 1 + short.gap_bin])
        prior = _gap_priors(short.edge_count)[np.where(short.bounds_necks, 0, short.surplus)]
        return features[..., None] * len(MEANS) + np.arange(len(MEANS)), prior


def _guarded(factors: RealArray, features: IntArray, prior: RealArray) -> RealArray:
    learnt = probabilities(factors, features, prior)
    return (1 - _GUARD) * learnt + _GUARD * prior / prior.sum(axis=1, keepdims=True)


def _blended(chances: RealArray, favoured: RealArray | BoolArray) -> RealArray:
    """Give the neck's guard to the favoured options, in the rows that have any."""
    totals = favoured.sum(axis=1, keepdims=True)
    share = _NECK_GUARD * (totals > 0)
    return (1 - share) * chances + share * favoured / np.where(totals, totals, 1)


def _subgraph_names(short: ShortEdges, cells: IntArray) -> IntArray:
    return (cells << short.edge_count) + short.taken @ (1 << np.arange(short.edge_count))


@cache
def _sizes(genus: int, faces: int) -> tuple[int, int]:
    """Return the number of edges, and of subgraphs that have scores of their own."""
    edges = 3 * (2 * genus - 2 + faces)
    named = len(listed_cells(genus, faces).graphs) << edges if genus <= LISTED_GENUS else 0
    return edges, named * (named <= _NAMED_SUBGRAPHS)


@cache
def _classes(genus: int, faces: int) -> tuple[IntArray, RealArray]:
    """Return the class of each boost, and the share of each class by 1/|Aut|."""
    if genus > LISTED_GENUS:
        pool = pooled_cells(genus, 300, np.random.default_rng(0))
        counts = 1 + np.bincount([pool_class(g) for g in pool.graphs], minlength=POOL_CLASSES)
        return np.arange(POOL_CLASSES), counts / counts.sum()
    cells: Cells = listed_cells(genus, faces)
    classes = np.arange(len(cells.graphs))
    if not _sizes(genus, faces)[1]:  # graphs with as many edges of each kind share a boost
        kinds = [np.bincount(edge_kinds(graph), minlength=4) for graph in cells.graphs]
        classes = np.unique(kinds, axis=0, return_inverse=True)[1]
    return classes, np.bincount(classes, cells.weights) / cells.weights.sum()


@cache
def _gap_priors(edges: int) -> RealArray:
    """A density falls about as exp(−surplus × gap), and as a power where there is no surplus."""
    rates = 0.4 + 0.7 * np.arange(edges)[:, None]
    priors = np.exp(-(np.log(MEANS * rates) ** 2)) + 0.1 / (1 + rates) ** 2
    return priors * np.where(COMPONENTS[:, 1] == 3, 0.2, 1)
