"""What the flat torus predicts in the disk frame (paper, sections 3.2 and 5.3)."""

from typing import NamedTuple

import numpy as np

from strebel.special.modular_forms import dedekind_eta, theta_third_over_first
from strebel.surfaces.surface import Surface


class OnePoint(NamedTuple):
    """⟨:∂X∂X:⟩ and ⟨:∂X∂̄X:⟩ in the flat coordinate, in the paper's conventions."""

    holomorphic: complex
    mixed: float


def log_flat_partition_function(tau: complex) -> float:
    """Return log(τ₂^(−1/2) |η|⁻²)."""
    return float(-np.log(tau.imag) / 2 - 2 * np.log(abs(dedekind_eta(tau))))


def weyl_action(torus: Surface) -> float:
    """Return the finite part (log|ν₁| + log|ν₂|)/24 of S_Weyl, for the form with f(0) = 1."""
    nu = torus.vertex_forms[:, 0] / torus.puncture_series()[0, 0]
    return float(np.log(np.abs(nu)).sum() / 24)


def flat_one_point(tau: complex) -> OnePoint:
    return OnePoint(theta_third_over_first(tau) / 6 + np.pi / (2 * tau.imag), 1 / (2 * tau.imag))


def one_point_from_modes(torus: Surface, x1_x1: complex, x1_xminus1: float) -> OnePoint:
    """Carry the disk frame's one-point functions to the flat coordinate u, where du = f dz."""
    f0, f1, f2 = torus.puncture_series()[:, 0]
    schwarzian = 2 * f2 / f0 - 1.5 * (f1 / f0) ** 2
    return OnePoint((x1_x1 + schwarzian / 12) / f0**2, (0.5 - x1_xminus1) / (np.pi * abs(f0) ** 2))
