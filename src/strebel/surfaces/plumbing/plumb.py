"""Plumbed surfaces, with as many modes as their necks need."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.channels import NAMED, Channel, ChannelLike, read_channel
from strebel.support.arrays import ComplexArray, RealArray, as_vectors, complex_array
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_PLUMBING_MODES
from strebel.surfaces.plumbing.modes import solve_modes
from strebel.surfaces.plumbing.overlaps import disc_radii
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface

_GOAL = 1e-13
_ROUGH = 20  # modes, which suffice to find the branch of the determinant
_ENTRIES = 2_000_000  # of the linear systems that are held at a time


def plumb(channel: ChannelLike, q: ArrayLike) -> PlumbedSurface:
    r"""Join three-holed spheres by necks.

    .. math:: w \, w' = q

    In the coordinate w of one leg, the next two have the coordinates (w − 1)/(3w + 1) and
    (w + 1)/(1 − 3w). See docs/plumbing.md for the cycles.

    Parameters
    ----------
    channel : Channel, str or sequence of pairs
        A `Channel`, "theta", "dumbbell", or the pairs of legs of a surface with no punctures.
    q : array_like
        One for each neck, or a batch of shape (..., necks). Necks that overlap are refused; equal
        ones need |q| < 1/9.

    Returns
    -------
    PlumbedSurface
        With its period matrix and its punctures.

    Examples
    --------
    >>> x = strebel.plumb(strebel.Channel([(0, 3)], legs=[2, 4, 5, 1]), [0.25]).punctures[3]
    >>> print(f"{x.real:.12g}")  # 4q/(1 + q)²
    0.64
    """
    graph = read_channel(channel)
    values = checked_q(graph, q)
    if (values == 0).any():
        neck = np.nonzero(values == 0)[-1][0] + 1
        raise ValueError(f"the q of neck {neck} is 0; it must be finite and not 0")
    return plumb_logarithms(channel, np.log(values), values)


def plumb_logarithms(channel: ChannelLike, log_q: ComplexArray, q: Any = None) -> PlumbedSurface:
    """The same from log q, for necks so long that q underflows."""
    graph, shape = read_channel(channel), log_q.shape[:-1]
    pairings, oscillators, errors = _converged(
        graph, log_q.reshape(np.prod(shape, dtype=int), len(graph.necks))
    )
    if (worst := errors.max(initial=0)) > 1e-10:
        warn_inaccurate(f"the plumbing {verdict(worst)}: two necks nearly touch")
    if not isinstance(channel, Channel):
        channel = next((name for name, necks in NAMED.items() if necks == graph.necks), graph.necks)
    z_osc, error = (
        array.reshape(shape) if shape else array.item() for array in (oscillators, errors)
    )
    pairings = pairings.reshape(shape + pairings.shape[1:])
    return PlumbedSurface(channel, np.exp(log_q) if q is None else q, log_q, pairings, z_osc, error)


def checked_q(channel: Channel, q: ArrayLike) -> ComplexArray:
    count, values = len(channel.necks), complex_array("q", q)
    if values.size == count:
        values = np.atleast_1d(as_vectors(values, q))
    if values.shape[-1:] != (count,):
        raise ValueError(
            f"{count} necks need as many values of q, but q has the shape {values.shape}"
        )
    for place in np.argwhere(~np.isfinite(values)):
        raise ValueError(
            f"the q of neck {place[-1] + 1} is {values[tuple(place)]:g}; it must be finite"
        )
    return values


def _converged(
    channel: Channel, log_q: ComplexArray
) -> tuple[ComplexArray, ComplexArray, RealArray]:
    """Return the pairings, Z_osc, and their change with the last rise in the number of modes."""
    (count, necks), flows = log_q.shape, channel.flows.shape[1]
    log_radii, modes, active = disc_radii(channel, log_q.real), 4, np.arange(count)
    pairings = np.zeros((count, flows, flows), dtype=complex)
    log_dets, errors = np.full(count, np.inf, dtype=complex), np.full(count, np.inf)
    # Past this many modes, the powers of a radius above 1/3 would overflow.
    most = np.minimum(300 / np.maximum(log_radii.max(axis=1) + np.log(3), 1e-9), MAX_PLUMBING_MODES)
    while len(active) and (size := 2 * necks * modes) <= MAX_PLUMBING_MODES:
        for rows in np.array_split(active, min(len(active), 1 + len(active) * size**2 // _ENTRIES)):
            solved = solve_modes(channel, log_q[rows], (modes,) * necks, log_radii[rows])
            logs = _log_determinants(solved.systems, log_dets[rows] if modes > _ROUGH else None)
            changes = np.abs(solved.pairings - pairings[rows]).max(axis=(1, 2)) / (2 * np.pi)
            errors[rows] = np.maximum(changes, np.abs(logs - log_dets[rows]))
            pairings[rows], log_dets[rows] = solved.pairings, logs
        modes += (modes + 1) // 2
        active = active[(errors[active] > _GOAL) & (modes < most[active])]
    rounding = np.finfo(float).eps * (4 + np.abs(log_q).sum(axis=1) / np.pi)
    return pairings, np.exp(-log_dets / 2), np.maximum(errors, rounding)


def _log_determinants(systems: ComplexArray, rough: ComplexArray | None) -> ComplexArray:
    """Return log det(1 − A) on the branch that is 0 at q = 0, which a rough value may show."""
    if rough is None:
        a = np.eye(systems.shape[-1]) - systems
        rough = -np.trace(a, axis1=1, axis2=2)
        # A large A still has its eigenvalues inside the unit circle.
        wide = np.linalg.norm(a, axis=(1, 2)) > 0.8
        rough[wide] = np.log(np.linalg.eigvals(systems[wide])).sum(axis=1)
    phases, sizes = np.linalg.slogdet(systems)
    return sizes + 1j * (rough.imag + np.angle(phases * np.exp(-1j * rough.imag)))
