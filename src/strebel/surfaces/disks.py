"""The disk frame: a unit disk for each face, with boundary segments that are glued in pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.homology import chord_intersections, contract, face_boundaries, symplectic_basis
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import (
    BoolArray,
    ComplexArray,
    IntArray,
    RealArray,
    as_vectors,
    complex_array,
    real_array,
)
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_EDGES, MAX_FACES, MAX_GENUS, MAX_VALENCE, MIN_EDGE_RATIO

_MOST_WINDING = 8


class DiskPoints(NamedTuple):
    """Points z = z_corner·(1 + offset) in the corner's disk. This resolves edges of any size."""

    corner: IntArray
    offset: ComplexArray
    given: ComplexArray | None = None  # z as the user wrote it, whose differences are exact

    def select(self, index: IntArray | slice) -> "DiskPoints":
        return DiskPoints(self.corner[index], self.offset[index])


PUNCTURE = DiskPoints(np.array([0]), np.array([-1 + 0j]))


def join(parts: Sequence[DiskPoints]) -> DiskPoints:
    corners, offsets, _ = zip(*parts, strict=True)
    given = [part.offset * np.nan if part.given is None else part.given for part in parts]
    return DiskPoints(np.concatenate(corners), np.concatenate(offsets), np.concatenate(given))


def radial_points(corners: IntArray, depths: RealArray) -> DiskPoints:
    """Return points on the radii to corners, at flat distances −log|z| = depths."""
    return DiskPoints(corners, np.expm1(-depths).astype(complex))


