import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy import stats

from strebel.moduli.charts.cells.gaps import COMPONENTS, component_densities, quantiles
from strebel.moduli.charts.cells.proposal import Proposal
from strebel.moduli.charts.cells.subgraphs import ShortEdges
from strebel.moduli.cusps.annuli import annuli
from strebel.montecarlo.replicates import Replicate


def test_gaps_have_the_distributions_that_their_weights_assume():
    laws = [stats.gamma(a, scale=s) if a > 0 else stats.lomax(-a, scale=s) for s, a in COMPONENTS]
    generator = np.random.default_rng(0)
    beyond = 10 ** generator.uniform(-12, 0, 500)
    uniform = np.append(1 - beyond, [1e-6, 1e-3])
    mixtures = generator.dirichlet(np.full(len(laws), 0.3), len(uniform))
    gaps = quantiles(mixtures, uniform)
    survivals = np.transpose([law.sf(gaps) for law in laws])
    assert (mixtures * survivals).sum(axis=1) == approx(1 - uniform, rel=1e-8, abs=0)
    densities = np.transpose([law.pdf(gaps) for law in laws])
    assert component_densities(gaps) == approx(densities, rel=1e-12, abs=1e-38)


def decay_rate(graph, edges):
    """That of Siegel's measure, as these edges shrink together."""
    subgraph = nx.MultiGraph([(*graph.edge_ends[edge], edge) for edge in edges])
    pieces = [subgraph.subgraph(part) for part in nx.connected_components(subgraph)]
    around = [annuli(graph, frozenset(key for *_, key in piece.edges)) for piece in pieces]
    return sum(own.torelli_rate + own.psi_rate - own.jacobian_rate for own in around)


@pytest.mark.parametrize("genus", [2, 3])
def test_every_subgraph_that_shrinks_at_no_cost_gets_long_gaps(genus):
    draws = Proposal.untrained(genus).draw([Replicate(400, [0])])
    short, with_surplus = ShortEdges(draws.graphs), 0
    for size, edge in enumerate(draws.orders.T[:-2], 1):  # ψ suppresses the last gap
        short.add(edge)
        points = zip(draws.graphs, draws.orders[:, :size].tolist(), strict=True)
        free = np.array([decay_rate(*point) < 1e-9 for point in points])
        assert short.bounds_necks[free].all()
        assert short.bounds_necks.mean() < 0.2
        with_surplus += (short.surplus[free] > 0).sum()
    assert with_surplus  # pairs of pants
