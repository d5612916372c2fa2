"""The structure constants of N = 1 Liouville theory, with c = 3/2 + 3Q² and Q = b + 1/b.

    Γ_NS(x) = Γ_b(x/2) Γ_b((x + Q)/2),    Γ_R(x) = Γ_b((x + b)/2) Γ_b((x + 1/b)/2)
    C = k Γ_NS(2Q)/Γ_NS(Q)³ × Γ_A(Q/2 ± i(P₁ + P₂) ± iP₃) Γ_B(Q/2 ± i(P₁ − P₂) ± iP₃)
        / ∏_j Γ_(sector of j)(Q ± 2iP_j)

They are those of Poghossian, and of Rashkov and Stanishkov. A leg's share is kept apart.
"""

from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from strebel.special.double_gamma import coupling, log_double_gamma
from strebel.special.patches import Patches, logarithms, tabulate
from strebel.support.arrays import BoolArray, ComplexArray

# For the legs NS, NS, NS and R, R, NS, and for each label: k, and whether A and B are R.
_STRUCTURES = (
    ((0.5, False, False), (1.0, True, True)),
    ((0.5**0.5, True, False), (0.5**0.5, False, True)),
)
_FEW = 200  # points, which need no table
_LARGEST_PATCH = 0.25


def super_coupling(c: complex) -> complex:
    """Return b, with |b| ≤ 1."""
    return coupling(2 * c - 2)


def log_spheres(b: complex, momenta: NDArray, ramond: BoolArray) -> ComplexArray:
    """Return log C without its legs, for both labels and each column of three momenta."""
    first, second, third = momenta[np.argsort(~ramond, kind="stable")]
    sums, differences = (np.array([p + third, p - third]) for p in (first + second, first - second))
    logs = [
        np.log(k) - (_log_pair(b, 0.5, a, sums) + _log_pair(b, 0.5, other, differences)).sum(axis=0)
        for k, a, other in _STRUCTURES[int(ramond.any())]
    ]
    return np.array(logs) + _log_constant(b)


def log_leg(b: complex, momenta: NDArray, ramond: bool) -> ComplexArray:
    """Return log √ρ/Γ(Q ± 2iP). The root is continued from positive P.

    ρ_NS = 4 sinh(πbP) sinh(πP/b),    ρ_R = 2√2 cosh(πbP) cosh(πP/b)
    """
    x = np.pi * np.multiply.outer([b, 1 / b], momenta + 0j)
    with np.errstate(divide="ignore"):
        factors = np.log(1 + np.exp(-2 * x) if ramond else -np.expm1(-2 * x))
    logs = x.sum(axis=0) + factors.sum(axis=0) - ramond * np.log(2) / 2
    return logs.real / 2 + 0.5j * logs.imag + _log_pair(b, 1.0, ramond, 2 * momenta)


def _log_gamma(b: complex, ramond: bool, x: NDArray) -> ComplexArray:
    shifts = (b, 1 / b) if ramond else (0, b + 1 / b)
    return log_double_gamma(b, np.add.outer(shifts, x) / 2).sum(axis=0)


@lru_cache(maxsize=64)
def _log_constant(b: complex) -> complex:
    once, twice = _log_gamma(b, False, (b + 1 / b) * np.array([1, 2]))
    return twice - 3 * once


def _log_exact_pair(b: complex, share: float, ramond: bool, y: NDArray) -> ComplexArray:
    return -_log_gamma(b, ramond, share * (b + 1 / b) + 1j * np.array([y, -y])).sum(axis=0)


def _log_pair(b: complex, share: float, ramond: bool, y: NDArray) -> ComplexArray:
    """Return log 1/Γ(share × Q ± iy), which is even and entire."""
    if y.size <= _FEW:
        return _log_exact_pair(b, share, ramond, y)
    reaches = max(np.abs(y.real).max(), 8), max(np.abs(y.imag).max(), 1e-4)
    width, height = 2.0 ** np.ceil(np.log2(reaches) + 1e-9)  # so that few tables serve all calls
    table = _table(b, share, ramond, width, height)
    return logarithms(table, np.ravel(y).astype(complex)).reshape(y.shape)


@lru_cache(maxsize=64)
def _table(b: complex, share: float, ramond: bool, width: float, height: float) -> Patches:
    side = min(_LARGEST_PATCH, 0.6 * share * (b + 1 / b).real)
    return tabulate(partial(_log_exact_pair, b, share, ramond), side, width, height)
