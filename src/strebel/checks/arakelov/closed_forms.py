"""φ and δ from the period matrix alone, with no seams."""

from functools import cache
from itertools import product

import numpy as np
from flint import acb
from scipy.special import zeta

from strebel.montecarlo.replicates import sobol_points
from strebel.special.genus2 import reduce_genus2
from strebel.special.modular_forms import dedekind_eta, even_theta_constants
from strebel.special.siegel import log_det_y, siegel_reduce
from strebel.special.theta import Theta
from strebel.support.arrays import ComplexArray
from strebel.support.precision import working_bits

_ORDERS = 16  # in k + l; twelve give 2e-11 at the Bolza curve, where the series is slowest


def pioline_phi(omega: ComplexArray) -> float:
    """Return φ at genus 2, by the series of Pioline (arXiv:1504.04182)."""
    (rho, v), (_, sigma) = reduced = reduce_genus2(omega[None])[0]
    r, u, s, det = rho.imag, v.imag, sigma.imag, np.linalg.det(reduced.imag)
    phi = np.pi / 6 * (r + s - u) - 5 * np.pi * u * (r - u) * (s - u) / (6 * det)
    phi += 5 * zeta(3) / (4 * np.pi**2 * det)
    for k, m, b in product(range(_ORDERS), range(_ORDERS), range(-_ORDERS - 1, _ORDERS + 2)):
        d, log_z = 4 * k * m - b * b, 2j * np.pi * (k * sigma + m * rho + b * v)
        if k + m > _ORDERS or d < -1 or not (k or m or b > 0) or log_z.real < -90:
            continue
        with working_bits(80 - min(0, int(np.log2(abs(v))))):  # a tiny Ω₁₂ puts z next to 1
            one, two, three = (float(acb(log_z).exp().polylog(order).real) for order in (1, 2, 3))
        phi -= _jacobi_coefficients()[d] * (
            d * one + 5 * (three - log_z.real * two) / (4 * np.pi**2 * det)
        )
    return float(phi)


@cache
def _jacobi_coefficients() -> dict[int, int]:
    """Return c(4n − b²) of θ₁²/η⁶ = Σ c qⁿ yᵇ, with c(−1) = 1."""
    count = _ORDERS**2 // 4 + 2
    inverse = [1] + [0] * count  # ∏(1 − qⁿ)⁻⁶
    for n in [*range(1, count + 1)] * 6:
        for k in range(n, count + 1):
            inverse[k] += inverse[k - n]
    found = {}
    for n in range(count):
        found[4 * n - 1] = sum(inverse[n - j * j] for j in range(-n, n + 1) if j * j <= n)
        found[4 * n] = -2 * sum(inverse[n - j * (j + 1)] for j in range(n + 1) if j * (j + 1) <= n)
    return found


def closed_form_delta(omega: ComplexArray) -> float:
    """Return δ at genus 1 (Faltings), or at genus 2 (Bost, with the series for φ)."""
    omega = siegel_reduce(omega)[0]
    if len(omega) == 1:
        return float(
            -6 * log_det_y(omega)
            - 24 * np.log(abs(dedekind_eta(omega.item())))
            - 8 * np.log(2 * np.pi)
        )
    norm = (
        5 * log_det_y(omega)
        + 2 * np.log(np.abs(even_theta_constants(omega))).sum()
        - 12 * np.log(2)
    )
    return float(-2 / 5 * pioline_phi(omega) - 6 / 5 * norm - 16 * np.log(2 * np.pi))


def wilms_delta(omega: ComplexArray, phi: float, points: int, seed: int) -> tuple[float, float]:
    """Return δ = 2φ − 24H − 8g log 2π and its standard error. H is the mean of log ‖θ‖."""
    omega, generator = siegel_reduce(omega)[0], np.random.default_rng(seed)
    theta, genus, means = Theta(omega, 1e-7), len(omega), []
    for _ in range(16):
        x, y = np.split(sobol_points(2 * genus, points // 16, generator), 2, axis=1)
        z = x + y @ omega
        means.append(np.mean(theta.log(z).real - theta.log_envelope(z)) + log_det_y(omega) / 4)
    delta = 2 * phi - 24 * np.mean(means) - 8 * genus * np.log(2 * np.pi)
    return float(delta), float(24 * np.std(means, ddof=1) / 4)