@dataclass(frozen=True, eq=False)
class Disks:
    """A graph with positive lengths, and a symplectic basis of cycles on it."""

    graph: RibbonGraph
    lengths: RealArray
    cycles: IntArray

    @cached_property
    def scaled_lengths(self) -> RealArray:
        """The lengths, scaled to sum to π. With one face they are angles."""
        relative = self.lengths / self.lengths.max()
        return np.pi * relative / relative.sum()

    @cached_property
    def corner_faces(self) -> IntArray:
        return np.array(self.graph.segment_faces)

    @cached_property
    def face_corners(self) -> list[slice]:
        return [
            slice(*ends) for ends in pairwise(accumulate(map(len, self.graph.faces), initial=0))
        ]

    @cached_property
    def same_face(self) -> BoolArray:
        """Whether two corners lie on one disk."""
        return self.corner_faces[:, None] == self.corner_faces

    @cached_property
    def scaled_perimeters(self) -> RealArray:
        spans = self.scaled_lengths[list(self.graph.segment_edges)]
        return np.bincount(self.corner_faces, spans).astype(float)

    @cached_property
    def angle_units(self) -> RealArray:
        """The angle of a unit of scaled length, on the disk of each corner."""
        return 2 * np.pi / self.scaled_perimeters[self.corner_faces]

    @cached_property
    def segment_angles(self) -> RealArray:
        return self.scaled_lengths[list(self.graph.segment_edges)] * self.angle_units

    @cached_property
    def corner_angles(self) -> RealArray:
        spans = self.segment_angles
        return np.concatenate([np.append(0, np.cumsum(spans[f])[:-1]) for f in self.face_corners])

    @cached_property
    def arcs(self) -> RealArray:
        """The signed shorter arc from corner a (rows) to corner b (columns); 0 between two disks.

        Each is a sum of positive lengths, never a difference of angles, so a tiny arc is exact.
        """
        forward = np.zeros((len(self.segment_angles),) * 2)
        for face in self.face_corners:
            spans = self.segment_angles[face]
            corners = np.arange(len(spans))
            ahead = (corners[:, None] + corners + 1) % len(corners)
            forward[face, face][corners[:, None], ahead] = np.cumsum(spans[ahead - 1], axis=1)
        np.fill_diagonal(forward, 0)
        return np.where(forward <= forward.T, forward, -forward.T)

    @cached_property
    def vertex_scales(self) -> RealArray:
        """The scaled length of the shortest edge at each vertex."""
        scales = np.full(len(self.graph.vertices), np.inf)
        lengths = self.scaled_lengths[list(self.graph.segment_edges)]
        np.minimum.at(scales, list(self.graph.corner_vertices), lengths)
        return scales

    @cached_property
    def corner_scales(self) -> RealArray:
        """The same as an angle, at each corner."""
        return self.vertex_scales[list(self.graph.corner_vertices)] * self.angle_units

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

    @cached_property
    def constraints(self) -> RealArray:
        """The cycles, then the boundaries of all faces but the first: shape (edges, 2g + n − 1)."""
        cycles = self.tame_cycle_edges
        if len(self.graph.faces) == 1:
            return cycles.T.astype(float)
        return np.vstack([cycles, face_boundaries(self.graph)[1:]]).T.astype(float)

    @cached_property
    def tame_cycle_edges(self) -> IntArray:
        """The cycles in which to solve. Ones that wind many times would cost all the digits."""
        if np.abs(self.cycles).max(initial=0) <= _MOST_WINDING:
            return self.cycle_edges
        return symplectic_basis(self.graph) @ chord_intersections(self.graph)

    @property
    def moves(self) -> RealArray:
        """Directions in the cell: each row gives to one edge and takes from the longest."""
        longest = self.lengths.argmax()
        identity = np.eye(len(self.lengths))
        return np.delete(identity - identity[longest], longest, axis=0)

    def points_near_vertices(self, fraction: float) -> tuple[DiskPoints, RealArray]:
        """Return a point above each corner, and its depth: a fraction of the vertex's scale."""
        depths = fraction * self.corner_scales
        return radial_points(np.arange(len(depths)), depths), depths

    def locate(self, z: ArrayLike, face: int = 0) -> DiskPoints:
        """Refer each z of a closed disk to its nearest corner."""
        corners = self.face_corners[require_integer("face", face, 0, len(self.face_corners) - 1)]
        flat = complex_array("z", z).ravel()
        if not (inside := np.abs(flat) <= 1 + 1e-14).all():
            raise ValueError(f"z must lie in the closed unit disk, but z = {flat[~inside][0]}")
        rotated = flat[:, None] * np.exp(-1j * self.corner_angles[corners])
        corner = rotated.real.argmax(axis=1)
        offset = rotated[np.arange(len(flat)), corner] - 1
        return DiskPoints(*self._from_nearest(corners.start + corner, offset), flat)

    def _from_nearest(self, guess: IntArray, offset: ComplexArray) -> tuple[IntArray, ComplexArray]:
        """Rounding cannot tell the ends of a tiny edge apart, so step across any that is passed."""
        angle, corner = np.angle(1 + offset), guess.copy()
        following = np.array(self.graph.following)
        preceding, forward = np.argsort(following), angle >= 0
        left = np.abs(angle)
        while True:
            spans = self.segment_angles[np.where(forward, corner, preceding[corner])]
            if not (passed := left > spans / 2).any():
                break
            corner[passed] = np.where(forward, following[corner], preceding[corner])[passed]
            left -= spans * passed
        return corner, offset + (1 + offset) * np.expm1(-1j * self.arcs[guess, corner])

    def coordinates(self, points: DiskPoints) -> ComplexArray:
        return np.exp(1j * self.corner_angles[points.corner]) * (1 + points.offset)

    def close_differences(self, points: DiskPoints, i: IntArray, j: IntArray) -> ComplexArray:
        """Return z_i − z_j where the prime form equals it to ten digits, and NaN elsewhere."""
        z = self.coordinates(points) if points.given is None else points.given
        close = np.abs(z[i] - z[j]) < 1e-5 * np.abs(points.offset[i])
        return np.where(
            close & self.same_face[points.corner[i], points.corner[j]], z[i] - z[j], np.nan
        )


def glue(graph: RibbonGraph, lengths: ArrayLike) -> Disks:
    """Check a metric graph, and contract its edges of length zero."""
    if not isinstance(graph, RibbonGraph):
        raise ValueError("the graph must be a RibbonGraph; use RibbonGraph.from_word(word)")
    if graph.genus == 0 and len(graph.faces) < 3:
        raise ValueError(
            "the graph is not stable: a sphere (genus 0) needs 3 faces, "
            f"and it has {len(graph.faces)}"
        )
    if len(graph.faces) > MAX_FACES:
        raise ValueError(f"{len(graph.faces)} faces are past the limit of {MAX_FACES}")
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
                f"a vertex of edge {graph.labels[graph.segment_edges[vertex[0]]]} has valence "
                f"{len(vertex)}, outside the limits of 3 and {MAX_VALENCE}"
            )
    return Disks(graph, values, cycles)


def _checked_lengths(graph: RibbonGraph, lengths: ArrayLike) -> RealArray:
    values = as_vectors(real_array("the lengths", lengths), lengths)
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
