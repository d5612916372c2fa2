"""Dedekind's η and Jacobi's θ for arrays, and the reduction of moduli."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.special.siegel import checked_period_matrix, reduce_tau_exactly, siegel_reduce
from strebel.support.arrays import ComplexArray, complex_array
from strebel.support.errors import require_integer, verdict, warn_inaccurate

_LOW = 0.7  # the Im τ below which a modulus is inverted
_PENTAGONAL = {1: -1, 2: -1, 5: 1, 7: 1}


def dedekind_eta(tau: ArrayLike) -> Any:
    r"""Return Dedekind's function. Its conjugate, as a function of τ̄, is η(−τ̄).

    .. math:: \eta(\tau) = q^{1/24} \prod_{n \ge 1} (1 - q^n), \qquad q = e^{2\pi i\tau}

    Parameters
    ----------
    tau : array_like
        With Im τ > 0.

    Returns
    -------
    complex or ndarray
        η(τ).

    Examples
    --------
    >>> print(f"{strebel.dedekind_eta(1j).real:.12f}")  # Γ(1/4)/(2π^(3/4))
    0.768225422326
    """
    moduli = checked_moduli("τ", tau)
    current, logs = moduli.flatten(), np.zeros(moduli.size, dtype=complex)
    while True:
        shifts = np.rint(current.real)
        current, logs = current - shifts, logs + 1j * np.pi * (shifts % 24) / 12
        if not (low := current.imag < _LOW).any():
            break
        logs[low], current[low] = logs[low] - np.log(-1j * current[low]) / 2, -1 / current[low]
    q = np.exp(2j * np.pi * current)
    series = 1 + sum(sign * q**power for power, sign in _PENTAGONAL.items())
    return (np.exp(logs + 1j * np.pi * current / 12) * series).reshape(moduli.shape)[()]


def jacobi_theta(index: int, tau: ArrayLike, z: ArrayLike = 0) -> Any:
    r"""Return one of Jacobi's four functions. Its conjugate is that at −τ̄ and z̄.

    .. math:: \theta_3 = \sum_n e^{i\pi n^2\tau + 2\pi i n z}, \qquad
       \theta_1 = 2 e^{i\pi\tau/4} \sin \pi z + \ldots

    So z has the period 1, as in FLINT. Mathematica and mpmath take πz in its place.

    Parameters
    ----------
    index : int
        1, 2, 3 or 4.
    tau, z : array_like
        They broadcast, and Im τ > 0.

    Returns
    -------
    complex or ndarray
        θ(z | τ).

    Examples
    --------
    >>> two, three, four = (strebel.jacobi_theta(index, 0.3 + 0.1j) ** 4 for index in (2, 3, 4))
    >>> bool(abs(two + four - three) < 1e-12)
    True
    """
    index = require_integer("the index of θ", index, 1, 4)
    moduli, places = np.broadcast_arrays(checked_moduli("τ", tau), complex_array("z", z))
    if not np.isfinite(places).all():
        raise ValueError("z must be finite")
    current, z = moduli.flatten(), places.flatten()
    kinds, logs = np.full(len(current), index), np.zeros(len(current), dtype=complex)
    while True:
        shifts = np.rint(current.real)
        current, logs = current - shifts, logs + 0.25j * np.pi * (shifts % 8) * (kinds < 3)
        kinds = np.where((kinds > 2) & (shifts % 2 == 1), 7 - kinds, kinds)
        if not (low := current.imag < _LOW).any():
            break
        t, w, kind = current[low], z[low], kinds[low]
        logs[low] += 0.5j * np.pi * (kind == 1) - np.log(-1j * t) / 2 - 1j * np.pi * w * w / t
        current[low], z[low], kinds[low] = -1 / t, w / t, np.where(kind % 2, kind, 6 - kind)
    return _series(kinds, current, z, logs).reshape(moduli.shape)[()]


def _series(kinds: NDArray, tau: ComplexArray, z: ComplexArray, logs: ComplexArray) -> ComplexArray:
    """Take z into the cell round 0. The terms n and −n go together, to keep the zero of θ₁."""
    halves, signs = (kinds < 3) / 2, np.where((kinds == 1) | (kinds == 4), -1, 1)
    total = np.zeros(len(tau), dtype=complex)
    if not z.any():  # the commonest case needs no further exponentials
        nome = np.exp(1j * np.pi * tau)
        ratio = signs * np.where(halves, nome * nome, nome)
        for n in range(3, -1, -1):
            total = (1 + total) * ratio * (nome * nome) ** n
        return (
            np.exp(logs + 0.5j * np.pi * tau * halves) * (2 * total + 1 + 2 * halves) * (kinds > 1)
        )
    rises = np.rint(z.imag / tau.imag)
    z = z - rises * tau
    logs = logs - 1j * np.pi * rises * (rises * tau + 2 * z - (signs < 0))
    z, logs = z - np.rint(z.real), logs + 2j * np.pi * halves * (np.rint(z.real) % 2)
    side = np.where(z.imag > 0, -1, 1)  # of the larger of two terms
    for n in range(5):
        angles = 2j * np.pi * (n + halves) * z * side
        pair = np.where(kinds == 1, 1j * side * np.expm1(-2 * angles), 1 + np.exp(-2 * angles))
        size = np.exp(logs + 1j * np.pi * tau * (n + halves) ** 2 + angles)
        total += signs**n * size * pair / np.where(n + halves, 1, 2)
    return total


def reduce_period_matrix(omega: ArrayLike) -> Any:
    """Return the same curve's Ω in a short basis, or τ in the fundamental domain.

    Im Ω is LLL-reduced, |Re Ω| ≤ ½ and |Ω₁₁| ≥ 1.

    Parameters
    ----------
    omega : array_like
        One τ, a list of them, a matrix Ω, or a batch of the shape (..., g, g).

    Returns
    -------
    complex or ndarray
        With the same shape.

    Examples
    --------
    >>> print(strebel.reduce_period_matrix([3 + 0.25j, 2j]).imag)
    [4. 2.]
    """
    given = complex_array("Ω", omega)
    if given.ndim < 2 or given.shape[-2:] == (1, 1):
        moduli = checked_moduli("τ", given).ravel().tolist()
        return np.reshape([reduce_tau_exactly(tau)[0] for tau in moduli], given.shape)[()]
    matrices = checked_period_matrix(given, batched=True).reshape(-1, *given.shape[-2:])
    return np.reshape([siegel_reduce(matrix)[0] for matrix in matrices], given.shape)


def checked_moduli(name: str, tau: ArrayLike) -> ComplexArray:
    moduli = complex_array(name, tau)
    if not (np.isfinite(moduli) & (moduli.imag > 1e-300)).all():
        raise ValueError(f"{name} must be finite, with a positive imaginary part")
    off = np.abs(moduli.real - np.rint(moduli.real))
    if (
        blur := np.max(
            1e-16 * off / np.minimum(moduli.imag, 1) / np.minimum(moduli.imag, 1), initial=0
        )
    ) > 1e-8:
        warn_inaccurate(
            f"a function of τ {verdict(blur)}: a small Im τ magnifies the rounding of Re τ"
        )
    return moduli
