"""The paths along which the momentum on a neck is integrated: as rules, and as random draws."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfinv, gammaincinv, ndtri

from strebel.support.arrays import RealArray

QUANTILES = 2048
_TURN = np.pi / 8  # half way from the poles on the real axis to where the Gaussian grows
_HEIGHT, _SLOPE = 0.35, 0.3  # of the hyperbola for random draws, in units of the Gaussian's width
_FLATTER = 1 - _SLOPE**2  # the real part of x² on the hyperbola, over that on the axis
_BEND, _FINEST = 0.5, 1e-7
_SMALLEST_CIRCLE = 1e-10
_ON_CIRCLE = 4.0  # the nodes round a pole, times the spacing


def gaussian_width(t: float) -> float:
    """On a wide neck the couplings still fall as a Gaussian."""
    return (max(t, 0) + 4) ** -0.5


class RealAxis(NamedTuple):
    """P = a asinh(ε sinh u) for u > 0, and clockwise circles round the poles that have crossed.

    The integrand is even and analytic. a puts its poles, and the Gaussian's growth, at
    Im u = π/2, and ε does so for a pole near P = 0. A `bend` lowers the path below the real axis.
    """

    scale: float
    crowding: float
    circles: Sequence[tuple[complex, float]] = ()  # centres and radii
    bend: float = 0.0

    @classmethod
    def between(cls, near: float, far: float, shortest: float, longest: float) -> "RealAxis":
        """The poles are this `near` to P = 0, and elsewhere this `far`. It serves a range of t."""
        scale = min(2 * far / np.pi, 1.2 * gaussian_width(shortest))
        finest = min(near, 1.2 * gaussian_width(longest) if longest > shortest else np.inf)
        return cls(scale, np.sin(min(finest / scale, np.pi / 2)))

    def bent(self) -> "RealAxis":
        """Return the path below the pole that a growing neck puts on the real axis."""
        return self._replace(bend=_BEND, crowding=min(self.crowding, _FINEST))

    def clear_of(self, momenta: NDArray) -> "RealAxis":
        """Shrink the circles, so that further poles at ± these momenta stay well outside."""
        poles = np.append(momenta, -momenta)
        circles = [
            (centre, np.clip(np.abs(poles - centre).min() / 4, _SMALLEST_CIRCLE, radius))
            for centre, radius in self.circles
        ]
        return self._replace(circles=circles)

    def length(self, reach: float) -> float:
        return reach / self.scale - np.log(self.crowding)

    def at(self, u: RealArray) -> tuple[NDArray, NDArray]:
        """Return P and dP/du."""
        held = np.minimum(u, 300)  # from there on the map is linear
        crowding = self.crowding * (np.exp(-1j * self.bend) if self.bend else 1)
        inner = crowding * np.sinh(held)
        slopes = crowding * np.cosh(held) / np.sqrt(1 + inner**2)
        return self.scale * (np.arcsinh(inner) + u - held), self.scale * slopes

    def rule(self, spacing: float, reach: float) -> tuple[NDArray, NDArray]:
        momenta, slopes = self.at(spacing * np.arange(0.5, self.length(reach) / spacing + 2))
        parts = [(momenta, spacing * slopes)]
        count = 4 + 2 * round(_ON_CIRCLE / spacing / 2)
        for centre, radius in self.circles:
            arms = radius * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
            parts.append((centre + arms, -2j * np.pi * arms / count))
        return np.concatenate([p for p, _ in parts]), np.concatenate([w for _, w in parts])

    @staticmethod
    def drawn(uniforms: RealArray) -> tuple[NDArray, NDArray]:
        """Return x from the density x² exp(−x²), and dx/du."""
        squares = gammaincinv(1.5, uniforms)
        return np.sqrt(squares), np.sqrt(np.pi) / 4 * np.exp(squares) / squares

    @staticmethod
    @cache
    def quantiles() -> NDArray:
        return np.hstack([0, RealAxis.drawn(np.arange(1, QUANTILES) / QUANTILES)[0], 5.5])


class RamondAxis(RealAxis):
    """The same path, for a density of states that does not vanish at P = 0."""

    @staticmethod
    def drawn(uniforms: RealArray) -> tuple[NDArray, NDArray]:
        """Return x from the density exp(−x²), and dx/du."""
        x = erfinv(uniforms)
        return x, np.sqrt(np.pi) / 2 * np.exp(x * x)


class AbovePoles(NamedTuple):
    """p = a sinh(u/4 + iπ/8), from −∞ to ∞. The poles and the Gaussian's growth are at ±π/2.

    A straight line above the real axis would lose every digit on a long neck.
    """

    scale: float
    circles: tuple = ()

    def length(self, reach: float) -> float:
        return 8 * np.arcsinh(1.2 * reach / self.scale)

    def rule(self, spacing: float, reach: float) -> tuple[NDArray, NDArray]:
        count = int(self.length(reach) / 2 / spacing) + 1
        angles = spacing * np.arange(-count, count + 1) / 4 + 1j * _TURN
        return self.scale * np.sinh(angles), self.scale * np.cosh(angles) * spacing / 4

    @staticmethod
    def drawn(uniforms: RealArray) -> tuple[NDArray, NDArray]:
        """Return points of a hyperbola, whose real parts have a Gaussian density, and dx/du."""
        x = ndtri(uniforms) / np.sqrt(2 * _FLATTER)
        heights = np.hypot(_SLOPE * x, _HEIGHT)
        spacings = np.sqrt(np.pi / _FLATTER) * np.exp(_FLATTER * x * x)
        return x + 1j * heights, spacings * (1 + 1j * _SLOPE**2 * x / heights)

    @staticmethod
    @cache
    def quantiles() -> NDArray:
        return AbovePoles.drawn(np.clip(np.arange(QUANTILES + 1) / QUANTILES, 1e-10, 1 - 1e-10))[0]


Path = RealAxis | AbovePoles
