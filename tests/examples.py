"""Graphs and surfaces that many tests use."""

import json
from functools import cache
from pathlib import Path

import numpy as np

import strebel
from strebel.montecarlo import chart as charts

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
TORUS = strebel.RibbonGraph.from_word("1 2 3 1 2 3")
GENUS2 = strebel.RibbonGraph.from_word("1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3")
SEPARATING = strebel.RibbonGraph.from_word("1 5 6 7 8 6 9 7 8 9 5 4 2 3 4 1 2 3")
REFERENCES = json.loads((DATA / "reference_values.json").read_text())
NECKS = {
    "theta": [0.004 + 0.002j, -0.003 + 0.004j, 0.005 - 0.001j],
    "dumbbell": [0.002 + 0.001j, -0.001 + 0.003j, 0.01 + 0.008j],
}
_graphs = cache(strebel.enumerate_graphs)


def random_surface(genus, seed, smallest_ratio=0.2, **options):
    graph = strebel.random_graph(genus, seed)
    lengths = smallest_ratio ** np.random.default_rng(seed).random(graph.edge_count)
    return strebel.solve(graph, lengths, **options)


def random_period_matrix(genus, generator):
    x, root = generator.normal(size=(2, genus, genus))
    return x + x.T + 1j * (root @ root.T + 0.2 * np.eye(genus))


def random_cell(genus, faces, seed, smallest_ratio=0.2):
    """Return a trivalent graph, and lengths whose shortest is that share of the longest."""
    generator, graphs = np.random.default_rng([genus, faces, seed]), _graphs(genus, faces)
    graph = graphs[generator.integers(len(graphs))]
    depths = generator.random(graph.edge_count)
    return graph, smallest_ratio ** ((depths - depths.min()) / np.ptp(depths))


def random_q(channel, generator, *shape, size=0.02):
    shape = (*shape, len(channel.necks))
    return size * generator.uniform(0.3, 1, shape) * np.exp(2j * np.pi * generator.random(shape))


def sample_chunk(chart, count, seed, control=None):
    return strebel.Samples.of(charts.sample_chunk(chart, count, seed), control)


def save_samples(path, samples, origin=""):
    next(samples.chunks()).save(path, origin)


def with_stored_pilot(name, sampler, draws):
    """Return a chart. A proposal changes no mean, so one serves for good; delete it to renew it."""
    if not (file := DATA / "pilots" / f"{name}.npz").exists():
        sampler.pilot(draws, [0]).save(file)
    return sampler.chart(file)
