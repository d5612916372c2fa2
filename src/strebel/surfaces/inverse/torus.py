"""The lengths of a torus from τ.

With lengths a ≤ b ≤ c, τ runs over half of the fundamental domain: Re τ = 0 at a = 0, and ½ at
a = b. Exchanging a and b gives the other half.
"""

import numpy as np

from strebel.graphs.ribbon import TORUS
from strebel.special.siegel import reduce_tau_exactly, reduced_tau, reducing_basis, require_resolved
from strebel.support.arrays import IntArray, RealArray
from strebel.support.limits import MAX_FOUND_IM_TAU
from strebel.surfaces.disks import glue
from strebel.surfaces.spectral.charged_surface import SpectralSurface, solve_spectral

_ON_THE_WALL = 1e-13


def find_torus(tau: complex, perimeter: float) -> tuple[SpectralSurface, float]:
    """Return the torus, and the relative distance of its reduced modulus from that of τ."""
    target, back = reduce_tau_exactly(tau)
    if target.imag > MAX_FOUND_IM_TAU:
        raise ValueError(
            f"the reduced Im τ is {target.imag:.4g}, past the limit of {MAX_FOUND_IM_TAU:g}"
        )
    require_resolved(tau)
    order, change = _half_of_the_cell(target.real)
    x, on_wall = abs(target.real), abs(target.real) < _ON_THE_WALL * abs(target)
    logs = np.array([np.log(max(x, 1e-300)), np.pi / 2 * max(target.imag - 1, 0)])  # of a/b and c/b

    def torus(logs: RealArray) -> SpectralSurface:
        lengths = np.array([np.exp(logs[0]) * (not on_wall), 1, np.exp(logs[1])])[order]
        disks = glue(TORUS, lengths / lengths.sum() * (perimeter / 2))
        return solve_spectral(disks, 1e-13).in_basis(change)

    for _ in range(40):
        surface = torus(logs)
        found = surface.period_matrix.item()
        if (miss := abs(found / target - 1)) < _ON_THE_WALL:
            break
        slopes = surface.log_length_slopes[0].ravel()
        if on_wall:
            logs[1] += (target - found).imag / slopes[-1].imag
            continue
        # Re τ vanishes as a log a, so the equation is put in logarithms.
        slopes = slopes[order][[0, 2]]
        residuals = np.log(x / max(abs(found.real), 1e-16)), (target - found).imag
        step = np.linalg.solve([slopes.real / found.real, slopes.imag], residuals)
        logs += step / max(1, np.abs(step).max())
    return surface.in_basis(back), miss


def _half_of_the_cell(sign: float) -> tuple[list[int], IntArray]:
    """Return the order of the lengths that gives Re τ this sign, and the basis that reduces τ."""
    for order in [1, 0, 2], [0, 1, 2]:
        omega = solve_spectral(glue(TORUS, np.array([1, 2, 4])[order]), 1e-3).period_matrix
        if reduced_tau(omega).real * sign > 0:
            break
    return order, reducing_basis(omega)
