"""Sums over the charges at points of the disk, accurate up to the seams.

Beside a seam the plain sum over nodes fails, because its kernel has a pole at a complex node
number j* close to the real axis. The sinc interpolant of the charges can be integrated against
that pole exactly, and the difference is added here.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import exp1

from strebel.arrays import ComplexArray, IntArray
from strebel.surfaces.disk import DiskPoints
from strebel.surfaces.spectral.nodes import Nodes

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
    nodes: Nodes, charges: ComplexArray, points: DiskPoints, *, even: bool = False
) -> ComplexArray:
    """Return Σ q_j [1/(z_j − z) ∓ 1/(z′_j − z)], with the lower sign if `even`."""
    return _clear_of_nodes(partial(_cauchy, signs=(1, 1 if even else -1)), nodes, charges, points)


def logarithmic_sums(nodes: Nodes, charges: ComplexArray, points: DiskPoints) -> ComplexArray:
    """Return Σ q_j [log(1 − z/z_j) − log(1 − z/z′_j)]."""
    return _clear_of_nodes(_logarithmic, nodes, charges, points)


def _clear_of_nodes(
    sums: Callable[..., ComplexArray], nodes: Nodes, charges: ComplexArray, points: DiskPoints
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
    nodes: Nodes,
    charges: ComplexArray,
    points: DiskPoints,
    poles: Iterable[_Poles],
    signs: tuple[int, int],
) -> ComplexArray:
    sums = np.empty((len(points.corner), charges.shape[1]), dtype=complex)
    for rows, gaps, _ in _gaps_to_nodes(nodes, points):
        sums[rows] = (1 / gaps[:, 0] + signs[1] / gaps[:, 1]) @ charges
    sums *= np.exp(-1j * nodes.disk.corner_angles[points.corner, None])
    for pole in poles:
        steps = nodes.index[pole.columns] - pole.number[:, None]
        kernel = np.exp(-1j * np.pi * pole.turn * steps) / (steps * pole.slope[:, None])
        sums[pole.points] -= signs[pole.side] * kernel @ charges[pole.columns]
    return sums


def _logarithmic(
    nodes: Nodes, charges: ComplexArray, points: DiskPoints, poles: Iterable[_Poles]
) -> ComplexArray:
    sums = np.empty((len(points.corner), charges.shape[1]), dtype=complex)
    for rows, gaps, places in _gaps_to_nodes(nodes, points):
        factors = gaps / places
        phases = np.angle(factors[:, 0]) - np.angle(factors[:, 1])
        sums[rows] = (np.log(np.abs(factors[:, 0] / factors[:, 1])) + 1j * phases) @ charges
    for pole in poles:
        steps = nodes.index[pole.columns] - pole.number[:, None]
        sums[pole.points] += (
            pole.turn * exp1(1j * np.pi * pole.turn * steps) @ charges[pole.columns]
        )
    return sums


def _gaps_to_nodes(
    nodes: Nodes, points: DiskPoints
) -> Iterator[tuple[slice, ComplexArray, ComplexArray]]:
    """Yield z_j − z and z_j, turned so that the point's corner is at 1: (points, 2, nodes)."""
    corners, which = np.unique(points.corner, return_inverse=True)
    from_corner = np.expm1(1j * nodes.separations[corners])
    height = max(1, _ENTRIES // len(nodes.edge))
    for start in range(0, len(which), height):
        rows = slice(start, start + height)
        places = from_corner[which[rows]]
        yield rows, places - points.offset[rows, None, None], places + 1


def _poles(nodes: Nodes, points: DiskPoints) -> Iterator[_Poles]:
    disk = nodes.disk
    outer = np.flatnonzero(np.abs(1 + points.offset) > 1e-8)
    corner, offset = points.corner[outer], points.offset[outer]
    # σ − σ_corner, where z = exp(iσ). NumPy's complex log1p loses the real part of a tiny offset.
    log_radius = np.log(np.abs(1 + offset))
    small = np.abs(offset) < 0.5
    log_radius[small] = np.log1p(2 * offset[small].real + np.abs(offset[small]) ** 2) / 2
    angle = (np.angle(1 + offset) - 1j * np.minimum(log_radius, 0))[:, None]
    # The angles from each segment's start to the point, and from the point to its end.
    spans = disk.segment_angles
    behind, ahead = angle - disk.arcs[corner], np.roll(disk.arcs[corner], -1, axis=1) - angle
    nearer_start = np.abs(behind) < np.abs(ahead)
    behind, ahead = (
        np.where(nearer_start, behind, spans - ahead),
        np.where(nearer_start, spans - behind, ahead),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        poles = np.log(behind / ahead)
    z = disk.coordinates(points)[outer]
    for edge, segments in enumerate(disk.graph.edge_segments):
        columns = slice(*nodes.edge_starts[edge : edge + 2])
        index, u_nodes = nodes.index[columns], nodes.u[columns]
        for side, segment in enumerate(segments):
            turn = 1 - 2 * side
            u = turn * poles[:, segment]
            guess = np.interp(u.real, u_nodes, index)
            local_step = nodes.stretch(np.full(len(u), edge), guess)[1]
            # At Im u = π the pole has left for the far side of a corner, or for the puncture.
            reach = np.minimum(_NEGLIGIBLE * local_step / (2 * np.pi), 0.9 * np.pi)
            near = (np.abs(u.imag) < reach) & (u_nodes[0] < u.real) & (u.real < u_nodes[-1])
            if near.any():
                pole, du = _invert_stretch(nodes, edge, u[near], guess[near])
                ds = du * behind[near, segment] * ahead[near, segment] / spans[segment]
                yield _Poles(outer[near], side, columns, pole, 1j * turn * z[near] * ds)


def _invert_stretch(
    nodes: Nodes, edge: int, u: ComplexArray, guess: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """Solve u(j*) = u by Newton's method; return j* and du/dj there."""
    edges = np.full(len(u), edge)
    for _ in range(6):
        value, slope = nodes.stretch(edges, guess)
        guess = guess - (value - u) / slope
    return guess, slope
