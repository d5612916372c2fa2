"""The limit of large L, for a series of lattices of one shape with trivalent vertices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from strebel.fields.free.lattice_boson import LatticeBoson
from strebel.support.arrays import RealArray

# Corrections fall as L^−p. The thirds come from the cone angle 3π at the vertices.
_POWERS = np.array([4, 6, 8, 10, 12, 14]) / 3

GAMMA = np.log(2) / 4


def alpha(genus: int) -> float:
    """The exact coefficient of log L in log Z."""
    return -(31 + 10 * genus) / 36


class Divergences(NamedTuple):
    gamma: float
    alpha: float


def fit_divergences(series: Sequence[LatticeBoson]) -> Divergences:
    """Fit log Z = c + γL + α log L + corrections, with γ and α free (paper, section 3.1)."""
    sizes = np.array([boson.sites for boson in series], dtype=float)
    log_z = np.array([boson.log_z for boson in series])
    _, gamma, fitted_alpha = _fit(sizes, log_z, [sizes, np.log(sizes)])
    return Divergences(gamma, fitted_alpha)


def renormalised_log_z(series: Sequence[LatticeBoson], genus: int) -> float:
    """Return c = log Z_ren: what is left of −½ log det A′ without γL + α log L, as L → ∞."""
    sizes = np.array([boson.sites for boson in series], dtype=float)
    log_z = np.array([boson.log_z for boson in series])
    return float(_fit(sizes, log_z - GAMMA * sizes - alpha(genus) * np.log(sizes), [])[0])


def limiting_t_prime(series: Sequence[LatticeBoson]) -> RealArray:
    sizes = np.array([boson.sites for boson in series], dtype=float)
    entries = np.array([boson.t_prime.ravel() for boson in series])
    return _fit(sizes, entries, [])[0].reshape(series[0].t_prime.shape)


def _fit(sizes: RealArray, values: RealArray, growing: list[RealArray]) -> RealArray:
    """Return the least-squares constant, then the coefficients of the growing terms."""
    leading = 1 + len(growing)
    corrections = _POWERS[: len(set(sizes)) - leading]
    if len(set(sizes)) <= leading:
        raise ValueError(f"this fit in L needs at least {leading + 1} lattice sizes")
    design = np.column_stack([np.ones(len(sizes)), *growing, sizes[:, None] ** -corrections])
    scales = np.abs(design).max(axis=0)
    solution = np.linalg.lstsq(design / scales, values, rcond=1e-15)[0]
    return (solution.T / scales).T[:leading]
