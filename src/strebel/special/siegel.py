"""Period matrices: validation, and reduction by the modular group."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.special.ellipsoids import short_basis
from strebel.support.arrays import ComplexArray, IntArray, RealArray, complex_array

_ASYMMETRY = 1e-6


class Move(NamedTuple):
    """Ω → UΩUᵀ − shift, followed by the inversion of the first handle if `pivot` is given."""

    basis: IntArray
    shift: RealArray
    pivot: ComplexArray | None  # the first row of Ω just before the inversion


def checked_period_matrix(omega: ArrayLike, *, batched: bool = False) -> ComplexArray:
    """Return Ω as an exactly symmetric array, or say why it is no period matrix."""
    matrix = complex_array("Ω", omega)
    if matrix.size == 1 and matrix.ndim < 2:
        matrix = matrix.reshape(1, 1)
    square = matrix.ndim >= 2 and matrix.shape[-1] == matrix.shape[-2] > 0
    if not square or (matrix.ndim > 2 and not batched):
        raise ValueError(f"Ω must be a square matrix, but its shape is {matrix.shape}")
    if not np.isfinite(matrix).all():
        raise ValueError("Ω has an entry that is NaN or infinite")
    size = np.abs(matrix).max(axis=(-2, -1), keepdims=True)
    if (np.abs(matrix - matrix.mT) > _ASYMMETRY * size).any():
        raise ValueError("Ω must be symmetric")
    matrix = (matrix + matrix.mT) / 2
    try:
        np.linalg.cholesky(matrix.imag)
    except np.linalg.LinAlgError:
        raise ValueError("Im Ω must be positive definite") from None
    return matrix


def siegel_reduce(omega: ComplexArray) -> tuple[ComplexArray, list[Move]]:
    """Return an equivalent Ω with Im Ω LLL-reduced, |Re Ω| ≤ ½, |Ω₁₁| ≥ 1, and the way there.

    >>> siegel_reduce(np.array([[3 + 0.25j]]))[0].round(12) + 0
    array([[0.+4.j]])
    """
    moves: list[Move] = []
    while True:
        basis = short_basis(omega.imag)
        omega = basis @ omega @ basis.T
        omega = (omega + omega.T) / 2
        shift = np.rint(omega.real)
        omega = omega - shift
        # The margin keeps rounding from inverting for ever on the unit circle.
        if abs(omega[0, 0]) > 1 - 1e-12:
            return omega, [*moves, Move(basis, shift, None)]
        pivot = omega[0].copy()
        moves.append(Move(basis, shift, pivot))
        omega = omega - np.outer(pivot, pivot / pivot[0])
        omega[0] = omega[:, 0] = pivot / pivot[0]
        omega[0, 0] = -1 / pivot[0]


def reducing_basis(omega: ComplexArray) -> IntArray:
    """Return the symplectic matrix that takes the cycles (α, β) to those of the reduced Ω."""
    alpha, beta = np.split(np.eye(2 * len(omega)), 2)
    for move in siegel_reduce(omega)[1]:
        alpha = np.rint(np.linalg.inv(move.basis)).T @ alpha
        beta = move.basis @ beta - move.shift @ alpha
        if move.pivot is not None:
            alpha[0], beta[0] = beta[0].copy(), -alpha[0]
    return np.vstack([alpha, beta]).astype(np.int64)


def reduced_tau(omega: ComplexArray) -> complex:
    """Return the modulus of a torus in the fundamental domain."""
    return complex(siegel_reduce(omega)[0][0, 0])


def log_det_y(omega: ComplexArray) -> float:
    return float(np.linalg.slogdet(omega.imag)[1])
