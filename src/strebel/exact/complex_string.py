"""The two-matrix model of the complex Liouville string, as a sum over stable graphs.

Each vertex has a colour m ≥ 1 and a quantum volume (Collier, Eberhardt, Mühlmann and Rodriguez,
arXiv:2409.17246).
"""

from math import factorial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strebel.exact.stable_graphs import StableGraph, stable_graphs
from strebel.exact.volumes import checked_space, volume_polynomial
from strebel.support.arrays import diagonal_parts
from strebel.support.errors import warn_inaccurate

_MOST_CANCELLING = 1e4


def complex_liouville_amplitude(genus: int, momenta: ArrayLike, b: ArrayLike) -> Any:
    """Return the matrix model's amplitude of the complex Liouville string.

    It is a sum over stable graphs, with a colour and a volume :math:`V_{g,n}` on each vertex.

    Parameters
    ----------
    genus, momenta, b
        As in `strebel.complex_liouville_amplitude`, with 2g − 2 + n ≤ 4.

    Returns
    -------
    complex or ndarray
        :math:`A_{g,n}(P)`.

    References
    ----------
    S. Collier, L. Eberhardt, B. Mühlmann and V. Rodriguez, arXiv:2409.17246.

    Examples
    --------
    >>> print(f"{strebel.exact.complex_liouville_amplitude(2, [], 1.1 * 1j**0.5).real:.8g}")
    -3.6318685e-08
    """
    sizes, parts = diagonal_parts("b", b), np.atleast_1d(diagonal_parts("a momentum", momenta))
    genus, punctures = checked_space(genus, parts.shape[-1])
    if not ((sizes >= 0.25) & (sizes <= 4)).all():
        raise ValueError("b/exp(iπ/4) must lie within the limits of 1/4 and 4")
    shape = np.broadcast_shapes(sizes.shape, parts.shape[:-1])
    sizes, parts = np.broadcast_to(sizes, shape), np.broadcast_to(parts, (*shape, punctures))
    graphs, turn = stable_graphs(genus, punctures), np.sqrt(1j)
    values, terms = np.transpose(
        [
            sum(_value(graph, turn * sizes[i], turn * parts[i]) for graph in graphs)
            for i in np.ndindex(shape)
        ]
    )
    if (terms.real > _MOST_CANCELLING * np.abs(values)).any():
        warn_inaccurate("the sum over colours cancels, as at small b, and loses over four digits")
    return np.reshape(values, shape)[()]


def _value(graph: StableGraph, b: complex, momenta: Any) -> Any:
    """Return the sum over the colours, and the sum of the sizes of its terms."""
    m = np.arange(1, 2 + 40 / (np.pi * abs(b) ** 2))
    a = (b * b + 1 / (b * b)) / 4
    colour = b * (-1) ** m / (np.sqrt(2) * np.sin(np.pi * m * b * b))
    ends = graph.ends
    operands: list[Any] = []
    for vertex, genus in enumerate(graph.genera):
        at_vertex = momenta[np.equal(graph.legs, vertex)]
        halves = [i for i, end in enumerate(ends) if end == vertex]
        valence = len(at_vertex) + len(halves)
        volume = np.zeros((3 * genus - 2 + valence,) * len(halves), dtype=complex)
        for powers, coefficient in volume_polynomial(genus, valence, a).items():
            volume[powers[len(at_vertex) :]] += (
                coefficient * (at_vertex ** (2 * np.array(powers[: len(at_vertex)]))).prod()
            )
        legs = (np.sqrt(2) * np.sin(2j * np.pi * b * np.outer(m, at_vertex))).prod(axis=1)
        operands += [
            colour ** (2 * genus - 2 + valence) * legs,
            [len(ends) + vertex],
            volume,
            halves,
        ]
    for i, (first, second) in enumerate(graph.edges):
        sizes = (
            3 * graph.genera[v] - 2 + ends.count(v) + graph.legs.count(v) for v in (first, second)
        )
        k = np.add.outer(*map(np.arange, sizes))
        operands += [_edge(b, m, k), [len(ends) + first, len(ends) + second, 2 * i, 2 * i + 1]]
    moduli = [operand if isinstance(operand, list) else np.abs(operand) for operand in operands]
    sums = [np.einsum(*arguments, [], optimize="greedy") for arguments in (operands, moduli)]
    return graph.share * np.array(sums)


def _edge(b: complex, m: Any, k: Any) -> Any:
    """Return ∫ over the edge's momentum of (P²)^k, with the axes m, m′ and those of k."""
    less, more = (2 * np.pi * b * np.add.outer(m, sign * m)[..., None, None] for sign in (-1, 1))
    first = np.where(less != 0, np.where(less != 0, less, 1) ** (-2.0 * k - 2), 0)
    return 2 * np.vectorize(factorial, otypes=[float])(2 * k + 1) * (first - more ** (-2.0 * k - 2))
