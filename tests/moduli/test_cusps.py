"""What is continued past the depth cut, against solves with a deeper cut."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import SEPARATING, random_cell
from strebel.amplitudes.c1_over_graphs import LiouvilleMeasure
from strebel.amplitudes.tachyons import equal_exponents, tachyon_terms
from strebel.amplitudes.two_loops import LiouvilleIntegrand
from strebel.graphs.homology import edge_components
from strebel.moduli.cusps import depth_cut
from strebel.moduli.cusps.annuli import annuli
from strebel.moduli.measures import MEASURES
from strebel.moduli.problem import Problem
from strebel.special.modular_forms import chi10
from strebel.theories.genus2_tables import Resolution, both_channels

CUT, GAP = 10, 13


class Uncut(Problem):
    """Solves every neck to the full depth."""

    @property
    def cut(self):
        return depth_cut.Cut(self.depth, 60, 1)


@cache
def kinds_of_cusp(genus, faces):
    """Return a point of each kind: the short subgraphs of a kind have the same annuli."""
    generator, kinds = np.random.default_rng(0), {}
    for seed in range(600):
        graph = (
            random_cell(genus, faces, seed % 60)[0] if genus < 4 else strebel.random_graph(4, seed)
        )
        edges = generator.permutation(graph.edge_count).tolist()
        short = max(edge_components(graph, edges[: generator.integers(1, len(edges))]), key=len)
        own = annuli(graph, frozenset(short))
        if own.jacobian_rate > -2.1:  # the others fall too fast for a deep solve to see them
            cones = (
                sorted(own.handle_rates),
                own.separating_rate,
                own.jacobian_rate,
                own.short_faces,
            )
            name = str([*cones, own.torelli_rate, len(own.partings), len(edges) - len(short) == 1])
            order = [*short, *(edge for edge in edges if edge not in short)]
            gaps = generator.exponential(0.15, len(edges) - 1)
            gaps[len(short) - 1] = GAP
            kinds.setdefault(name, (graph, order, gaps, own.even_cones))
    graphs, *arrays = zip(*kinds.values(), strict=True)
    return list(graphs), *map(np.array, arrays)


@cache
def measure_named(name):
    if name in MEASURES:
        return MEASURES[name]
    tables = [both_channels(Resolution(False, 2, 0.4))]
    return LiouvilleMeasure(LiouvilleIntegrand(tables, tables))


def log_densities(name, genus, faces, depth):
    measure = measure_named(name)
    problem = Uncut(
        genus, faces, measure, 1e-5 if measure.needs_determinants else 1e-11, None, depth
    )
    factors, exponents = measure.density(problem.points(*kinds_of_cusp(genus, faces)[:3]))
    return np.log(np.abs(factors)) + exponents


@pytest.mark.parametrize(
    ("name", "genus", "faces"),
    [
        *(("siegel", genus, 1) for genus in (1, 2, 3)),
        *(("hodge", genus, 1) for genus in (2, 4)),
        *((name, 2, 1) for name in ("string", "c1_graphs")),
        *(("polyakov", *space) for space in ((0, 5), (1, 2), (1, 3), (2, 2))),
    ],
)
def test_every_kind_of_cusp_against_a_deep_solve(name, genus, faces, monkeypatch):
    solved = log_densities(name, genus, faces, 2 * GAP)
    # An even cone brings a factor log ℓ + constant, whose constant is not known. There the test
    # only tells the rate from the next possible one, which differs by a third.
    allowed = np.where(kinds_of_cusp(genus, faces)[3], (GAP - CUT) / 6, 0.03)
    assert (np.abs(log_densities(name, genus, faces, CUT) - solved) < allowed).all()

    def spoilt(graph, short):
        own = annuli(graph, short)
        return own._replace(jacobian_rate=own.jacobian_rate + 1 / 3)

    monkeypatch.setattr(depth_cut, "annuli", spoilt)
    assert (np.abs(log_densities(name, genus, faces, CUT) - solved) > allowed).all()


def test_kontsevichs_measure_needs_no_continuing():
    cut, solved = (log_densities("kontsevich", 2, 1, depth) for depth in (CUT, 2 * GAP))
    assert cut == approx(solved, abs=1e-12)


def log_chi10_norm(surface):
    omega = surface.period_matrix
    return 5 * np.log(np.linalg.det(omega.imag)) + np.log(abs(chi10(omega)))


def seen_at(graph, short, gaps, function, tolerance=1e-4):
    """Return what the function gives where these edges are shorter than the rest by each gap."""
    order = [*short, *(edge for edge in range(graph.edge_count) if edge not in short)]
    every, seen = np.full((len(gaps), graph.edge_count - 1), 0.1), []
    every[:, len(short) - 1] = gaps
    problem = Problem(
        graph.genus, 1, MEASURES["kontsevich"], tolerance, lambda s: seen.append(function(s)) or 1
    )
    terms = problem.terms([graph] * len(gaps), np.tile(order, (len(gaps), 1)), every)
    assert not terms.evaluated_at_cut.any()
    return np.array(seen)


@pytest.mark.parametrize("seed", range(4))
def test_a_function_sees_the_true_omega_12_in_any_basis(seed):
    """The rotated word has another basis, whose cycles may run through the separating neck."""
    graph = strebel.RibbonGraph.from_word(np.roll(SEPARATING.word, 5 * seed))
    short, gaps = [5, 6, 7, 8], np.array([7, 10, 17, 30, 100])
    deep = seen_at(graph, short, [12], log_chi10_norm, 1e-12)
    # χ₁₀ vanishes as Ω₁₂², and Ω₁₂ as the square of the short lengths.
    assert seen_at(graph, short, gaps, log_chi10_norm) == approx(deep - 4 * (gaps - 12), abs=0.02)


def test_at_genus_3_the_whole_block_of_omega_is_continued():
    def least_coupling(surface):
        sizes = np.abs(surface.period_matrix) * (1 - np.eye(3))
        return np.log(sizes.max(axis=1).min())

    for seed in range(200):
        graph = strebel.random_graph(3, seed)
        for short in combinations(range(graph.edge_count), 4):
            joined = len(edge_components(graph, list(short))) == 1
            if joined and annuli(graph, frozenset(short)).partings:
                first, second = seen_at(graph, short, [15, 45], least_coupling)
                assert second - first == approx(-60, abs=0.01)
                return
    pytest.fail("no graph had a separating neck")


def cut_and_solved(problem, count=12):
    """Each point has one gap of 30, where the cut is at 24 and the deeper one at 36."""
    generator = np.random.default_rng(0)
    graphs = [random_cell(problem.genus, problem.faces, seed)[0] for seed in range(count)]
    edges = graphs[0].edge_count
    orders = np.array([generator.permutation(edges) for _ in graphs])
    gaps = generator.exponential(0.3, (count, edges - 1))
    gaps[np.arange(count), generator.integers(edges // 3, edges - 1, count)] = 30
    return [replace(problem, depth=d).terms(graphs, orders, gaps) for d in (24, 36)]


@pytest.mark.parametrize(("genus", "faces"), [(1, 1), (2, 1), (3, 1), (1, 2), (1, 3), (2, 2)])
def test_the_period_matrix(genus, faces):
    measure = MEASURES["kontsevich" if faces == 1 else "polyakov"]
    points = (
        Uncut(genus, faces, measure, 1e-6, None, depth).points(*kinds_of_cusp(genus, faces)[:3])
        for depth in (CUT, 2 * GAP)
    )
    cut, solved = (strebel.winding_sum(own.period_matrices) for own in points)
    # An annulus that crosses k edges is continued with an error of the order of exp(−2 depth/k).
    assert cut == approx(solved, rel=np.exp(-2 * CUT / 4))


@pytest.mark.parametrize("genus", [1, 2, 3])
@pytest.mark.parametrize(
    "function", [strebel.log_partition_function, lambda s: np.log(s.lengths.min())]
)
def test_what_a_function_sees(genus, function):
    cut, solved = cut_and_solved(Problem(genus, 1, MEASURES["kontsevich"], 1e-8, function))
    assert not cut.evaluated_at_cut.any()
    assert cut.weights == approx(solved.weights, rel=1e-5, abs=0)


def necks_of_spheres(faces):
    """Yield graphs and orders in which the two shortest edges are a cycle that parts punctures."""
    for graph in strebel.enumerate_graphs(0, faces):
        edges = range(graph.edge_count)
        for pair in combinations(edges, 2):
            around = annuli(graph, frozenset(pair))
            ends = [set(graph.edge_ends[edge]) for edge in pair]
            if ends[0] == ends[1] and len(ends[0]) == 2 and not around.even_cones:
                yield graph, [*pair, *(edge for edge in edges if edge not in pair)]


@pytest.mark.parametrize("faces", [4, 5])
def test_separations_and_the_string_measure(faces):
    graphs, orders = zip(*necks_of_spheres(faces), strict=True)
    gaps = np.random.default_rng(0).exponential(0.3, (len(graphs), len(orders[0]) - 1))
    gaps[:, 1] = 30
    problem = Problem(0, faces, MEASURES["polyakov"], 1e-8)
    cut, solved = (
        replace(problem, depth=d).terms(list(graphs), np.array(orders), gaps) for d in (24, 36)
    )
    assert cut.observed["log_separations"] == approx(solved.observed["log_separations"], abs=1e-7)
    found, expected = (tachyon_terms(equal_exponents(faces), terms) for terms in (cut, solved))
    assert found / expected == approx(1, rel=1e-5)


@pytest.mark.parametrize(
    "function", [lambda s: s.riemann_constant.size, lambda s: s.period_derivatives().size]
)
@pytest.mark.filterwarnings("ignore::strebel.support.errors.AccuracyWarning")
def test_what_cannot_be_continued_is_marked(function):
    cut, solved = cut_and_solved(Problem(1, 1, MEASURES["kontsevich"], 1e-3, function), count=3)
    assert cut.evaluated_at_cut.all()
    assert not solved.evaluated_at_cut.any()


def test_what_cannot_be_continued_is_counted_in_the_error():
    with pytest.warns(strebel.AccuracyWarning, match="past the depth cut"):
        estimate = strebel.integrate(lambda s: s.theta is not None, 1, tolerance=1e-3)
    assert estimate.systematic_error > 0.01 * estimate.value
