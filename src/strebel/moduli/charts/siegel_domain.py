"""Samples of Siegel's fundamental domain at genus 2, with a power tail on every neck."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from strebel.montecarlo.replicates import Replicate, cube_points
from strebel.montecarlo.terms import Columns, Terms
from strebel.special.genus2 import in_siegel_domain, symmetric
from strebel.support.arrays import ComplexArray, IntArray, RealArray

_DEEP = 24.0  # the length of a neck from which tails are diagnosed
_DISC = 0.25  # inside |Ω₁₂| = this, the variable is log Ω₁₂
_DEEPEST = 20.0  # past this logarithm, the narrowing of Ω₁₂ is kept apart
_OFFSET, _DISC_OFFSET = 0.1, 1.2  # of the power laws, from the lengths of the necks
_BATCH = 1024


class Density(Protocol):
    @property
    def key(self) -> str: ...

    def log_density(self, reduced: ComplexArray, narrowing: RealArray) -> RealArray:
        """Return the logarithm of the integrand of d⁶Ω."""

    def refined(self) -> "Density": ...


class DomainDraws(NamedTuple):
    period_matrices: ComplexArray
    narrowing: RealArray  # the true |Ω₁₂| is smaller by exp(−narrowing)
    volumes: RealArray

    @property
    def coordinates(self) -> Columns:
        handles = np.einsum("nii->ni", self.period_matrices.imag)
        return {"neck_lengths": np.column_stack([handles, self.narrowing])}

    @property
    def depths(self) -> RealArray:
        return self.coordinates["neck_lengths"].max(axis=1) / _DEEP

    def take(self, rows: IntArray) -> "DomainDraws":
        return DomainDraws(self.period_matrices[rows], self.narrowing[rows], self.volumes[rows])


class DomainChart(NamedTuple):
    density: Density

    @property
    def key(self) -> str:
        return f"{self.density.key} on Siegel's domain"

    def draw(self, replicates: Sequence[Replicate]) -> DomainDraws:
        return DomainDraws(*_from_cube(cube_points(7, replicates)))

    def terms(self, draws: DomainDraws) -> Terms:
        omega, narrowing, volumes = draws
        logs, inside = np.zeros(len(volumes)), np.flatnonzero(volumes)
        for batch in np.array_split(inside, 1 + len(inside) // _BATCH):
            logs[batch] = self.density.log_density(omega[batch], narrowing[batch])
        weights, at_cut = np.where(np.isnan(logs), np.nan, volumes), np.zeros(len(logs), dtype=bool)
        return Terms(weights, np.nan_to_num(logs), at_cut, {"period_matrices": omega})

    def refined(self) -> "DomainChart":
        return DomainChart(self.density.refined())


def _from_cube(cube: RealArray) -> tuple[ComplexArray, RealArray, RealArray]:
    """Return Ω, the narrowing that its Ω₁₂ lacks, and the volume of each point.

    Each length t has the tail t^(−3/2). In order of size, the three then have the tails t^(−5/2),
    t^−2 and t^(−3/2).
    """
    in_disc, (radial, first, second), (x12, x11, x22) = (
        cube[:, 0] < 0.5,
        1 - cube[:, 1:4].T,
        cube[:, 4:].T - 0.5,
    )
    depth, by_depth = _power_law(0.0, _DISC_OFFSET, 0.5, radial)
    radius = _DISC * np.exp(-np.minimum(depth, _DEEPEST))
    y12, by_y12 = _power_law(np.sqrt(np.maximum(_DISC**2 - x12**2, 0)), 0.5, 1.5, radial)
    across = np.where(in_disc, 1j * radius * np.exp(1j * np.pi * x12), x12 + 1j * y12)
    volumes = 2 * np.where(in_disc, np.pi * radius**2 * by_depth, by_y12)
    y12 = across.imag
    y1, by_y1 = _power_law(np.maximum(y12, np.sqrt(1 - x11**2) - y12), _OFFSET, 1.0, first)
    y2, by_y2 = _power_law(np.maximum(y1, np.sqrt(1 - x22**2) - y12), _OFFSET, 0.5, second)
    omega = symmetric(x11 + 1j * (y1 + y12), across, x22 + 1j * (y2 + y12))
    narrowing = in_disc * np.maximum(depth - _DEEPEST, 0)
    return omega, narrowing, volumes * by_y1 * by_y2 * in_siegel_domain(omega)


def _power_law(
    least: RealArray | float, offset: float, power: float, uniform: RealArray
) -> tuple[RealArray, RealArray]:
    """Return x ≥ least, with the chance (x + offset)^−power of more; and one over its density."""
    shifted = (least + offset) * uniform ** (-1 / power)
    return shifted - offset, shifted / (power * uniform)
