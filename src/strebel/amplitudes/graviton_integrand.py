"""The integrand of four gravitons of the type II string, at one and two loops (docs/gravitons.md).

    N_g |H|² |𝒴|² (det Y)⁻⁵ exp(−π Y_rest),    H = Ψ(Ω) det(1 − A_gh)/[det(1 − A)¹³ ∏4q]

It is that of Green and Schwarz, and of D'Hoker and Phong. The ghosts are inside H.
"""

from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.exact.gravitons import D4R4, R4
from strebel.moduli.charts.plumbing.neck_chart import Truncation
from strebel.montecarlo.control import Control
from strebel.special.genus2 import log_theta_product
from strebel.support.arrays import ComplexArray
from strebel.surfaces.plumbing.few_modes import MOST_MODES, cycles_and_forms, ghosts, powers_above
from strebel.surfaces.plumbing.modes import period_matrices
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch
from strebel.theories.free_boson import gaussian_parts

TRUNCATION = Truncation(modes=5e-3)
FINER = 5  # H has the thirteenth power of a determinant, and needs more modes than Y
_CONSTANTS = {1: 2 * (2 * np.pi) ** 5, 2: 8 * np.pi**2}
_LEAST_CONTROLLED = 0.03
_LONG = 30.0  # −log|q|, past which H𝒴 is its leading power of q
# The signs of the punctures in the channels 12|34, 14|23 and 13|24.
_CHANNELS = np.array([[1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]])
_ORDERS = list(permutations(range(3)))
_REFERENCE = np.array([[1.0, -0.5, -0.5]])  # a symmetric polynomial of low degree is σ₂ or σ₃


class _Parts(NamedTuple):
    """What does not depend on s and t, with a row for each surface."""

    logs: NDArray  # of N |H|²/(det Y)⁵, with any factor of 𝒴 that all channels share
    left: ComplexArray  # Δ₁₂Δ₃₄ and Δ₁₄Δ₂₃, or nothing at one loop
    right: ComplexArray
    rest: NDArray  # −π Y_rest is this times (s, t, u)

    def values(self, stu: NDArray, order: int | None = None) -> NDArray:
        """Average over the orders of the punctures. `order` takes one term of the exponential."""
        total: NDArray = np.zeros(1)
        for x in (stu[:, ordering].T for ordering in _ORDERS):
            if order is None:
                term = np.exp(self.logs[:, None] + self.rest @ x)
            else:
                term = np.exp(self.logs[:, None]) * (self.rest @ x) ** order
            if self.left.size:  # 𝒴 = t Δ₁₂Δ₃₄ − s Δ₁₄Δ₂₃
                mixing = np.array([x[1], -x[0]])
                term = term * (self.left @ mixing) * (self.right.conj() @ mixing)
            total = total + term
        return total / len(_ORDERS)

    def low_energy(self, order: int) -> NDArray:
        """Return the coefficient of 1 at one loop, and of σ₂ or σ₃ at two."""
        unit = (_REFERENCE ** (2 + order)).sum() if self.left.size else 1
        return self.values(_REFERENCE, order) / unit


def limit_units(genus: int, stu: NDArray) -> NDArray:
    """Return 1 or σ₂, which the limit of low energy is proportional to."""
    return (stu**2).sum(axis=1) ** (genus - 1)


def low_energy_control(genus: int, stu: NDArray) -> Control:
    """The known limit of low energy is the control, except at zero energy itself.

    At one loop and a tiny energy, what is left has its weight too deep in the cusp to be trusted.
    """
    divided = np.abs(stu).max(axis=1) > (_LEAST_CONTROLLED if genus == 1 else 0)
    return Control(R4 if genus == 1 else D4R4, limit_units(genus, stu), divided)


@dataclass(frozen=True, eq=False)
class GravitonIntegrand:
    """A column for each row (s, t, u), less its limit of low energy, and a last one for that limit.

    The differences have the longer tails, and so are what a pilot must learn.
    """

    stu: NDArray

    @property
    def key(self) -> str:
        return f"gravitons(s, t={self.stu[:, :2].tolist()})"

    def random_numbers(self, necks: int) -> int:
        return 0

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        parts = _parts(batch, truncation)
        with np.errstate(over="ignore", invalid="ignore"):
            limit = parts.low_energy(0)
            rests = parts.values(self.stu) - limit * limit_units(batch.genus, self.stu)
        return np.hstack([rests * self.stu.any(axis=1), limit])


@dataclass(frozen=True)
class LowEnergyIntegrand:
    """The coefficient of R⁴ at one loop, or those of D⁴R⁴ and D⁶R⁴ at two."""

    key = "gravitons at low energy"

    def random_numbers(self, necks: int) -> int:
        return 0

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        parts = _parts(batch, truncation)
        return np.hstack([parts.low_energy(order).real for order in range(batch.genus)])


def _parts(batch: Batch, truncation: Truncation) -> _Parts:
    log_left, left = _chiral(batch.left, truncation)
    log_right, right = _chiral(batch.right, truncation) if batch.on_contour else (log_left, left)
    log_det, rest = gaussian_parts(batch.y, batch.genus)
    logs = np.log(_CONSTANTS[batch.genus]) + log_left + log_right.conj() - 5 * log_det
    return _Parts(logs, left, right, np.pi * np.einsum("ci,nij,cj->nc", _CHANNELS, rest, _CHANNELS))


def _chiral(side: PlumbedSurface, truncation: Truncation) -> tuple[ComplexArray, ComplexArray]:
    """Return log H, and the products of the one-forms that make 𝒴."""
    channel, genus = side.graph, side.genus
    log_q = np.maximum(side.log_q.real, -_LONG) + 1j * np.angle(np.exp(1j * side.log_q.imag))
    # H𝒴 starts at q¹ on a neck that separates, and at q⁰ on the others.
    counts = powers_above(log_q, truncation.modes / FINER, MOST_MODES - 1) + channel.separating
    pairings, forms, bosons = cycles_and_forms(channel, log_q, counts)
    logs = _log_cusp_form(period_matrices(pairings, genus)) - 13 * np.log(bosons)
    logs += np.log(ghosts(channel, log_q, counts)) - (log_q + np.log(4)).sum(axis=1)
    logs += (side.log_q.real - log_q.real) @ channel.separating
    if genus == 1:
        with np.errstate(divide="ignore"):
            return logs + np.log(forms[..., 0].prod(axis=1)), np.zeros((len(logs), 0), complex)

    def delta(i: int, j: int) -> ComplexArray:
        return forms[:, i, 0] * forms[:, j, 1] - forms[:, i, 1] * forms[:, j, 0]

    return logs, np.column_stack([delta(0, 1) * delta(2, 3), delta(0, 3) * delta(1, 2)])


def _log_cusp_form(omega: ComplexArray) -> ComplexArray:
    """Return log η²⁴, or log χ₁₀ with χ₁₀ = 2⁻¹² ∏θ²."""
    if omega.shape[1] == 2:
        return log_theta_product(omega) - 12 * np.log(2)
    log_k = 2j * np.pi * omega[:, 0]
    return log_k[:, 0] + 24 * np.log((1 - np.exp(log_k * np.arange(1, 6))).prod(axis=1))
