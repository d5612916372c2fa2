"""How Ω changes with the lengths: δΩ = (i/2) qᵀ δG q, the nodes riding on their edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.spectral.nodes import Nodes


def log_length_derivatives(nodes: Nodes, charges: ComplexArray) -> ComplexArray:
    """Return ∂Ω/∂(log ℓ_a), of shape (edges, g, g)."""
    disks, genus = nodes.disks, charges.shape[1]
    if not genus:
        return np.zeros((disks.graph.edge_count, 0, 0), dtype=complex)
    by_segment = np.concatenate([_stretch_segments(nodes, charges, f) for f in disks.face_corners])
    faces, segments = disks.corner_faces[None], np.reshape(disks.graph.edge_segments, (1, -1))
    energy = by_edges(by_segment[None], disks.segment_angles[None], faces, segments)[0]
    return 0.25j * (energy + energy.mT)


def by_edges(
    by_segment: NDArray, angles: RealArray, faces: IntArray, edge_segments: IntArray
) -> NDArray:
    """Turn derivatives in each segment's log angle into those in each edge's log length.

    The first axis counts surfaces. Each circle stays 2π long, so the other segments on it shrink.
    """
    count, segments, *shape = by_segment.shape
    rows, flat = np.arange(count)[:, None], by_segment.reshape(count, segments, -1)
    on_face = 1.0 * (faces[:, None] == np.arange(faces.max() + 1)[:, None])
    flat = flat - angles[..., None] / (2 * np.pi) * (on_face @ flat)[rows, faces]
    return flat[rows, edge_segments].reshape(count, -1, 2, *shape).sum(axis=2)


def cotangent_of_difference(sine: Any, cosine: Any, other_sine: Any, other_cosine: Any) -> Any:
    return (cosine * other_cosine + sine * other_sine) / (sine * other_cosine - cosine * other_sine)


def _stretch_segments(nodes: Nodes, charges: ComplexArray, face: slice) -> ComplexArray:
    """Return the derivative of one disk's energy in the logarithm of each segment's angle.

    Each separation is an arc between corners plus two offsets, and each part is varied on its
    own. Varying positions instead would subtract forces of size 1/ℓ.
    """
    genus, count = charges.shape[1], face.stop - face.start
    order = np.argsort(nodes.corners.ravel(), kind="stable")
    starts = np.searchsorted(nodes.corners.ravel()[order], np.arange(face.start, face.stop + 1))
    order, starts = order[starts[0] : starts[-1]], starts - starts[0]
    signed = np.concatenate([charges, -charges])[order]
    offsets, segments = nodes.offsets.ravel()[order], nodes.segments.ravel()[order]
    tangents = np.tan(nodes.separations[face].reshape(count, -1)[:, order] / 2)
    own_tangents = np.tan(offsets / 2)[:, None]

    # field[a, k] = Σ q_j cot((σ_k − σ_j)/2) over the charges j of corner a.
    field = np.empty((count, len(order), genus), dtype=complex)
    for corner in range(count):
        at_corner = slice(starts[corner], starts[corner + 1])
        with np.errstate(divide="ignore"):
            cotangents = cotangent_of_difference(tangents[corner], 1, own_tangents[at_corner], 1)
        np.fill_diagonal(cotangents[:, at_corner], 0)
        np.matmul(cotangents.T, signed[at_corner].view(float), out=field[corner].view(float))

    # forces[b, a] = Σ q_k ⊗ field[a, k] over the charges k of corner b.
    forces = np.array(
        [
            signed[starts[b] : starts[b + 1]].T @ field[:, starts[b] : starts[b + 1]]
            for b in range(count)
        ]
    )
    crossings = _crossings(nodes.disks.arcs[face, face]).reshape(count, -1)
    by_arcs = (
        nodes.disks.segment_angles[face, None] * (crossings @ forces.reshape(count**2, -1)) / 2
    )
    # The self-energy log w_j of each side contributes q_j q_j.
    pulls = offsets[:, None] * field.sum(axis=0) + signed
    by_nodes = (signed[:, :, None] * pulls[:, None, :]).reshape(len(order), -1)
    on_segment = segments == np.arange(face.start, face.stop)[:, None]
    return (by_arcs + on_segment @ by_nodes).reshape(-1, genus, genus) / -np.pi


def _crossings(arcs: RealArray) -> RealArray:
    """Say with sign whether segment s is on the shorter arc from corner a to b: (s, b, a)."""
    corners = np.arange(len(arcs))
    before = 1.0 * (corners[:, None] < corners)
    wraps = np.where(np.sign(arcs.T) == np.sign(corners[:, None] - corners), 0.0, np.sign(arcs.T))
    return before[:, :, None] - before[:, None, :] + wraps
