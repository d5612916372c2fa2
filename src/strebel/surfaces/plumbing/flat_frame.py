"""Plumbings of a given sphere or torus, and of one surface in a second channel."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.channel_lists import with_puncture
from strebel.graphs.channels import from_partners
from strebel.special.siegel import reduce_tau_exactly, require_resolved
from strebel.support.arrays import ComplexArray, as_vectors, complex_array
from strebel.support.limits import MAX_FOUND_IM_TAU, MAX_FOUND_PUNCTURES
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.plumbed_surface import Frame, PlumbedSurface
from strebel.surfaces.plumbing.spinors import (
    Network,
    derivative,
    flip,
    neck_q,
    network_of,
    opposite,
    relax,
)

_KEPT = 4  # of the channels found so far, into which the next puncture is put
_EPSILON = np.finfo(float).eps


def flat_surface(punctures: ArrayLike = (0,), tau: complex | None = None) -> PlumbedSurface:
    """Return the plane, or the torus with the periods 1 and τ, in the channel that suits it.

    Correlators on it come in the flat coordinate z. An operator at infinity is the limit of
    z^2h z̄^2h̄ O(z). On a torus they are traces of q^(L₀−c/24) q̄^(L̄₀−c/24), not divided by Z.

    >>> print(f"{abs(flat_surface([0, 1, np.inf, 0.64]).q[0]):.6f}")
    0.111111
    """
    places = np.atleast_1d(as_vectors(complex_array("the punctures", punctures), punctures))
    if places.ndim != 1 or np.isnan(places[~np.isinf(places)]).any():
        raise ValueError("the punctures must be a list of complex numbers")
    if len(places) > MAX_FOUND_PUNCTURES:
        raise ValueError(f"{len(places)} punctures are past the limit of {MAX_FOUND_PUNCTURES}")
    if tau is None:
        return _best_channel(*_plane(places))
    if not len(places) or not np.isfinite(places).all():
        raise ValueError("a torus needs at least one puncture, and all must be finite")
    return flat_torus(places, *_reduced(tau))


def _best_channel(start: Network, images: ComplexArray, log_anomaly: float) -> PlumbedSurface:
    """Add the punctures one at a time. `images` has the spinors that may stand for each."""
    error, networks = _rounding(images), [start]
    with np.errstate(all="ignore"):
        for i in range(len(start.partners[start.partners < 0]), len(images)):
            grown = [new for old in networks for new in _with_puncture(old, images[i], i)]
            networks = sorted(grown, key=_width)[:_KEPT]
        for network in networks:
            if relax(network, 300, error):
                with suppress(ValueError):  # its discs overlap
                    return _plumbed(
                        network, Frame(np.zeros(len(images), complex), log_anomaly, error)
                    )
    raise ValueError("no channel was found in which the necks of this surface are apart")


def flipped(surface: PlumbedSurface, neck: int) -> PlumbedSurface:
    """Return the same surface and frame in the better of the two channels across a neck."""
    graph = surface.graph
    rivals = [network_of(graph, surface.q) for _ in range(2)]
    before = np.log([derivative(rivals[0].points, leg) for leg in graph.legs])
    with np.errstate(all="ignore"):
        for turn, rival in enumerate(rivals):
            flip(rival, graph.necks[neck][0], turn)
            relax(rival, 12, 1e-3)
        if not relax(network := min(rivals, key=_width), 300, 1e-11):
            raise ValueError("the flipped channel has no plumbing of this surface")
    frame = surface.frame or Frame(0 * before, 0.0, 1e-11)
    return _plumbed(network, frame._replace(log_derivatives=frame.log_derivatives - before))


def _plane(places: ComplexArray) -> tuple[Network, ComplexArray, float]:
    if len(places) < 3:
        raise ValueError("the plane needs at least 3 punctures; for a torus, give tau")
    spinors = np.array([(1, 0) if np.isinf(z) else (z, 1) for z in places], dtype=complex)
    start = Network(spinors[:3].copy(), np.zeros((3, 2, 2), complex), np.array([-1, -2, -3]))
    return start, spinors[:, None], 0.0


def _reduced(tau: complex) -> tuple[complex, complex]:
    """Return the reduced modulus, and one over the period that it takes as its first."""
    given = complex_array("τ", tau)
    if given.size != 1 or not (np.isfinite(given.item()) and given.item().imag > 0):
        raise ValueError(f"τ must be one number with Im τ > 0, not {tau!r}")
    require_resolved(given.item())
    reduced, back = reduce_tau_exactly(given.item())
    if reduced.imag > MAX_FOUND_IM_TAU:
        raise ValueError(f"the reduced Im τ is past the limit of {MAX_FOUND_IM_TAU:g}")
    return reduced, back[0] @ [1, reduced]


def flat_torus(places: ComplexArray, tau: complex, scale: complex) -> PlumbedSurface:
    """The torus is the plane of x = exp(2πi scale z), modulo x → exp(2πiτ) x."""
    z = (places - places[0]) * scale
    z -= np.rint(z.imag / tau.imag) * tau
    half = np.exp(1j * np.pi * (z[:, None] - np.rint(z.real)[:, None] + tau * np.r_[0, -1, 1]))
    images = np.stack([half, 1 / half], axis=-1) / np.sqrt(2j * np.pi * scale)
    inward = np.diag(np.exp(1j * np.pi * tau * np.r_[1, -1]))
    maps = np.array([0 * inward, inward, np.diag(1 / inward.diagonal())])
    start = Network(np.array([images[0, 0], (0, 1), (1, 0)]), maps, np.array([-1, 2, 1]))
    return _best_channel(start, images, np.pi * tau.imag / 6)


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
        partners = np.array(with_puncture(tuple(old.partners.tolist()), leg, -1 - label))
        maps = np.concatenate([old.maps, [np.eye(2), old.maps[leg], np.eye(2)]])
        maps[leg] = np.eye(2)
        for image in images:
            points = np.vstack([old.points, opposite(old.points, leg), old.points[leg], image])
            new = Network(points, maps, partners)
            relax(new, 12, 1e-3)
            yield new


def _width(network: Network) -> float:
    """Blocks converge as the powers of the widest necks."""
    glued = np.flatnonzero(network.partners >= 0).tolist()
    width = sum(abs(neck_q(network, leg)) ** 2 for leg in glued)
    return width if 0 < width < np.inf else np.inf


def _plumbed(network: Network, frame: Frame) -> PlumbedSurface:
    channel = from_partners(network.partners.tolist())
    logs = frame.log_derivatives + np.log([derivative(network.points, leg) for leg in channel.legs])
    surface = plumb(channel, [neck_q(network, leg) for leg, _ in channel.necks])
    error = max(surface.error_estimate, frame.error)
    return replace(surface, error_estimate=error, frame=frame._replace(log_derivatives=logs))
