"""Random trivalent graphs."""

from contextlib import suppress
from fractions import Fraction
from math import factorial

import numpy as np

from strebel.graphs.ribbon import RibbonGraph, permutation_cycles
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_GENUS


def random_graph(genus: int, seed: int | np.random.Generator = 0) -> RibbonGraph:
    """Return a trivalent ribbon graph with one face, with a probability proportional to 1/|Aut|.

    Trivalent vertices are glued at random until the result has a single face.

    Parameters
    ----------
    genus : int
        From 1 to 12.
    seed : int
        The same seed gives the same graph.

    Returns
    -------
    RibbonGraph
        It has 6g − 3 edges.

    Examples
    --------
    >>> graph = strebel.random_graph(5, seed=1)
    >>> graph.genus, graph.edge_count
    (5, 27)
    """
    genus = require_integer("genus", genus, 1, MAX_GENUS)
    if hasattr(seed, "__index__"):  # NumPy does not take the integers of other libraries
        seed = require_integer("seed", seed, 0)
    return random_cell(genus, 1, np.random.default_rng(seed))


def random_cell(genus: int, faces: int, generator: np.random.Generator) -> RibbonGraph:
    half_edges = np.arange(6 * (2 * genus - 2 + faces))
    rotation = half_edges - half_edges % 3 + (half_edges + 1) % 3
    partner = np.empty_like(half_edges)
    while True:
        pairs = generator.permutation(half_edges).reshape(-1, 2)
        partner[pairs] = pairs[:, ::-1]
        following = rotation[partner].tolist()
        if len(permutation_cycles(following)) == faces:
            with suppress(ValueError):  # the vertices are not connected
                return RibbonGraph.from_permutations(following, partner.tolist())


def weighted_graph_count(genus: int) -> Fraction:
    """Return Σ 1/|Aut| over the trivalent one-face graphs (Walsh and Lehman's rooted count / 2E).

    >>> weighted_graph_count(1)
    Fraction(1, 6)
    """
    edges = 6 * genus - 3
    return Fraction(
        factorial(edges), edges * 12**genus * factorial(genus) * factorial(3 * genus - 2)
    )
