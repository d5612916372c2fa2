"""The sums of three chiral lattices, as modular forms. Each takes a batch of Ω."""

from itertools import product

import numpy as np

from strebel.special.lattice_sums import Forms, log_lattice_sums
from strebel.special.torus_functions import dedekind_eta, jacobi_theta
from strebel.support.arrays import ComplexArray


def theta_powers(rank: int, omega: ComplexArray) -> ComplexArray:
    """Return 2^−g Σ θ^rank, which is the sum of E₈ or of Spin(32)/Z₂."""
    if (genus := omega.shape[-1]) == 1:
        return np.sum([jacobi_theta(index, omega[:, 0, 0]) ** rank for index in (2, 3, 4)], 0) / 2
    total, plain = np.zeros(len(omega), dtype=complex), Forms(np.ones((1, 1)), np.ones((1, 1)))
    omega = np.triu(omega) + np.triu(omega, 1).mT  # the two sides may differ by integers
    for a, b in product(np.array(list(product([0, 0.5], repeat=genus))), repeat=2):
        if not 4 * a @ b % 2:
            linear = 2j * np.pi * (omega @ a + b)
            logs = log_lattice_sums(plain, omega.real, omega.imag, 38, linear).logs
            total += np.exp(rank * (logs + 1j * np.pi * (omega @ a) @ a))
    return total / 2**genus


def leech(omega: ComplexArray) -> ComplexArray | None:
    """It has no roots, so on a torus it is E₄³ − 720 Δ."""
    if omega.shape[-1] > 1:
        return None
    return theta_powers(8, omega) ** 3 - 720 * dedekind_eta(omega[:, 0, 0]) ** 24
