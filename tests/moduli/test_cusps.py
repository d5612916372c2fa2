"""What is continued past the depth cut, against solves with a deeper cut."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_cell
from strebel.amplitudes.tachyons import equal_exponents, tachyon_terms
from strebel.moduli.cusps.depth_cut import annuli
from strebel.moduli.measures import MEASURES
from strebel.moduli.problem import Problem
from strebel.montecarlo.samples import weighted_terms


def cut_and_solved(problem, count=12):
    """Each point has one gap of 30, where the cut is at 24 and the deeper one at 36."""
    generator = np.random.default_rng(0)
    graphs = [random_cell(problem.genus, problem.faces, seed)[0] for seed in range(count)]
    edges = graphs[0].edge_count
    orders = np.array([generator.permutation(edges) for _ in graphs])
    gaps = generator.exponential(0.3, (count, edges - 1))
    gaps[np.arange(count), generator.integers(edges // 3, edges - 1, count)] = 30
    return [replace(problem, deepening=d).terms(graphs, orders, gaps) for d in (1, 1.5)]


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_the_period_matrix_and_siegels_measure(genus):
    cut, solved = cut_and_solved(Problem(genus, 1, MEASURES["siegel"], 1e-10))
    assert weighted_terms(None, cut) == approx(weighted_terms(None, solved), rel=1e-4, abs=1e-12)
    sums = [strebel.winding_sum(terms.period_matrices) for terms in (cut, solved)]
    # An annulus that crosses k edges is continued with an error of the order of exp(−24/k).
    assert sums[0] == approx(sums[1], rel=3 * np.exp(-24 / 2))


@pytest.mark.parametrize("genus", [1, 2, 3])
@pytest.mark.parametrize(
    "function", [strebel.log_partition_function, lambda s: np.log(s.lengths.min())]
)
def test_what_a_function_sees(genus, function):
    cut, solved = cut_and_solved(Problem(genus, 1, MEASURES["kontsevich"], 1e-8, function))
    assert not cut.frozen.any()
    assert cut.weights == approx(solved.weights, rel=1e-5)


def necks_of_spheres(faces):
    """Yield graphs and orders in which the two shortest edges are a cycle that parts punctures."""
    for graph in strebel.enumerate_graphs(0, faces):
        edges = range(graph.edge_count)
        for pair in combinations(edges, 2):
            around = annuli(graph, frozenset(pair))
            ends = [set(graph.edge_ends[edge]) for edge in pair]
            if ends[0] == ends[1] and len(ends[0]) == 2 and around.generic:
                yield graph, [*pair, *(edge for edge in edges if edge not in pair)]


@pytest.mark.parametrize("faces", [4, 5])
def test_separations_and_the_string_measure(faces):
    graphs, orders = zip(*necks_of_spheres(faces), strict=True)
    gaps = np.random.default_rng(0).exponential(0.3, (len(graphs), len(orders[0]) - 1))
    gaps[:, 1] = 30
    problem = Problem(0, faces, MEASURES["polyakov"], 1e-8)
    cut, solved = (
        replace(problem, deepening=d).terms(list(graphs), np.array(orders), gaps) for d in (1, 1.5)
    )
    assert cut.log_separations == approx(solved.log_separations, abs=1e-7)
    found, expected = (tachyon_terms(equal_exponents(faces), terms) for terms in (cut, solved))
    assert found / expected == approx(1, rel=1e-5)


@pytest.mark.parametrize(
    "function", [lambda s: s.riemann_constant.size, lambda s: s.period_derivatives().size]
)
@pytest.mark.filterwarnings("ignore::strebel.support.errors.AccuracyWarning")
def test_what_cannot_be_continued_is_marked(function):
    cut, solved = cut_and_solved(Problem(1, 1, MEASURES["kontsevich"], 1e-3, function), count=3)
    assert cut.frozen.all()
    assert not solved.frozen.any()


def test_what_cannot_be_continued_is_counted_in_the_error():
    with pytest.warns(strebel.AccuracyWarning, match="past the depth cut"):
        estimate = strebel.integrate(lambda s: s.theta is not None, 1, tolerance=1e-3)
    assert estimate.systematic_error > 0.01 * estimate.value
