"""Sums over the charges at points of the disk, accurate up to the seams.

Beside a seam the plain sum over nodes fails, because its kernel has a pole at a complex node
number j* close to the real axis. The sinc interpolant of the charges can be integrated against
that pole exactly, and the difference is added here.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import exp1

from strebel.support.arrays import BoolArray, ComplexArray, IntArray
from strebel.surfaces.disks import DiskPoints
from strebel.surfaces.spectral.nodes import TaperedNodes

_ENTRIES = 500_000  # of a kernel, held at a time
_NEGLIGIBLE = 37.0  # exp(−37) is lost to rounding


class _Poles(NamedTuple):
    """The points that lie close to one segment."""

    points: IntArray
    side: int
    columns: slice  # the edge's nodes
    number: ComplexArray  # j*
    slope: ComplexArray  # dz/dj at j*

    @property
    def turn(self) -> int:
        """+1 if j grows counterclockwise on this side, and −1 if clockwise."""
        return 1 - 2 * self.side


def cauchy_sums(
    nodes: TaperedNodes, charges: ComplexArray, points: DiskPoints, *, even: bool = False
) -> ComplexArray:
    """Return Σ q_j [1/(z_j − z) ∓ 1/(z′_j − z)], with the lower sign if `even`."""
    return _clear_of_nodes(partial(_cauchy, signs=(1, 1 if even else -1)), nodes, charges, points)


def logarithmic_sums(
    nodes: TaperedNodes, charges: ComplexArray, points: DiskPoints, *, even: bool = False
) -> ComplexArray:
    """Return Σ q_j [log(1 − z/z_j) ∓ log(1 − z/z′_j)], with the lower sign if `even`."""
    return _clear_of_nodes(
        partial(_logarithmic, signs=(1, 1 if even else -1)), nodes, charges, points
    )


def _clear_of_nodes(
    sums: Callable[..., ComplexArray],
    nodes: TaperedNodes,
    charges: ComplexArray,
    points: DiskPoints,
) -> ComplexArray:
    """On top of a node the sum and its correction both diverge, so use the nodes in between."""
    poles = list(_poles(nodes, points))
    with np.errstate(divide="ignore", invalid="ignore"):
        result = sums(nodes, charges, points, poles)
    crowded = [p.points[np.abs(p.number - np.rint(p.number.real)) < 0.2] for p in poles]
    if len(again := np.unique(np.concatenate([np.zeros(0, np.int64), *crowded]))):
        between, points = replace(nodes, index=nodes.index + 0.5), points.select(again)
        blocks = np.split(charges, nodes.edge_starts[1:-1])
        moved = [np.sinc(0.5 + np.subtract.outer(*[np.arange(len(q))] * 2)) @ q for q in blocks]
        result[again] = sums(between, np.concatenate(moved), points, _poles(between, points))
    return result


def _cauchy(
    nodes: TaperedNodes,
    charges: ComplexArray,
    points: DiskPoints,
    poles: Iterable[_Poles],
    signs: tuple[int, int],
) -> ComplexArray:
    sums = np.empty((len(points.corner), charges.shape[1]), dtype=complex)
    for rows, gaps, _, seen in _gaps_to_nodes(nodes, points):
        kernel = np.divide(1, gaps, out=np.zeros_like(gaps), where=seen)
        sums[rows] = (kernel[:, 0] + signs[1] * kernel[:, 1]) @ charges
    sums *= np.exp(-1j * nodes.disks.corner_angles[points.corner, None])
    for pole in poles:
        steps = nodes.index[pole.columns] - pole.number[:, None]
        kernel = np.exp(-1j * np.pi * pole.turn * steps) / (steps * pole.slope[:, None])
        sums[pole.points] -= signs[pole.side] * kernel @ charges[pole.columns]
    return sums


def _logarithmic(
    nodes: TaperedNodes,
    charges: ComplexArray,
    points: DiskPoints,
    poles: Iterable[_Poles],
    signs: tuple[int, int],
) -> ComplexArray:
    sums = np.empty((len(points.corner), charges.shape[1]), dtype=complex)
    for rows, gaps, places, seen in _gaps_to_nodes(nodes, points):
        factors = np.where(seen, gaps / places, 1)
        phases = np.angle(factors[:, 0]) + signs[1] * np.angle(factors[:, 1])
        sizes = np.abs(factors[:, 0]) * np.abs(factors[:, 1]) ** signs[1]
        sums[rows] = (np.log(sizes) + 1j * phases) @ charges
    for pole in poles:
        steps = nodes.index[pole.columns] - pole.number[:, None]
        sums[pole.points] += (
            signs[pole.side] * exp1(1j * np.pi * pole.turn * steps) @ charges[pole.columns]
        )
    return sums


def _gaps_to_nodes(
    nodes: TaperedNodes, points: DiskPoints
) -> Iterator[tuple[slice, ComplexArray, ComplexArray, BoolArray]]:
    """Yield z_j − z and z_j, turned so that the point's corner is at 1, and whether the side is on
    the point's disk: (points, 2, nodes)."""
    corners, which = np.unique(points.corner, return_inverse=True)
    from_corner = np.expm1(1j * nodes.separations[corners])
    height = max(1, _ENTRIES // len(nodes.edge))
    for start in range(0, len(which), height):
        rows = slice(start, start + height)
        places = from_corner[which[rows]]
        seen = nodes.disks.same_face[points.corner[rows]][:, nodes.corners]
        yield rows, places - points.offset[rows, None, None], places + 1, seen


def _poles(nodes: TaperedNodes, points: DiskPoints) -> Iterator[_Poles]:
    disks = nodes.disks
    outer = np.flatnonzero(np.abs(1 + points.offset) > 1e-8)
    corner, offset = points.corner[outer], points.offset[outer]
    # σ − σ_corner, where z = exp(iσ). NumPy's complex log1p loses the real part of a tiny offset.
    log_radius = np.log(np.abs(1 + offset))
    small = np.abs(offset) < 0.5
    log_radius[small] = np.log1p(2 * offset[small].real + np.abs(offset[small]) ** 2) / 2
    angle = (np.angle(1 + offset) - 1j * np.minimum(log_radius, 0))[:, None]
    # The angles from each segment's start to the point, and from the point to its end.
    spans = disks.segment_angles
    arcs = disks.arcs[corner]
    behind, ahead = angle - arcs, arcs[:, disks.graph.following] - angle
    nearer_start = np.abs(behind) < np.abs(ahead)
    # A segment that fills most of its circle is also seen the other way round.
    wrapped = np.abs(behind + ahead - spans) > np.pi
    nearer_start = np.where(wrapped & (spans > np.pi), _faces_start(behind, ahead), nearer_start)
    behind, ahead = (
        np.where(nearer_start, behind, spans - ahead),
        np.where(nearer_start, spans - behind, ahead),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        poles = np.log(behind / ahead)
    # From here on the axes are (point, edge, side).
    segments, turns = np.array(disks.graph.edge_segments), np.array([1, -1])
    u = np.where(turns > 0, poles[:, segments], -poles[:, segments])
    columns = [slice(*ends) for ends in pairwise(nodes.edge_starts)]
    guesses = np.stack(
        [np.interp(u[:, e].real, nodes.u[c], nodes.index[c]) for e, c in enumerate(columns)], axis=1
    )
    edges = np.indices(u.shape)[1]
    local_step = nodes.stretch(edges.ravel(), guesses.ravel())[1].reshape(u.shape)
    # At Im u = π the pole has left for the far side of a corner, or for the puncture.
    near = np.abs(u.imag) < np.minimum(_NEGLIGIBLE * local_step / (2 * np.pi), 0.9 * np.pi)
    near &= disks.same_face[corner][:, segments]
    near &= nodes.u[nodes.edge_starts[:-1], None] < u.real
    near &= u.real < nodes.u[nodes.edge_starts[1:] - 1, None]
    point, edge, side = np.nonzero(near)
    segment = segments[edge, side]
    number, du = _invert_stretch(nodes, edge, u[near], guesses[near])
    ds = du * behind[point, segment] * ahead[point, segment] / spans[segment]
    slope = 1j * turns[side] * disks.coordinates(points)[outer[point]] * ds
    for first in np.unique(segment, return_index=True)[1]:
        on_segment = segment == segment[first]
        yield _Poles(
            outer[point[on_segment]],
            int(side[first]),
            columns[edge[first]],
            number[on_segment],
            slope[on_segment],
        )


def _faces_start(behind: ComplexArray, ahead: ComplexArray) -> BoolArray:
    return np.abs(np.angle(behind)) < np.abs(np.angle(ahead))


def _invert_stretch(
    nodes: TaperedNodes, edges: IntArray, u: ComplexArray, guess: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """Solve u(j*) = u by Newton's method; return j* and du/dj there."""
    for _ in range(6):
        value, slope = nodes.stretch(edges, guess)
        guess = guess - (value - u) / slope
    return guess, slope
