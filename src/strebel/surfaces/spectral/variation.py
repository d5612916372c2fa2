"""How Ω changes with the lengths: δΩ = (i/2) qᵀ δG q, the nodes riding on their edges."""

import numpy as np

from strebel.arrays import ComplexArray, RealArray
from strebel.surfaces.disks import Disks
from strebel.surfaces.spectral.nodes import Nodes


def log_length_derivatives(nodes: Nodes, charges: ComplexArray) -> ComplexArray:
    """Return ∂Ω/∂(log ℓ_a), of shape (edges, g, g).

    Each separation is an arc between corners plus two offsets, and each part is varied on its
    own. Varying positions instead would subtract forces of size 1/ℓ.
    """
    disks, genus = nodes.disks, charges.shape[1]
    corner_count = len(disks.segment_angles)
    order = np.argsort(nodes.corners.ravel(), kind="stable")
    starts = np.searchsorted(nodes.corners.ravel()[order], np.arange(corner_count + 1))
    signed = np.concatenate([charges, -charges])[order]
    offsets, edges = nodes.offsets.ravel()[order], np.tile(nodes.edge, 2)[order]
    tangents = np.tan(nodes.separations.reshape(corner_count, -1)[:, order] / 2)
    own_tangents = np.tan(offsets / 2)[:, None]

    # field[a, k] = Σ q_j cot((σ_k − σ_j)/2) over the charges j of corner a.
    field = np.empty((corner_count, len(order), genus), dtype=complex)
    for corner in range(corner_count):
        own = slice(starts[corner], starts[corner + 1])
        gaps = tangents[corner] - own_tangents[own]
        np.fill_diagonal(gaps[:, own], np.inf)
        cotangents = (1 + own_tangents[own] * tangents[corner]) / gaps
        np.matmul(cotangents.T, signed[own].view(float), out=field[corner].view(float))

    # forces[b, a] = Σ q_k ⊗ field[a, k] over the charges k of corner b.
    forces = np.array(
        [
            signed[starts[b] : starts[b + 1]].T @ field[:, starts[b] : starts[b + 1]]
            for b in range(corner_count)
        ]
    )
    crossings = _edge_crossings(disks).reshape(-1, corner_count**2)
    by_arcs = disks.scaled_lengths[:, None] * (crossings @ forces.reshape(corner_count**2, -1)) / 2
    # The self-energy log w_j of each side contributes q_j q_j.
    pulls = offsets[:, None] * field.sum(axis=0) + signed
    by_nodes = (signed[:, :, None] * pulls[:, None, :]).reshape(len(order), -1)
    on_edge = edges == np.arange(len(disks.scaled_lengths))[:, None]
    energy = (by_arcs + on_edge @ by_nodes).reshape(-1, genus, genus) / -np.pi
    # The circle stays 2π long, so the other edges shrink in proportion.
    energy -= disks.scaled_lengths[:, None, None] / np.pi * energy.sum(axis=0)
    return 0.25j * (energy + energy.mT)


def _edge_crossings(disks: Disks) -> RealArray:
    """Count with sign the segments of edge e on the shorter arc from corner a to b: (e, b, a)."""
    corners = np.arange(len(disks.segment_angles))
    before = (np.array(disks.graph.edge_segments)[:, :, None] < corners).sum(axis=1)
    arcs, ahead = disks.arcs.T, corners[:, None] - corners
    wraps = np.where(np.sign(arcs) == np.sign(ahead), 0.0, np.sign(arcs))
    return before[:, :, None] - before[:, None, :] + 2 * wraps
