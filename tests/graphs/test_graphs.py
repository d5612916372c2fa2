from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from examples import GENUS2, TORUS
from strebel import RibbonGraph, enumerate_graphs, random_graph
from strebel.graphs.cycles import fundamental_cycles, spanning_tree
from strebel.graphs.diagrams import automorphism_counts
from strebel.graphs.enumeration import flip_closure, one_face_diagrams
from strebel.graphs.homology import chord_intersections, symplectic_basis
from strebel.graphs.kontsevich import psi_volume
from strebel.graphs.random_graphs import weighted_graph_count

# OEIS A068182, A112948, A292408 and A266240, as (genus, faces): count.
COUNTS = {(1, 1): 1, (2, 1): 9, (3, 1): 1726, (2, 2): 368}
COUNTS |= {(0, 3): 2, (0, 4): 6, (0, 5): 26, (0, 6): 191, (1, 2): 5, (1, 3): 46, (1, 4): 669}


@pytest.mark.parametrize(("genus", "faces"), COUNTS)
def test_published_counts(genus, faces):
    graphs = enumerate_graphs(genus, faces)
    assert len(graphs) == COUNTS[genus, faces]
    assert {(g.genus, len(g.faces), g.is_trivalent) for g in graphs} == {(genus, faces, True)}


@pytest.mark.parametrize(("genus", "rooted"), [(1, 1), (2, 105), (3, 50050)])
def test_automorphisms_give_the_count_of_rooted_graphs(genus, rooted):
    counts = [graph.automorphism_count for graph in enumerate_graphs(genus)]
    assert counts == automorphism_counts(one_face_diagrams(genus)).tolist()
    total = sum(Fraction(1, count) for count in counts)
    assert total == weighted_graph_count(genus) == Fraction(rooted, 12 * genus - 6)


def test_both_enumerations_find_the_same_graphs():
    assert {graph.canonical() for graph in enumerate_graphs(2)} == set(flip_closure(GENUS2))


@pytest.mark.parametrize("seed", range(6))
def test_canonical_form_ignores_labels_and_starting_point(seed):
    generator = np.random.default_rng(seed)
    graph = random_graph(2 + seed, seed)
    names = generator.permutation(graph.edge_count + 1)
    word = np.roll(names[list(graph.word)], generator.integers(100))
    assert RibbonGraph.from_word(word).canonical() == graph.canonical()


def test_random_graphs_have_the_weight_of_an_orbifold():
    generator = np.random.default_rng(0)
    drawn = Counter(random_graph(2, generator).canonical() for _ in range(1500))
    chances = np.array([1 / graph.automorphism_count for graph in drawn])
    assert len(drawn) == 9
    assert chisquare(list(drawn.values()), 1500 * chances / chances.sum()).pvalue > 0.01


def test_every_graph_has_a_symplectic_basis():
    for graph in [*enumerate_graphs(2), *enumerate_graphs(3), random_graph(12)]:
        basis = symplectic_basis(graph)
        standard = np.kron([[0, 1], [-1, 0]], np.eye(graph.genus))
        assert (basis @ chord_intersections(graph) @ basis.T == standard).all()


@pytest.mark.parametrize(
    "graph", [TORUS, GENUS2, random_graph(4), *enumerate_graphs(1, 2)], ids=str
)
def test_fundamental_cycles_are_closed_and_independent(graph):
    boundary = np.zeros((len(graph.vertices), graph.edge_count))
    for edge, (start, end) in enumerate(graph.edge_ends):
        boundary[start, edge] -= 1
        boundary[end, edge] += 1
    cycles = fundamental_cycles(graph)
    assert not (boundary @ cycles).any()
    assert np.linalg.matrix_rank(cycles) == graph.edge_count - len(spanning_tree(graph))
    assert nx.is_weakly_connected(graph.to_networkx())


@pytest.mark.parametrize(("genus", "denominator"), [(1, 24), (2, 1152), (3, 82944)])
def test_witten_kontsevich_numbers(genus, denominator):
    assert psi_volume(enumerate_graphs(genus)) == Fraction(1, denominator)


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: RibbonGraph.from_word([1, 2, 1]), "label 2 occurs once"),
        (lambda: RibbonGraph.from_word("a a a b b"), "'a' occurs 3 times"),
        (lambda: RibbonGraph.from_word([]), "empty"),
        (lambda: RibbonGraph.from_word([1.5, 1.5]), "label must be"),
        (lambda: RibbonGraph.from_faces([[1, 1], [2, 2]]), "connected"),
        (lambda: enumerate_graphs(5), "limit"),
        (lambda: enumerate_graphs(2, 9), "limit"),
        (lambda: enumerate_graphs(0, 2), "no trivalent graph"),
        (lambda: random_graph(13), "limit"),
    ],
)
def test_bad_input_names_its_cause(action, cause):
    with pytest.raises(ValueError, match=cause):
        action()
