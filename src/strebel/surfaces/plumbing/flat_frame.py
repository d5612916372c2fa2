"""Plumbings of a given sphere or torus, and of one surface in a second channel."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.channel_lists import matching_legs, with_puncture, without_last_puncture
from strebel.graphs.channels import Channel, ChannelLike, from_partners, read_channel
from strebel.graphs.traversal import least_traversal
from strebel.special.siegel import reduce_tau_exactly, require_resolved
from strebel.support.arrays import ComplexArray, IntArray, as_vectors, complex_array
from strebel.support.limits import MAX_FOUND_IM_TAU, MAX_FOUND_PUNCTURES
from strebel.surfaces.plumbing.flat_periods import flat_periods
from strebel.surfaces.plumbing.overlaps import has_room
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.plumbed_surface import Frame, PlumbedSurface
from strebel.surfaces.plumbing.spinors import (
    Network,
    all_q,
    derivative,
    flip,
    neck_parameters,
    neck_q,
    network_of,
    renumbered,
    settle,
    with_spinor,
)

_KEPT = 4  # of the channels found so far, into which the next puncture is put
_WORTH_A_FLIP = 0.12  # |q|
_EPSILON = np.finfo(float).eps


def flat_surface(
    punctures: ArrayLike = (0,), tau: complex | None = None, *, channel: ChannelLike | None = None
) -> PlumbedSurface:
    r"""Return the plane, or the torus with the periods 1 and τ, as a plumbed surface.

    Correlators on it come in the flat coordinate z. An operator at infinity is the limit of
    :math:`z^{2h} \bar z^{2\bar h} O(z)`. On a torus they are traces, and are not divided by Z:

    .. math:: \operatorname{tr} \Bigl[ q^{L_0 - c/24} \, \bar q^{\bar L{}_0 - \bar c/24}
       \prod_i O_i(z_i) \Bigr]

    Parameters
    ----------
    punctures : array_like
        At most 12 points. In the plane, one may be infinite.
    tau : complex, optional
        Its reduced Im τ is at most 100. With none, the surface is the plane.
    channel : Channel, optional
        The channel to expand in. By default it is the one with the narrowest necks that is found.

    Returns
    -------
    PlumbedSurface
        Printing it shows the channel.

    Examples
    --------
    >>> print(f"{abs(strebel.flat_surface([0, 1, np.inf, 0.64]).q[0]):.6f}")
    0.111111
    """
    places = np.atleast_1d(as_vectors(complex_array("the punctures", punctures), punctures))
    if places.ndim != 1 or np.isnan(places[~np.isinf(places)]).any():
        raise ValueError("the punctures must be a list of complex numbers")
    if len(places) > MAX_FOUND_PUNCTURES:
        raise ValueError(f"{len(places)} punctures are past the limit of {MAX_FOUND_PUNCTURES}")
    if channel is not None:
        (channel := read_channel(channel)).require_topology(int(tau is not None), len(places))
    if tau is None:
        return _best_channel(*_plane(places), channel)
    if not len(places) or not np.isfinite(places).all():
        raise ValueError("a torus needs at least one puncture, and all must be finite")
    reduced, back = _reduced(tau)
    (d, c), (b, a) = back.tolist()
    turns = ((1 - c * c) * b * d + c * (a + d)) % 3  # the steps τ → τ + 1 on the way back
    torus = flat_torus(places, reduced, back[0] @ [1, reduced], channel, turns)
    shift = round((torus.period_matrix.item() - reduced).real)
    cycles = np.array([[1, 0], [shift, 1]]) @ [[a, -c], [-b, d]]
    assert torus.frame
    return replace(torus, frame=torus.frame._replace(cycles=cycles))


def _best_channel(
    start: Network, images: ComplexArray, frame: Frame, wanted: Channel | None
) -> PlumbedSurface:
    """Add the punctures one at a time. `images` has the spinors that may stand for each."""
    error, networks = _rounding(images), [start]
    with np.errstate(all="ignore"):
        for i in range(len(start.partners[start.partners < 0]), len(images)):
            grown = [new for old in networks for new in _with_puncture(old, images[i], i)]
            networks = sorted(_leading_to(wanted, i + 1, grown), key=_width)[:_KEPT]
        others = networks if wanted else map(_narrowed, networks)
        for network in chain(filter(_has_room, networks), others):
            if settle(network, 3000 if wanted else 300, error) and _width(network) < np.inf:
                channel, q, leg_frame = _read(network, frame._replace(error=error), wanted)
                if wanted and np.abs(q).max(initial=0) > 1 - 1e-9:
                    continue
                periods = flat_periods(channel, _as_numbered(network, wanted))
                return PlumbedSurface(channel, q, np.log(q), *periods, error, leg_frame)
    if wanted:
        raise ValueError("these punctures have no plumbing in that channel")
    raise ValueError("the distances between these punctures span too many decades for a plumbing")


def _leading_to(wanted: Channel | None, punctures: int, networks: list[Network]) -> list[Network]:
    """Keep those that are the wanted channel with only its first punctures."""
    if wanted is None:
        return networks
    partners = wanted.partners.tolist()
    for _ in range(len(wanted.legs) - punctures):
        partners = without_last_puncture(partners)
    name = least_traversal(partners).partners
    return [net for net in networks if least_traversal(net.partners.tolist()).partners == name]


def _as_numbered(network: Network, wanted: Channel | None) -> Network:
    if wanted is None:
        return network
    order = matching_legs(from_partners(network.partners.tolist()), wanted)
    assert order is not None
    return renumbered(network, order, wanted.partners)


def _has_room(network: Network) -> bool:
    if _width(network) == np.inf:
        return False
    channel = from_partners(network.partners.tolist())
    return has_room(channel, np.log(np.abs(neck_parameters(network, channel))))


def _narrowed(network: Network) -> Network:
    """Flip necks for as long as that makes them narrower."""
    while True:
        legs = [leg for leg, far in enumerate(network.partners.tolist()) if far // 3 > leg // 3]
        wide = [leg for leg in legs if abs(neck_q(network, leg)) > _WORTH_A_FLIP]
        best = min((_flipped(network, leg) for leg in wide), key=_width, default=network)
        if not _width(best) < 0.99 * _width(network):
            return network
        network = best


def _flipped(network: Network, leg: int) -> Network:
    rivals = network.copy(), network.copy()
    for turn, rival in enumerate(rivals):
        flip(rival, leg, turn)
        settle(rival, 12, 1e-3)
    return min(rivals, key=_width)


def flipped(surface: PlumbedSurface, neck: int) -> PlumbedSurface:
    """Return the same surface and frame in the better of the two channels across a neck."""
    graph = surface.graph
    start = network_of(graph, surface.q)
    before = np.log([derivative(start.points, leg) for leg in graph.legs])
    with np.errstate(all="ignore"):
        if not settle(network := _flipped(start, graph.necks[neck][0]), 300, 1e-11):
            raise ValueError("the flipped channel has no plumbing of this surface")
    frame = surface.frame or Frame(0 * before, 0.0, 1e-11)
    frame = frame._replace(log_derivatives=frame.log_derivatives - before, cycles=None)
    channel, q, frame = _read(network, frame)
    other = plumb(channel, q)
    return replace(other, error_estimate=max(other.error_estimate, frame.error), frame=frame)


def _plane(places: ComplexArray) -> tuple[Network, ComplexArray, Frame]:
    """The plane is scaled by a power of two, which is exact, so that no product overflows."""
    if len(places) < 3:
        raise ValueError("the plane needs at least 3 punctures; for a torus, give tau")
    infinite = np.isinf(places)
    halves = places[~infinite] / 2
    gaps = np.abs(np.subtract.outer(halves, halves))
    power = round(np.log2(gaps[gaps > 0]).mean()) if gaps.any() else 0
    scaled = np.ldexp(np.where(infinite, 1, places).view(float), -power).view(complex)
    spinors = np.where(infinite[:, None], (1, 0), np.column_stack([scaled, np.ones(len(places))]))
    start = Network(spinors[:3].copy(), np.zeros((3, 2, 2), complex), np.array([-1, -2, -3]))
    log_derivatives = np.where(infinite, 1, -1) * power * np.log(2 + 0j)
    return start, spinors[:, None], Frame(log_derivatives, 0.0, 0.0, 0.0)


def _reduced(tau: complex) -> tuple[complex, IntArray]:
    """Return the reduced modulus, and the matrix that takes its cycles back to those of τ."""
    given = complex_array("τ", tau)
    if given.size != 1 or not (np.isfinite(given.item()) and given.item().imag > 0):
        raise ValueError(f"τ must be one number with Im τ > 0, not {tau!r}")
    require_resolved(given.item())
    reduced, back = reduce_tau_exactly(given.item())
    if reduced.imag > MAX_FOUND_IM_TAU:
        raise ValueError(f"the reduced Im τ is past the limit of {MAX_FOUND_IM_TAU:g}")
    return reduced, back


def flat_torus(
    places: ComplexArray,
    tau: complex,
    scale: complex,
    channel: Channel | None = None,
    turns: int = 0,
) -> PlumbedSurface:
    """The torus is the plane of x = exp(2πi scale z), modulo x → exp(2πiτ) x."""
    z = (places - places[0]) * scale
    z -= np.rint(z.imag / tau.imag) * tau
    half = np.exp(1j * np.pi * (z[:, None] - np.rint(z.real)[:, None] + tau * np.r_[0, -1, 1]))
    images = np.stack([half, 1 / half], axis=-1) / np.sqrt(2j * np.pi * scale)
    inward = np.diag(np.exp(1j * np.pi * tau * np.r_[1, -1]))
    maps = np.array([0 * inward, inward, np.diag(1 / inward.diagonal())])
    start = Network(np.array([images[0, 0], (0, 1), (1, 0)]), maps, np.array([-1, 2, 1]))
    frame = Frame(np.zeros(1, complex), np.pi * tau.imag / 6, 0.0, -np.pi * (tau.real + turns) / 12)
    return _best_channel(start, images, frame, channel)


def _rounding(images: ComplexArray) -> float:
    """Return the relative rounding of the distances between the punctures."""
    worst = 1.0
    for i, j in combinations(range(len(images)), 2):
        first, second = (images[i, 0] * images[j, :, ::-1]).T
        if (np.abs(first - second) <= 100 * _EPSILON * np.abs(first)).any():
            raise ValueError(f"punctures {i} and {j} coincide, to within their rounding")
        worst = max(worst, (np.abs(first) / np.abs(first - second)).max())
    return 64 * _EPSILON * worst


def _with_puncture(old: Network, images: ComplexArray, label: int) -> Iterator[Network]:
    """Yield the networks that have a new puncture on any line, at any of its images."""
    for leg in np.flatnonzero(old.partners < np.arange(len(old.partners))).tolist():
        partners = with_puncture(tuple(old.partners.tolist()), leg, -1 - label)
        for image in images:
            settle(new := with_spinor(old, partners, leg, image), 12, 1e-3)
            yield new


def _width(network: Network) -> float:
    """Blocks converge as the powers of the widest necks."""
    sizes = np.abs(all_q(network))[network.partners >= 0]
    return float(sizes @ sizes) if ((sizes > 0) & (sizes < 1e100)).all() else np.inf


def _read(
    network: Network, frame: Frame, wanted: Channel | None = None
) -> tuple[Channel, ComplexArray, Frame]:
    """Return the channel, each q, and the frame as seen from the network's open legs."""
    network = _as_numbered(network, wanted)
    channel = wanted or from_partners(network.partners.tolist())
    logs = frame.log_derivatives + np.log([derivative(network.points, leg) for leg in channel.legs])
    return channel, neck_parameters(network, channel), frame._replace(log_derivatives=logs)
