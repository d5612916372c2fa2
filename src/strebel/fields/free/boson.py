"""The free boson's partition function in the Strebel frame (docs/measure.md)."""

from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.free.auxiliary import candidate_points, spread_points
from strebel.fields.free.polyakov import direct_log_z
from strebel.special.prime_form import PrimeForm
from strebel.special.siegel import log_det_y
from strebel.special.winding import checked_radii, winding_sum
from strebel.support.arrays import ComplexArray
from strebel.support.errors import verdict, warn_inaccurate
from strebel.surfaces.disks import PUNCTURE, join
from strebel.surfaces.lattice.polynomials import LatticeSurface, warn_if_unresolved
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.surface import Surface


@singledispatch
def log_partition_function(surface: Surface) -> float:
    r"""Return log Z of one noncompact boson, in the flat metric of the ribbon graph.

    .. math:: -\tfrac{1}{2} \log \det A'_\text{renormalised} = \log Z + k_g

    The left side is the paper's lattice determinant, and :math:`k_g` is a constant of the scheme.
    See docs/measure.md.

    Parameters
    ----------
    surface : Surface
        On a trivalent graph Z is a determinant of the spectral method. Other graphs, and the
        lattice, take a closed form in theta functions, and need one face and genus 8 at most.

    Returns
    -------
    float
        log Z.

    Examples
    --------
    >>> torus = strebel.solve(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [1, 3, 6])
    >>> round(strebel.log_partition_function(torus), 7)
    -0.7033092
    """
    if isinstance(surface, SpectralSurface) and surface.graph.is_trivalent:
        return direct_log_z(surface)
    surface.require_one_face("log Z of a graph that is not trivalent")
    with np.errstate(all="ignore"):
        value = closed_form_log_z(surface)
        if isinstance(surface, LatticeSurface):
            warn_if_unresolved("log Z", abs(value - log_partition_function(surface.twin)))
            return value
        spread = abs(value - closed_form_log_z(surface, 1))
    if not spread <= min(1e-2, max(1e-7, 1e4 * surface.error_estimate)):
        warn_inaccurate(
            f"log Z {verdict(spread)}: beside a vertex that is not trivalent, rounding grows as "
            "edges get very short"
        )
    return value


def compact_partition_function(surface: Surface, radius: ArrayLike) -> Any:
    r"""Return the partition function of a boson with X ~ X + 2πR, on a ribbon graph's surface.

    .. math:: Z(R) = 2\pi R \, Z \sum_{n \in \mathbb Z^{2g}} \exp(-\pi R^2 n^T Q n)

    Z is that of `log_partition_function`, and the sum is `winding_sum`.

    Parameters
    ----------
    surface : Surface
        As `log_partition_function` takes it.
    radius : array_like
        R, with α′ = 1.

    Returns
    -------
    float or ndarray
        Z(R), with the shape of `radius`.

    Examples
    --------
    >>> torus = strebel.solve(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [1, 3, 6])
    >>> strebel.compact_partition_function(torus, [2, 1 / 2]).round(8)  # T-duality
    array([6.2200378, 6.2200378])
    """
    radii = checked_radii(radius)
    sectors = winding_sum(surface.period_matrix, radii) if surface.genus else 1
    values = 2 * np.pi * radii * np.exp(log_partition_function(surface)) * sectors
    return values if radii.ndim else float(values)


def _abel_at_vertices(surface: Surface) -> ComplexArray:
    """Average ζ over the corners of each vertex, after moving them all to the first one's sheet."""
    omega, means = surface.period_matrix, []
    for corners in surface.graph.vertices:
        values = surface.corner_abel[list(corners)]
        values = values - np.rint((values - values[0]).imag @ np.linalg.inv(omega.imag)) @ omega
        means.append((values - np.rint((values - values[0]).real)).mean(axis=0))
    return np.array(means)


def closed_form_log_z(surface: Surface, draw: int = 0) -> float:
    """Evaluate a real form of the Bergman tau function of Kokotov and Korotkin."""
    disks, genus, theta = surface.disks, surface.genus, surface.theta
    pole = candidate_points(disks, 2 * draw).select(
        disks.segment_angles.argmax(axis=0, keepdims=True)
    )
    regular = join([spread_points(disks, surface.forms_at, 2 * draw + 1), pole, PUNCTURE])
    at_vertices = _abel_at_vertices(surface)
    # No draw replaces the vertices, so later draws shake them by their error. That exposes the
    # digits lost in E between two that a tiny edge joins.
    shake = np.random.default_rng(draw).normal(size=(*at_vertices.shape, 2)) @ [1, 1j]
    abel = np.vstack(
        [surface.abel_at(regular), at_vertices + draw * surface.error_estimate * shake]
    )
    forms = np.vstack([surface.forms_at(regular), surface.vertex_forms])
    log_e = PrimeForm(theta, abel, forms, rank=draw).log_norm

    z, w = np.arange(genus), genus
    cones = np.arange(genus + 1, len(abel))  # the puncture, then the vertices
    orders = np.append(-1, disks.valences / 2 - 1)
    log_s = -log_e(np.arange(genus + 1)[:, None], cones) @ orders / 2
    log_s -= np.log(np.abs(disks.coordinates(regular)[: genus + 1])) / 2
    argument = (abel[z].sum(axis=0) - abel[w] - surface.riemann_constant)[None]
    log_d = (
        np.linalg.slogdet(forms[z])[1]
        + log_s[w]
        + log_e(z, w).sum()
        - (theta.log(argument).real - theta.log_envelope(argument))[0]
        - log_e(*np.triu_indices(genus, 1)).sum()
        - log_s[z].sum()
    )
    m, n = np.triu_indices(len(cones), 1)
    log_pairs = (orders[m] * orders[n]) @ log_e(cones[m], cones[n])
    return float(-log_det_y(surface.period_matrix) / 2 + 2 * log_d / 3 - log_pairs / 6)
