"""Liouville theory in two channels of one surface, which share no term."""

import numpy as np

from strebel.checks.rows import listed, sides
from strebel.graphs.channels import Channel
from strebel.support.tables import Row
from strebel.surfaces.plumbing.flat_frame import flat_surface, flat_torus, flipped
from strebel.surfaces.plumbing.plumb import plumb
from strebel.theories.liouville import liouville_correlator

# These are far from symmetric between their two channels, so a wrong c cannot cancel.
_TAU, _PLACES = 0.15 + 1.6j, (0, 0.2 + 0.1j, 1, np.inf)
_S_AND_T = Channel([(0, 3)], [1, 2, 4, 5]), Channel([(0, 3)], [4, 2, 1, 5])
# The first neck is about as wide as it becomes when it is flipped.
_FLIPPED = (
    (Channel([(0, 3), (4, 6)], [1, 2, 5, 7, 8]), [0.17 - 0.02j, 0.01 + 0.02j]),
    (Channel([(0, 3), (1, 4)], [2, 5]), [0.17 + 0.01j, 0.001 + 0.002j]),
)


def correlator_crossing(charges: list[float], tolerance: float, seed: int) -> list[Row]:
    generator, rows = np.random.default_rng(seed), []
    pairs = [(plumbed := plumb(channel, q), flipped(plumbed, 0)) for channel, q in _FLIPPED]
    s, t = (flat_surface(_PLACES, channel=channel) for channel in _S_AND_T)
    pairs.insert(0, (s, t))
    origin = np.zeros(1, dtype=complex)
    pairs.insert(2, (flat_torus(origin, _TAU, 1), flat_torus(origin, -1 / _TAU, 1 / _TAU)))
    for first, second in pairs:
        momenta = generator.uniform(0.1, 0.8, len(first.graph.legs))
        for c in charges:
            one, other = (
                liouville_correlator(plumbed, momenta, c, tolerance=tolerance)
                for plumbed in (first, second)
            )
            row: Row = {"method": "spectral", "surface": f"({first.genus}, {len(momenta)})", "c": c}
            row |= {"momenta": listed(momenta), "q": listed(first.q), "other_q": listed(second.q)}
            row |= sides(one.value, other.value)
            rows.append(row | {"quoted_error": (one.error + other.error) / abs(other.value)})
    return rows
