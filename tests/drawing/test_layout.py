import pytest

import strebel
from examples import TORUS
from strebel.drawing.layout import crossings, edge_curves

# A loop that must fit inside another face may still cross its rim.
LOOPLESS = [
    graph
    for faces in (3, 4, 5)
    for graph in strebel.enumerate_graphs(0, faces)
    if all(start != end for start, end in graph.edge_ends)
]


@pytest.mark.parametrize("graph", LOOPLESS, ids=str)
def test_a_sphere_without_loops_is_drawn_without_crossings(graph):
    assert crossings(edge_curves(graph)) == 0


def test_a_torus_has_a_crossing():
    assert crossings(edge_curves(TORUS)) == 1
