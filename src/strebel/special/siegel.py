"""Period matrices: validation, and reduction by the modular group."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.special.ellipsoids import short_basis
from strebel.support.arrays import ComplexArray, IntArray, RealArray, complex_array
from strebel.support.errors import verdict, warn_inaccurate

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


def reduce_tau_exactly(tau: complex) -> tuple[complex, IntArray]:
    """Return the reduced modulus, and the matrix that takes its cycles (α, β) back to those of τ.

    Doubles are rationals, so no digit is lost, however small Im τ is.
    """
    x, y = Fraction(tau.real), Fraction(tau.imag)
    back = np.array([[1, 0], [0, 1]], dtype=object)
    while True:
        x, back = x - round(x), back @ np.array([[1, 0], [round(x), 1]], dtype=object)
        if (size := x * x + y * y) >= 1:
            break
        x, y, back = -x / size, y / size, back @ np.array([[0, -1], [1, 0]], dtype=object)
    if y > 1e300 or np.abs(back).max() > 2**52:
        raise ValueError(f"τ = {tau:g} is past the limit of double precision")
    return complex(x, y), back.astype(np.int64)


def require_resolved(tau: complex) -> None:
    """The shape of a torus moves by about δτ/Im τ, so the rounding of Re τ may decide it."""
    if (blur := np.spacing(abs(tau.real)) / (2 * tau.imag)) > 0.03:
        raise ValueError(
            f"Im τ = {tau.imag:g} is so small that the rounding of Re τ decides the torus"
        )
    if blur > 1e-9:
        warn_inaccurate(f"the torus {verdict(blur)}: a small Im τ magnifies the rounding of Re τ")


def log_det_y(omega: ComplexArray) -> float:
    return float(np.linalg.slogdet(omega.imag)[1])
