"""Points of the cells as draws, and the chart that evaluates a problem on them."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from strebel.graphs.ribbon import RibbonGraph
from strebel.moduli.cusps.depth_cut import log_lengths
from strebel.moduli.problem import Problem
from strebel.montecarlo.replicates import Replicate
from strebel.montecarlo.terms import Columns, Terms
from strebel.support.arrays import IntArray, RealArray

DEEP_GAP = 24.0  # from which tails are diagnosed


class CellDraws(NamedTuple):
    graphs: list[RibbonGraph]
    cells: IntArray  # the place of each graph in the list, or its class if it is from a pool
    orders: IntArray
    gaps: RealArray
    volumes: RealArray  # 1/(|Aut| × probability density)

    @property
    def coordinates(self) -> Columns:
        return {
            "words": np.array([sum(graph.faces, ()) for graph in self.graphs], dtype=np.uint8),
            "face_sizes": np.array([list(map(len, g.faces)) for g in self.graphs], dtype=np.uint8),
            "log_lengths": log_lengths(self.orders, self.gaps),
        }

    @property
    def depths(self) -> RealArray:
        return self.gaps.max(axis=1) / DEEP_GAP

    def take(self, rows: IntArray) -> "CellDraws":
        arrays = self.cells[rows], self.orders[rows], self.gaps[rows], self.volumes[rows]
        return CellDraws([self.graphs[row] for row in rows], *arrays)


def join_draws(parts: Sequence[CellDraws]) -> CellDraws:
    graphs = [graph for draws in parts for graph in draws.graphs]
    return CellDraws(graphs, *map(np.concatenate, list(zip(*parts, strict=True))[1:]))


class Source(Protocol):
    def draw(self, replicates: Sequence[Replicate]) -> CellDraws: ...


class CellChart(NamedTuple):
    problem: Problem
    source: Source

    @property
    def key(self) -> str:
        return self.problem.key

    def draw(self, replicates: Sequence[Replicate]) -> CellDraws:
        return self.source.draw(replicates)

    def terms(self, draws: CellDraws) -> Terms:
        return self.problem.terms(draws.graphs, draws.orders, draws.gaps).times(draws.volumes)

    def refined(self) -> "CellChart":
        return self._replace(problem=self.problem.refined())
