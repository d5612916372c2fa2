"""The disk frame: a unit disk whose boundary segments are glued in pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.arrays import ComplexArray, IntArray, RealArray
from strebel.graphs.homology import chord_intersections, contract, symplectic_basis
from strebel.graphs.ribbon import RibbonGraph
from strebel.limits import MAX_EDGES, MAX_GENUS, MAX_VALENCE, MIN_EDGE_RATIO


class DiskPoints(NamedTuple):
    """Points z = z_corner·(1 + offset). Unlike z itself, this resolves edges of any size."""

    corner: IntArray
    offset: ComplexArray

    def select(self, index: IntArray | slice) -> "DiskPoints":
        return DiskPoints(self.corner[index], self.offset[index])


PUNCTURE = DiskPoints(np.array([0]), np.array([-1 + 0j]))


def join(parts: Sequence[DiskPoints]) -> DiskPoints:
    return DiskPoints(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def radial_points(corners: IntArray, depths: RealArray) -> DiskPoints:
    """Return points on the radii to corners, at flat distances −log|z| = depths."""
    return DiskPoints(corners, np.expm1(-depths).astype(complex))


@dataclass(frozen=True, eq=False)
class Disks:
    """A one-face graph with positive lengths, and a symplectic basis of cycles on it."""

    graph: RibbonGraph
    lengths: RealArray
    cycles: IntArray

    @cached_property
    def scaled_lengths(self) -> RealArray:
        """The lengths, scaled so that the circle is 2π long."""
        relative = self.lengths / self.lengths.max()
        return np.pi * relative / relative.sum()

    @cached_property
    def segment_angles(self) -> RealArray:
        return self.scaled_lengths[list(self.graph.segment_edges)]

    @cached_property
    def corner_angles(self) -> RealArray:
        return np.append(0, np.cumsum(self.segment_angles[:-1]))

    @cached_property
    def arcs(self) -> RealArray:
        """The signed shorter arc from corner a (rows) to corner b (columns).

        Each is a sum of positive lengths, never a difference of angles, so a tiny arc is exact.
        """
        corners = np.arange(len(self.segment_angles))
        ahead = (corners[:, None] + corners + 1) % len(corners)
        forward = np.empty(ahead.shape)
        forward[corners[:, None], ahead] = np.cumsum(self.segment_angles[ahead - 1], axis=1)
        np.fill_diagonal(forward, 0)
        return np.where(forward <= forward.T, forward, -forward.T)

    @cached_property
    def vertex_scales(self) -> RealArray:
        """The angle of the shortest edge at each vertex."""
        scales = np.full(len(self.graph.vertices), np.inf)
        np.minimum.at(scales, list(self.graph.corner_vertices), self.segment_angles)
        return scales

    @cached_property
    def valences(self) -> IntArray:
        return np.array([len(vertex) for vertex in self.graph.vertices])

    @cached_property
    def corner_exponents(self) -> RealArray:
        """1 − 2/v at each corner: one-forms diverge there as the distance to minus this power."""
        return 1 - 2 / self.valences[list(self.graph.corner_vertices)]

    @cached_property
    def cycle_edges(self) -> IntArray:
        """The cycles α, β (rows) as signed sums of edges (columns)."""
        return self.cycles @ chord_intersections(self.graph)

    @property
    def moves(self) -> RealArray:
        """Directions in the cell: each row gives to one edge and takes from the longest."""
        longest = self.lengths.argmax()
        identity = np.eye(len(self.lengths))
        return np.delete(identity - identity[longest], longest, axis=0)

    def points_near_vertices(self, fraction: float) -> tuple[DiskPoints, RealArray]:
        """Return a point above each corner, and its depth: a fraction of the vertex's scale."""
        depths = fraction * self.vertex_scales[list(self.graph.corner_vertices)]
        return radial_points(np.arange(len(depths)), depths), depths

    def locate(self, z: ArrayLike) -> DiskPoints:
        """Refer each z of the closed disk to its nearest corner."""
        flat = np.asarray(z, dtype=complex).ravel()
        if not (inside := np.abs(flat) <= 1 + 1e-14).all():
            raise ValueError(f"z must lie in the closed unit disk, but z = {flat[~inside][0]}")
        rotated = flat[:, None] * np.exp(-1j * self.corner_angles)
        corner = rotated.real.argmax(axis=1)
        return DiskPoints(corner, rotated[np.arange(len(flat)), corner] - 1)

    def coordinates(self, points: DiskPoints) -> ComplexArray:
        return np.exp(1j * self.corner_angles[points.corner]) * (1 + points.offset)


def glue(graph: RibbonGraph, lengths: ArrayLike) -> Disks:
    """Check a metric graph, and contract its edges of length zero."""
    if not isinstance(graph, RibbonGraph):
        raise ValueError("the graph must be a RibbonGraph; use RibbonGraph.from_word(word)")
    if len(graph.faces) != 1:
        raise ValueError(f"only one-face graphs can be solved; this one has {len(graph.faces)}")
    if graph.genus == 0:
        raise ValueError("this word glues a sphere (genus 0); the genus must be at least 1")
    if graph.genus > MAX_GENUS:
        raise ValueError(f"genus {graph.genus} is past the limit of {MAX_GENUS}")
    if graph.edge_count > MAX_EDGES:
        raise ValueError(f"{graph.edge_count} edges are past the limit of {MAX_EDGES}")
    values = _checked_lengths(graph, lengths)
    cycles = symplectic_basis(graph)
    if not values.all():
        graph, cycles = contract(graph, np.flatnonzero(values == 0).tolist())
        values = values[values > 0]
    if (ratio := values.min() / values.max()) < MIN_EDGE_RATIO:
        raise ValueError(f"the edge ratio {ratio:.1e} is past the limit of {MIN_EDGE_RATIO:.0e}")
    for vertex in graph.vertices:
        if not 3 <= len(vertex) <= MAX_VALENCE:
            raise ValueError(
                f"a vertex of edge {graph.word[vertex[0]]} has valence {len(vertex)}, "
                f"outside the limits of 3 and {MAX_VALENCE}"
            )
    return Disks(graph, values, cycles)


def _checked_lengths(graph: RibbonGraph, lengths: ArrayLike) -> RealArray:
    try:
        if np.iscomplexobj(lengths):
            raise TypeError
        values = np.array(lengths, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"the lengths must be a list of real numbers, not {lengths!r}") from None
    if values.shape != (graph.edge_count,):
        given = values.size if values.ndim < 2 else f"an array of shape {values.shape}"
        raise ValueError(
            f"the graph has {graph.edge_count} edges and needs as many lengths, but got {given}"
        )
    if not (valid := np.isfinite(values) & (values >= 0)).all():
        edge = int(np.argmin(valid))
        fault = "NaN" if np.isnan(values[edge]) else "negative" if values[edge] < 0 else "infinite"
        raise ValueError(f"the length of edge {graph.labels[edge]} is {fault}")
    return values
