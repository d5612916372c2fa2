"""The two ways to a hyperbolic surface: from a Riemann surface, and from lengths and twists."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.graphs.channels import ChannelLike, read_channel
from strebel.hyperbolic.surface import LOOSEST, HyperbolicSurface
from strebel.hyperbolic.uniformise import metric_of
from strebel.special.siegel import checked_period_matrix
from strebel.support.arrays import as_vectors, number_array, real_array
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_BOUNDARY_LENGTH, MAX_NECK_LENGTH, MIN_NECK_LENGTH
from strebel.surfaces.plumbing.flat_frame import flat_surface
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.surfaces.surface import Surface
from strebel.theories.ribbon_frame import find_plumbing, on_disks


def find_hyperbolic(surface: Any, boundaries: ArrayLike = ()) -> HyperbolicSurface:
    """Return a Riemann surface with its metric of curvature −1, and so its lengths and twists.

    See docs/hyperbolic.md.

    Parameters
    ----------
    surface : Surface, PlumbedSurface or array_like
        Any one surface, or its period matrix. A plumbed one keeps its channel.
    boundaries : array_like
        For each puncture, the length of a geodesic boundary on which a cylinder is grafted; 0 for a
        cusp, or iθ for a cone of an angle up to π. With none, the punctures are left out.

    Returns
    -------
    HyperbolicSurface
        The surface.

    Examples
    --------
    >>> bolza = strebel.find_surface(branch_points=[0, 1, -1, 1j, -1j, np.inf])
    >>> print(f"{strebel.find_hyperbolic(bolza).systole:.9f} {2 * np.arccosh(1 + 2**0.5):.9f}")
    3.057141839 3.057141839
    """
    ends = checked_boundaries(boundaries)
    plumbed = _plumbed(surface, len(ends))
    metric = metric_of(plumbed.graph, plumbed.log_q, ends)
    error = metric.error + (plumbed.frame.error if plumbed.frame else plumbed.error_estimate)
    if not error < LOOSEST:
        warn_inaccurate(f"each length and twist {verdict(error)}")
    known = plumbed.log_q, float(error)
    return HyperbolicSurface(plumbed.graph, metric.lengths, metric.twists, ends, known)


def hyperbolic_surface(
    channel: ChannelLike, lengths: ArrayLike, twists: ArrayLike, boundaries: ArrayLike = ()
) -> HyperbolicSurface:
    """Return the surface with these coordinates of Fenchel and Nielsen.

    See docs/hyperbolic.md.

    Parameters
    ----------
    channel : Channel, str or sequence of pairs
        As in `plumb`. Each sphere is a pair of pants.
    lengths, twists : array_like
        For each neck. A twist is the distance from the foot of the perpendicular to the next leg on
        one side, to that on the other. So a Dehn twist adds the length.
    boundaries : array_like
        For each open leg, as in `find_hyperbolic`.

    Returns
    -------
    HyperbolicSurface
        The surface.

    Examples
    --------
    >>> surface = strebel.hyperbolic_surface("theta", [1, 2, 4], [0.3, 0.4, 0.5])
    >>> print(f"{surface.laplace_spectrum(2)[1]:.8f}")
    1.09150338
    """
    graph, ends = read_channel(channel), checked_boundaries(boundaries)
    sizes, turns = _listed("the lengths", lengths), _listed("the twists", twists)
    if not len(graph.necks) == len(sizes) == len(turns) or len(graph.legs) != len(ends):
        raise ValueError(
            f"the channel needs {len(graph.necks)} lengths and twists, and {len(graph.legs)} "
            f"boundaries, but got {len(sizes)}, {len(turns)} and {len(ends)}"
        )
    for bad in sizes[~((sizes >= MIN_NECK_LENGTH) & (sizes <= MAX_NECK_LENGTH))]:
        raise ValueError(
            f"the length {bad:g} is outside the limits of {MIN_NECK_LENGTH} and {MAX_NECK_LENGTH}"
        )
    for bad in turns[~(np.abs(turns) <= 1e3)]:
        raise ValueError(f"the twist {bad:g} is past the limit of 1000")
    return HyperbolicSurface(graph, sizes, turns, ends)


def checked_boundaries(boundaries: ArrayLike) -> NDArray:
    ends = np.atleast_1d(as_vectors(number_array("the boundaries", boundaries), boundaries))
    if ends.ndim != 1:
        raise ValueError(f"the boundaries must be a list, but have the shape {ends.shape}")
    geodesic = (ends.imag == 0) & (ends.real >= 0) & (ends.real <= MAX_BOUNDARY_LENGTH)
    cone = (ends.real == 0) & (ends.imag > 0) & (ends.imag <= np.pi * (1 + 1e-12))
    for bad in ends[~(geodesic | cone)]:
        raise ValueError(
            f"a boundary is a length from 0 to the limit of {MAX_BOUNDARY_LENGTH}, or iθ for a "
            f"cone of an angle up to the limit of π, and not {bad:g}"
        )
    if (ends.imag > np.pi * (1 - 1e-6)).sum() > 1:
        raise ValueError("at most one cone may have the angle π, since no geodesic surrounds two")
    return ends


def _listed(name: str, values: ArrayLike) -> NDArray:
    return np.ravel(real_array(name, values))


def _plumbed(surface: Any, count: int) -> PlumbedSurface:
    if isinstance(surface, HyperbolicSurface):
        surface = surface.plumbing
    if isinstance(surface, PlumbedSurface):
        if surface.log_q.ndim > 1:
            raise ValueError("find_hyperbolic takes one surface, and not a batch")
        genus, punctures = surface.genus, len(surface.graph.legs)
    elif isinstance(surface, Surface):
        genus, punctures = surface.genus, len(surface.graph.faces)
    else:
        surface = checked_period_matrix(surface)
        genus, punctures = len(surface), int(len(surface) == 1)
    if count not in (0, punctures) or (genus < 2 and not count):
        wanted = " or none" if genus > 1 else ", or else it has no hyperbolic metric"
        raise ValueError(f"this surface needs {punctures} boundaries{wanted}, but got {count}")
    if isinstance(surface, Surface):
        return on_disks(surface, punctured=bool(count))
    if isinstance(surface, PlumbedSurface):
        return surface if count == punctures else find_plumbing(surface.period_matrix)
    return find_plumbing(surface) if genus > 1 else flat_surface(tau=surface.item())
