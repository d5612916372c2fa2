"""Mirzakhani's volumes, whole or with a least systole."""

from functools import cache
from math import factorial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.exact.c1_string import UnknownValueError
from strebel.exact.stable_graphs import StableGraph, stable_graphs
from strebel.exact.volumes import Powers, checked_space, intersections
from strebel.support.arrays import number_array, real_number
from strebel.support.limits import DISJOINT_LENGTH


def weil_petersson_volume(genus: int, boundaries: ArrayLike = (), systole: float = 0) -> float:
    r"""Return the volume of the surfaces that have no closed geodesic shorter than `systole`.

    .. math:: V_{g,n}(L) = \int_{\overline{\mathcal M}{}_{g,n}}
       \exp\Bigl[2\pi^2 \kappa_1 + \tfrac{1}{2} \sum_j L_j^2 \psi_j\Bigr]

    So V₁₁ = (L² + 4π²)/48. Short geodesics do not cross, and a sum over graphs takes them out.

    Parameters
    ----------
    genus : int
        With at most 12 moduli and 10 boundaries; with a `systole`, up to 2g − 2 + n = 4.
    boundaries : array_like
        Their lengths: 0 for a cusp, and iθ for a cone of an angle up to π.
    systole : float
        At most 2 asinh 1, or on a sphere the shortest boundary if that is longer. Cones admit none.

    Returns
    -------
    float
        The volume.

    References
    ----------
    M. Mirzakhani, J. Amer. Math. Soc. 20 (2007) 1; K. Costello and B. Zwiebach, arXiv:1909.00033.

    Examples
    --------
    >>> print(f"{strebel.exact.weil_petersson_volume(2) * 2160 / np.pi**6:.12g}")
    43
    """
    ends = np.ravel(number_array("the boundaries", boundaries))
    least = real_number("systole", systole)
    cones = (ends.real == 0) & (ends.imag > 0) & (ends.imag <= np.pi * (1 + 1e-12))
    if not (cones | (ends.imag == 0) & (ends.real >= 0)).all() or not np.isfinite(ends).all():
        raise ValueError("a boundary is a finite length, or iθ for a cone of an angle up to π")
    if not least >= 0:
        raise ValueError(f"the systole must be a length, not {systole!r}")
    genus, punctures = checked_space(genus, len(ends))
    if least > max(DISJOINT_LENGTH, 0 if genus else ends.real.min()) or (least and cones.any()):
        raise UnknownValueError(f"geodesics shorter than {least:g} may cross here: no sum is known")
    whole = StableGraph((genus,), (0,) * punctures, (), 1)
    graphs = stable_graphs(genus, punctures) if least else [whole]
    return float(sum(_pinched(graph, (ends**2).real / 2, least) for graph in graphs))


def _pinched(graph: StableGraph, halved_squares: NDArray, least: float) -> float:
    """Return (−1)^edges/|Aut| ∫ ∏ ℓ dℓ ∏ V, with each ℓ up to the least length."""
    operands: list[Any] = []
    sizes = {}
    for vertex, genus in enumerate(graph.genera):
        outer = halved_squares[np.equal(graph.legs, vertex)]
        halves = [i for i, end in enumerate(graph.ends) if end == vertex]
        sizes[vertex] = 3 * genus - 2 + len(outer) + len(halves)
        volume = np.zeros((sizes[vertex],) * len(halves))
        for powers, coefficient in _polynomial(genus, len(outer) + len(halves)).items():
            volume[powers[len(outer) :]] += coefficient * (outer ** powers[: len(outer)]).prod()
        operands += [volume, halves]
    for i, edge in enumerate(graph.edges):
        k = np.add.outer(*(np.arange(1, sizes[vertex] + 1) for vertex in edge)) - 1
        operands += [-((least**2 / 2) ** k) / k, [2 * i, 2 * i + 1]]
    return graph.share * np.einsum(*operands, [], optimize="greedy")


@cache
def _polynomial(genus: int, punctures: int) -> dict[Powers, Any]:
    weights = [-((-2 * np.pi**2) ** k) / factorial(k) for k in range(3 * genus - 2 + punctures)]
    return intersections(genus, punctures, weights)
