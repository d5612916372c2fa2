"""The one cell of genus 1, solved once on a grid and interpolated, for rules with many points."""

from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from strebel.graphs.ribbon import TORUS, RibbonGraph
from strebel.moduli.cusps.depth_cut import Cusps, Cut, cut_lengths, log_lengths
from strebel.moduli.cusps.points import Points
from strebel.moduli.problem import Problem
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.spectral.batches.batch import Batch

# Up to the graph's symmetries there are two orders of the edges, and each stands for three.
ORDERS = np.array([[0, 1, 2], [1, 0, 2]])
_BEND = 2.5  # the grid is even in log(1 + gap/_BEND), since all settles as exp(−gap)


class TabulatedProblem(Problem):
    """In the basis where the cusp's neck is α, everything is analytic in the two gaps."""

    def points(self, graphs: list[RibbonGraph], orders: IntArray, gaps: RealArray) -> Points:
        """Take orders from ORDERS. All that grows past the cut is linear in each gap's excess."""
        excess, mirrored = np.maximum(gaps - self.depth, 0), orders[:, 0]
        growths = (np.einsum("ng,ng...->n...", excess, rate[mirrored]) for rate in _cusp_rates())
        cusps = Cusps({}, *growths)
        batch = self.solve(graphs, log_lengths(orders, np.minimum(gaps, self.depth)), cusps.bases)
        return Points(batch, cusps, log_lengths(orders, gaps), self.pattern, self.depth)

    def solve(
        self, graphs: list[RibbonGraph], logs: RealArray, bases: dict[int, IntArray]
    ) -> Batch:
        mirrored, gaps = 1 * (logs[:, 0] > logs[:, 1]), np.diff(np.sort(logs))
        plain = Problem(1, 1, self.measure, self.tolerance, depth=self.depth)
        size, cycles, coefficients = _table(plain)
        bases.update(enumerate(cycles[mirrored]))
        x = 2 * np.log1p(gaps / _BEND) / np.log1p(self.depth / _BEND) - 1
        first, second = np.cos(np.arccos(np.clip(x.T, -1, 1))[..., None] * np.arange(size))
        both = (first @ coefficients.view(float)).view(complex).reshape(2, len(gaps), size, -1)
        values = (second[:, None] @ both[mirrored, np.arange(len(gaps))])[:, 0]
        lengths, ones = np.exp(logs), np.ones((len(gaps), 1))
        return Batch(
            graphs,
            np.pi * lengths / lengths.sum(axis=1, keepdims=True),
            2 * np.pi * ones,
            ones[:, 0],
            values[:, 0, None, None],
            0 * ones[..., None],
            values[:, 1:2],
            values[:, 2:].real.T,
            values[:, 2:, None, None],
        )


@cache
def _cusp_rates() -> list[RealArray]:
    """Return the arrays of Cusps for a unit of excess, indexed by the order and the gap."""
    gaps = np.tile(2 * np.eye(2), (2, 1))
    cusps = cut_lengths([TORUS] * 4, ORDERS.repeat(2, axis=0), gaps, Cut(1))[1]
    return [rate.reshape(2, 2, *rate.shape[1:]) for rate in cusps[1:]]


@lru_cache(maxsize=8)
def _table(problem: Problem) -> tuple[int, IntArray, ComplexArray]:
    """Return the size of the grid, and for each order its cycles and Chebyshev coefficients."""
    size = round(10 - 1.1 * np.log(max(problem.tolerance, 1e-13)))
    x = chebpts1(size)
    side = _BEND * np.expm1((x + 1) / 2 * np.log1p(problem.depth / _BEND))
    gaps = np.reshape(np.meshgrid(side, side, indexing="ij"), (2, -1)).T
    inverse = np.linalg.inv(chebvander(x, size - 1))
    necks = cut_lengths([TORUS] * 2, ORDERS, np.array([[0, 2.0]] * 2), Cut(1))[1].bases
    tables = []
    for order, cycles in zip(ORDERS, necks.values(), strict=True):
        graphs, bases = [TORUS] * len(gaps), dict.fromkeys(range(len(gaps)), cycles)
        batch = problem.solve(graphs, log_lengths(np.tile(order, (len(gaps), 1)), gaps), bases)
        last = batch.bare_log_z.T if problem.measure.needs_determinants else batch.slopes
        last = last.reshape(len(gaps), last.size // len(gaps))
        values = np.hstack([batch.period_matrices[:, 0], batch.puncture_forms, last])
        tables.append(inverse @ (inverse @ values.reshape(size, size, -1)).reshape(size, -1))
    return size, np.array(list(necks.values())), np.array(tables)
