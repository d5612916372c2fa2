"""A search for the curves of least φ. It finds local minima, and proves nothing."""

from dataclasses import replace

import numpy as np

from strebel.arakelov.phi import kawazumi_zhang, phi_on
from strebel.checks.rows import listed, surface_columns
from strebel.graphs.random_graphs import random_graph
from strebel.special.modular_forms import even_theta_constants
from strebel.special.siegel import siegel_reduce
from strebel.special.winding import winding_sum
from strebel.support.arrays import RealArray
from strebel.support.tables import Row
from strebel.surfaces.disks import Disks, glue
from strebel.surfaces.inverse.walls import natural_scales, stepped
from strebel.surfaces.spectral.charged_surface import solve_spectral
from strebel.surfaces.spectral.nodes import Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods
from strebel.surfaces.spectral.variation import log_length_derivatives

_TOLERANCE = 1e-8
_STEPS = 80


def smallest_phi(genera: list[int], starts: int, seed: int) -> list[Row]:
    """Return each distinct end point, from the lowest up, and how many starts led to it."""
    generator, rows = np.random.default_rng(seed), []
    for genus in genera:
        graphs = (random_graph(genus, seed + start) for start in range(starts))
        ends = [
            solve_spectral(
                _descend(glue(graph, generator.uniform(0.3, 1, graph.edge_count))), 1e-12
            )
            for graph in graphs
        ]
        values = np.array([kawazumi_zhang(end) for end in ends])
        for i in np.argsort(values):
            same = np.abs(values - values[i]) < 1e-5
            if values[i] == values[same].min():
                omega = siegel_reduce(ends[i].period_matrix)[0]
                thetas = np.abs(even_theta_constants(omega))
                row = {"genus": genus, "phi": values[i], "starts": int(same.sum())}
                row |= {
                    "winding_sum": winding_sum(omega),
                    "vanishing_thetas": int((thetas < 0.02).sum()),
                }
                rows.append(
                    row | surface_columns(ends[i]) | {"period_matrix": listed(omega.ravel())}
                )
    return rows


def _descend(disks: Disks) -> Disks:
    """Follow the gradient in Siegel's metric, which does not see where the puncture is."""
    rate, value = 1.0, phi_on(place_nodes(disks, Resolution.for_periods(_TOLERANCE)))
    for _ in range(_STEPS):
        scales, direction = natural_scales(disks), _direction(disks, value)
        while rate > 1e-3:
            ahead = stepped(
                disks, scales * rate * direction / max(1, rate * np.abs(direction).max() / 0.4)
            )
            if (new := phi_on(place_nodes(ahead, Resolution.for_periods(_TOLERANCE)))) < value:
                break
            rate /= 2
        if not new < value - 1e-9:
            break
        disks, value, rate = ahead, new, 1.3 * rate
    return disks


def _direction(disks: Disks, value: float) -> RealArray:
    nodes, scales = place_nodes(disks, Resolution.for_periods(_TOLERANCE)), natural_scales(disks)
    moved = (replace(disks, lengths=disks.lengths + 1e-6 * step) for step in np.diag(scales))
    gradient = np.array([phi_on(replace(nodes, disks=shifted)) - value for shifted in moved]) / 1e-6
    periods = solve_periods(nodes)
    frame = np.linalg.inv(np.linalg.cholesky(periods.omega.imag))
    slopes = frame @ log_length_derivatives(nodes, periods.charges) @ frame.T
    rows = slopes.reshape(len(scales), -1).view(float) * (scales / disks.lengths)[:, None]
    # The scale and the puncture's place change no curve, so the gradient along them is noise.
    sizes, axes = (part[..., 3:] for part in np.linalg.eigh(rows @ rows.T))
    return -axes @ (gradient @ axes / (sizes + 1e-6))
