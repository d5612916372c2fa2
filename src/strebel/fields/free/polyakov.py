"""log Z and the string measure on M_{g,n}, from the determinants of G (docs/measure.md)."""

from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import beta, gamma

from strebel.graphs.ribbon import PANTS, TORUS
from strebel.support.arrays import RealArray
from strebel.surfaces.disks import glue
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.spectral.determinants import bare_log_z
from strebel.surfaces.spectral.node_pattern import Pattern
from strebel.surfaces.surface import Surface

# What a puncture adds to the determinant's log Z, against the closed form.
_PUNCTURE_CONSTANT = 7 / 12 * np.log(2) + np.log(np.pi) / 3
_bare_values: WeakKeyDictionary[Surface, dict[bool, float]] = WeakKeyDictionary()


def log_string_measure(surface: Surface) -> float:
    r"""Return the logarithm of the bosonic string's measure, with c c̃ at each puncture.

    .. math:: \mu = (2\pi)^{-26} \kappa^V \prod_\text{faces} (2^6 \pi^{12} p_f) \;
       \frac{Z^{26}}{Z_\text{tw}^2}

    μ is a density for :math:`\prod d\ell_e \prod \delta(p_f - \text{perimeter of } f)`, with the
    lengths scaled to sum to π, in the coordinates of the disks. κ makes the vertex of three
    tachyons 1. See docs/measure.md.

    Parameters
    ----------
    surface : Surface
        On a trivalent graph, with any number of faces.

    Returns
    -------
    float
        log μ.

    Examples
    --------
    >>> pants = strebel.solve(strebel.RibbonGraph.from_word("1 2 | 3 1 | 2 3"), [1, 1, 1])
    >>> print(f"{np.exp(strebel.log_string_measure(pants) - pants.log_separations.sum()):.8f}")
    2.00000000
    """
    require_trivalent(surface, "the string measure")
    surface.require_solved()
    if not isinstance(surface, SpectralSurface):
        raise ValueError("the string measure μ needs the spectral method")
    return float(
        assembled_measure(
            _bare(surface, False),
            _bare(surface, True),
            surface.disks.scaled_perimeters,
            surface.genus,
            _pattern(surface),
        )
    )


def direct_log_z(surface: SpectralSurface) -> float:
    """Return log Z of a trivalent graph, in the scheme of the closed form."""
    graph = surface.graph
    counterterms = len(graph.vertices) * _vertex_constant(_pattern(surface))
    return float(_bare(surface, False) - counterterms - len(graph.faces) * _PUNCTURE_CONSTANT)


def assembled_measure(
    log_z: RealArray | float,
    log_twisted: RealArray | float,
    perimeters: RealArray,
    genus: int,
    pattern: Pattern,
) -> RealArray:
    """Return log μ from the bare determinants, for one surface or a batch."""
    vertices = 2 * (2 * genus - 2 + perimeters.shape[-1])
    return _without_kappa(log_z, log_twisted, perimeters) + vertices * log_kappa(pattern)


def require_trivalent(surface: Surface, name: str) -> None:
    if not surface.graph.is_trivalent:
        raise ValueError(
            f"{name} is defined only on trivalent graphs, since it diverges as an edge shrinks "
            "to zero; give that edge a tiny length instead"
        )


@cache
def log_kappa(pattern: Pattern) -> float:
    """The renormalisation condition: μ = 2∏‖E‖² at Witten's vertex, where ‖E‖ = 3√3/4."""
    disks = glue(PANTS, [1, 1, 1])
    log_z, log_twisted = (bare_log_z(disks, pattern, twisted=twisted) for twisted in (False, True))
    found = _without_kappa(log_z, log_twisted, disks.scaled_perimeters)
    return float(np.log(2 * (3 * np.sqrt(3) / 4) ** 6) - found) / 2


def _without_kappa(
    log_z: RealArray | float, log_twisted: RealArray | float, perimeters: RealArray
) -> RealArray:
    punctures = np.log(2**6 * np.pi**12 * perimeters).sum(axis=-1)
    return 26 * (log_z - np.log(2 * np.pi)) - 2 * log_twisted + punctures


@cache
def _vertex_constant(pattern: Pattern) -> float:
    bare = bare_log_z(glue(TORUS, [1, 1, 1]), pattern)
    return (bare - _PUNCTURE_CONSTANT - _hexagonal_log_z()) / 2


def _hexagonal_log_z() -> float:
    """Evaluate the closed form exactly, with Schwarz and Christoffel's map to the hexagon."""
    eta = 3 ** (1 / 8) * gamma(1 / 3) ** 1.5 / (2 * np.pi)
    # The puncture and the two vertices are equally far apart in the flat coordinate.
    log_e = np.log(3 ** (1 / 4) / (2 * np.pi * eta**2))
    at_puncture = np.log(2 * np.sqrt(3) / beta(1 / 6, 2 / 3))
    at_vertex = at_puncture - np.log(6) / 3
    pairs = (log_e - at_vertex) / 4 - (log_e - (at_vertex + at_puncture) / 2)
    return -np.log(np.sqrt(3) / 2) / 2 - 2 / 3 * np.log(2 * np.pi * eta**3) - pairs / 6


def _pattern(surface: SpectralSurface) -> Pattern:
    # The tenth digit nearly doubles the time, so only a solve past the default tolerance gets it.
    finest = 1e-10 if surface.tolerance < 1e-12 else 1e-9
    return Pattern.for_determinants(min(max(100 * surface.tolerance, finest), 1e-4))


def _bare(surface: SpectralSurface, twisted: bool) -> float:
    """Keep each determinant, since log Z, μ and the integrand share them."""
    known = _bare_values.setdefault(surface, {})
    if twisted not in known:
        known[twisted] = bare_log_z(surface.disks, _pattern(surface), twisted=twisted)
    return known[twisted]
