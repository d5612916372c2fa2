"""The integral over the one momentum of four points on a sphere.

Zamolodchikov's recursion gives the whole block there, also where large weights or a large c leave
the series in q far from its sum.
"""

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.classic import log_plumbed_block
from strebel.support.arrays import RealArray
from strebel.theories.neck_integral import Integrand, Sum
from strebel.theories.paths import RealAxis
from strebel.theories.theory import Accuracy

_DEPTH = 42.0  # below the largest logarithm, from which a node adds nothing
_HALVINGS = 4
_ORDERS = 16, 28, 49  # of the recursion; the higher ones only for the nodes that need them


def four_point_integral(
    integrand: Integrand, c: float, external: NDArray, accuracy: Accuracy
) -> Sum:
    """Halve the trapezoid rule's spacing. From 1/2 on, its error is below exp(−2π²)."""
    (path,), q = integrand.paths, np.exp(integrand.log_q.item())
    assert isinstance(path, RealAxis)
    goal, spacing = accuracy.goal(1), 1.0

    def at(u: RealArray, order: int = _ORDERS[0]) -> RealArray:
        """Return rows of u, of the integrand's logarithm, and of its relative error."""
        momenta, slopes = path.at(u)
        weights = (c - 1) / 24 + momenta**2
        logs, errors = log_plumbed_block(integrand.channel, c, external, weights, q, order)
        logs = 2 * logs + integrand.log_primaries(momenta[None]).real + np.log(slopes)
        return np.array([u, logs, (1 + np.minimum(errors, 1e100)) ** 2 - 1 + 1e-16])

    def sharpened(nodes: RealArray) -> RealArray:
        for order in _ORDERS[1:]:
            sure = (nodes[1] - np.log1p(nodes[2])).max()
            if (rough := nodes[1] + np.log(nodes[2]) > sure + np.log(goal / 100)).any():
                again = at(nodes[0, rough], order)
                nodes[:, rough] = np.where(again[2] < nodes[2, rough], again, nodes[:, rough])
        return nodes

    nodes = at(np.arange(1.0, 13 - np.log(path.crowding)))
    while nodes[1, -1] > (nodes[1] - np.log1p(nodes[2])).max() - _DEPTH:
        nodes = np.hstack([nodes, at(nodes[0, -1] + 1 + np.arange(nodes.shape[1] // 2))])
    nodes = sharpened(nodes)
    unit = nodes[1].max()
    first, last = nodes[0, nodes[1] > unit - _DEPTH][[0, -1]]
    value = np.exp(nodes[1] - unit).sum()
    for _ in range(_HALVINGS):
        between = at(np.arange(first - 1 + spacing / 2, last + 1, spacing))
        nodes, spacing = sharpened(np.hstack([nodes, between])), spacing / 2
        before, unit = value * np.exp(unit - nodes[1].max()), nodes[1].max()
        sizes = spacing * np.exp(nodes[1] - unit)
        value, inherited = sizes.sum(), sizes @ nodes[2]
        change = max(abs(value - before), value * np.exp(-(np.pi**2) / (2 * spacing)))
        if change < max(goal * value / 2, inherited):
            break
    return Sum(
        value, change + inherited + integrand.theory.rounding(integrand.channel) * value, unit
    )
