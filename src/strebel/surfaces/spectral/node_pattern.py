"""Nodes for determinants: every edge at a vertex approaches it in the same pattern of distances.

What a vertex adds to log det G is then one constant, which a known surface measures.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import erf

from strebel.support.arrays import IntArray, RealArray
from strebel.surfaces.disks import Disks
from strebel.surfaces.spectral.nodes import Nodes, Resolution, node_edges


class Pattern(NamedTuple):
    """Node j from a vertex is at log(s/ε) = step·j + taper·(1 − exp(−j/width)).

    ε is exp(−depth) times the shortest edge there.
    """

    step: float
    depth: float
    taper: float
    width: float
    blend: float  # the two ends' patterns are joined by erf, from −blend to blend

    @classmethod
    def for_determinants(cls, tolerance: float) -> "Pattern":
        """log μ errs by about exp(−π²/h) + exp(−2U/3). The rest needed fewest nodes in a scan."""
        digits = -np.log(min(tolerance, 0.03))
        step, depth = np.pi**2 / (digits + 1.3), 1.5 * (digits + 1.3)
        taper, width = min(0.47, 0.1 + 0.02 * digits), max(0.11, 0.24 - 0.008 * digits)
        return cls(step, depth, taper * depth, width * depth / step, min(4.5, 2.4 + 0.12 * digits))

    @classmethod
    def for_periods(cls, tolerance: float) -> "Pattern":
        """Ω needs no matching, so the slack is spread along the whole edge."""
        step, depth, _ = Resolution.for_periods(min(tolerance, 0.01))
        depth *= 3 / 4
        return cls(step, depth, 0.4 * depth, 0.13 * depth / step, 0.5)

    def intervals(self, span: RealArray) -> IntArray:
        """Return the number of steps on edges whose u runs over this span."""
        return np.ceil((span - 2 * self.taper) / self.step - 1e-9).astype(np.int64)

    def profile(self, intervals: int) -> RealArray:
        """Return the rows a, b, a′, b′ with u_j = u₀ + a_j + span·b_j, and likewise du/dj."""
        j = np.arange(intervals + 1)
        fading = self.taper * np.exp(-j / self.width)
        rise, slope = self.step * j + self.taper - fading, self.step + fading / self.width
        x = self.blend * (2 * j / intervals - 1)
        share = (1 + erf(x) / erf(self.blend)) / 2
        rate = 2 * self.blend * np.exp(-(x**2)) / (np.sqrt(np.pi) * intervals * erf(self.blend))
        both = rise + rise[::-1]
        rest = (1 - share) * slope + share * slope[::-1] - rate * both
        return np.array([rise - share * both, share, rest, rate])


@dataclass(frozen=True, eq=False)
class MatchedNodes(Nodes):
    places: RealArray
    slopes: RealArray

    @property
    def stretched(self) -> tuple[RealArray, RealArray]:
        return self.places, self.slopes


def match_nodes(disks: Disks, pattern: Pattern) -> MatchedNodes:
    scales = disks.vertex_scales[np.array(disks.graph.edge_ends)]
    reach = pattern.depth + np.log(disks.scaled_lengths[:, None] / scales)
    span = reach.sum(axis=1)
    intervals = pattern.intervals(span)
    edge = node_edges(intervals + 1)
    rise, share, rest, rate = np.hstack([pattern.profile(count) for count in intervals])
    places = rise + span[edge] * share - reach[edge, 0]
    return MatchedNodes(disks, edge, places, rest + span[edge] * rate)
