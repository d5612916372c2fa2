"""Quadratic differentials with at most a simple pole at the puncture, from even densities."""

from dataclasses import dataclass

import numpy as np

from strebel.support.arrays import ComplexArray
from strebel.surfaces.disks import DiskPoints
from strebel.surfaces.spectral.energy import energy_factor, minimise
from strebel.surfaces.spectral.nodes import TaperedNodes
from strebel.surfaces.spectral.potentials import cauchy_sums


@dataclass(frozen=True, eq=False)
class QuadraticDifferentials:
    """A basis Φ_i(z) dz² of the 3g − 2 differentials, on a trivalent graph."""

    nodes: TaperedNodes
    charges: ComplexArray
    seam_integrals: ComplexArray  # ∫ z Φ_i dz along the first segment of each edge: (edges, 3g−2)
    defect: float  # how far the real solutions are from spanning only 3g − 2 complex dimensions

    def at(self, points: DiskPoints) -> ComplexArray:
        z = self.nodes.disks.coordinates(points)
        return -cauchy_sums(self.nodes, self.charges, points, even=True) / (np.pi * z[:, None])


def quadratic_differentials(nodes: TaperedNodes) -> QuadraticDifferentials:
    """Minimise the energy of charges (+q, +q) at given totals on the edges.

    The charges are the real part of the density φ = −z²Φ on the circle, and −dV/dσ is its
    imaginary part, V being their potential.
    """
    graph = nodes.disks.graph
    identity = np.eye(graph.edge_count)
    unit_charges, potentials = minimise(energy_factor(nodes, even=True), identity[nodes.edge])
    totals = identity - 1 / graph.edge_count
    # V(σ) + V(σ′) is known on each edge, which fixes V at the three corners of a vertex.
    on_segments = (potentials @ totals)[list(graph.segment_edges)]
    at_corners = np.empty_like(on_segments)
    for vertex in graph.vertices:
        corners = np.array(vertex)
        opposite = np.roll(corners, 1)
        at_corners[corners] = on_segments[corners].sum(axis=0) / 2 - on_segments[opposite]
    first = np.array(graph.edge_segments)[:, 0]
    totals_of_phi = totals - 1j * (at_corners[first + 1] - at_corners[first])
    _, sizes, directions = np.linalg.svd(totals_of_phi)
    dimension = 3 * graph.genus - 2
    basis = directions[:dimension].conj().T
    return QuadraticDifferentials(
        nodes,
        unit_charges @ (totals @ basis),
        -1j * totals_of_phi @ basis,
        float(sizes[dimension] / sizes[dimension - 1]),
    )
