"""Siegel's measure as the matter of a string, which tests the tile with no Liouville theory."""

from math import pi

import numpy as np

from strebel.support.arrays import RealArray
from strebel.surfaces.plumbing.modes import ghost_determinants, solve_modes
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface

_MODES = 5


def siegel_matter(batch: PlumbedSurface) -> RealArray:
    """Return |det ∂Ω/∂log q|²/(det Y)^(g+1) over the ghosts, for the measure ∏ dℓ dθ/2π."""
    channel, genus = batch.graph, batch.genus
    held = np.maximum(batch.log_q.real, -100) + 1j * batch.log_q.imag
    slopes = solve_modes(channel, held, (_MODES,) * len(channel.necks)).slopes
    jacobians = np.linalg.det(slopes[..., *np.triu_indices(genus)] / np.sqrt(2 * pi))
    sizes = np.abs(jacobians / ghost_determinants(channel, held, _MODES)) ** 2
    return sizes / np.linalg.det(batch.period_matrix.imag) ** (genus + 1)
