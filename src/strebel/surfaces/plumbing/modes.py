"""Ω and Z_osc from one linear system for the poles of the Abelian integrals at the legs.

In the coordinate w of any leg, those of the next two are (w − 1)/(3w + 1) and (w + 1)/(1 − 3w).
An integral with the flow r is Σ r_j log(w − P_j) + Σ b_jm w_j^−m on each sphere. Its coefficient
of w^n on one leg, times qⁿ, is b_n on the leg across the neck.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.plumbing.pairing import Pairing

# The constant term of log(z − P_j) on leg i, for z = w₀.
_CONSTANTS = np.log(np.array([[1, -1, 1], [1, 4, 2], [-1, -2, 4]], dtype=complex))


class Modes(NamedTuple):
    """The first axis counts the surfaces."""

    period_matrices: ComplexArray
    slopes: ComplexArray  # ∂Ω/∂log q: (surfaces, necks, g, g)
    systems: ComplexArray  # 1 − A


def solve_modes(
    pairing: Pairing,
    log_q: ComplexArray,
    counts: tuple[int, ...],
    log_radii: RealArray | None = None,
) -> Modes:
    """Keep `counts` modes on each neck. `log_radii` of the legs' discs only balance the matrix."""
    legs, orders, across, coupling, sources, constants = _tables(pairing, counts)
    necks, flows = pairing.leg_necks[legs], pairing.flows
    radii = log_q.real[:, pairing.leg_necks] / 2 if log_radii is None else log_radii
    # With b_n in units of (radius)ⁿ, and the coupling stored for radii of 1/3, nothing overflows.
    sizes = np.exp(orders * (radii[..., legs] + np.log(3)))
    phases = np.exp(1j * orders * log_q.imag[:, necks])
    rows = phases * sizes[..., across]
    systems = np.eye(len(legs)) - rows[..., None] * coupling[across] * sizes[..., None, :]
    poles = np.linalg.solve(systems, rows[..., None] * sources[across])
    first_legs = flows[[first for first, _ in pairing.necks]]
    squares = first_legs[:, :, None] * first_legs[:, None]
    spheres = flows.reshape(-1, 3, pairing.genus)
    logs = np.tensordot(log_q, squares, 1) + (spheres.mT @ _CONSTANTS @ spheres).sum(axis=0)
    logs += constants.T @ (sizes[..., None] * poles)
    logs = np.triu(logs) + np.triu(logs, 1).mT  # the two sides may differ by 2πi
    # Rauch's formula: the residue of w f_I f_J dw on the neck.
    products = (orders**2 / phases)[..., None, None] * poles[..., None] * poles[:, across, None]
    by_neck = np.eye(len(counts))[:, necks] @ products.reshape(len(log_q), len(legs), -1)
    slopes = squares - by_neck.reshape(len(log_q), *squares.shape)
    return Modes(logs / (2j * np.pi), slopes / (2j * np.pi), systems)


@lru_cache(maxsize=16)
def _tables(
    pairing: Pairing, counts: tuple[int, ...]
) -> tuple[IntArray, IntArray, IntArray, RealArray, RealArray, RealArray]:
    """Return each mode's leg, order and partner, and the Taylor coefficients that join them."""
    on_leg = np.array(counts)[pairing.leg_necks]
    starts, legs = np.cumsum(on_leg) - on_leg, np.repeat(np.arange(len(on_leg)), on_leg)
    orders = np.arange(len(legs)) - starts[legs] + 1
    across = starts[pairing.partners[legs]] + orders - 1
    # series[m, n] is the coefficient of (3w)ⁿ in (3w′)^−m, for w′ = (w + 1)/(1 − 3w).
    n = np.arange(max(counts) + 1)
    series, factor = np.zeros((len(n), len(n))), np.where(n, 4 / 3 * (-1 / 3) ** n, 1 / 3)
    series[0, 0] = 1
    for m in n[1:]:
        series[m] = np.convolve(series[m - 1], factor)[: len(n)]
    # The other neighbour follows from w → −w.
    turn = (legs - legs[:, None]) % 3 * (legs // 3 == legs[:, None] // 3)
    signs = np.select([turn == 2, turn == 1], [1, (-1) ** (orders + orders[:, None])])
    coupling = signs * series[orders, orders[:, None]]
    flows, base = pairing.flows, legs - legs % 3
    following, preceding = flows[base + (legs + 1) % 3], flows[base + (legs + 2) % 3]
    parity, thirds = (-1.0) ** orders[:, None], 3.0 ** -orders[:, None]
    sources = -(following + parity * preceding) * thirds / orders[:, None]
    return legs, orders, across, coupling, sources, (following + parity * preceding) * thirds
