"""The matrix model of the c = 1 string.

Moore, Plesser and Ramgoolam (1992) have the S-matrix, Gross and Klebanov (1990) the free energy,
and Klebanov and Lowe (1991) the circle's operator (∂_μ/2R)/sin(∂_μ/2R).
"""

from math import factorial, prod
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import ArrayLike

from strebel.support.arrays import complex_array, real_array
from strebel.support.errors import require_integer

_HIGHEST_GENUS = 30


class UnknownValueError(ValueError):
    """The input is good, but no formula here covers it."""


def c1_amplitude(
    incoming: ArrayLike, outgoing: ArrayLike, genus: int = 0, *, radius: float | None = None
) -> complex:
    r"""Return the matrix model's S-matrix element, :math:`\mu^{2g-2+n} A = i \prod \omega \, W`.

    With k = −iω, k the total, and s(x) = sinh(xt/2)/(xt/2), a process 1 → m or m → 1 has

    .. math:: W = (1 - k)(2 - k) \cdots (2g + m - 2 - k) \times \text{the coefficient of } (-t^2)^g
       \text{ in } \frac{\prod_j s(k_j)}{s(1)^{k+1} \, s(1/R)}.

    Parameters
    ----------
    incoming, outgoing, genus, radius
        As in `strebel.c1_amplitude`. One side has one particle, or it is 2 → 2 at tree level.

    Returns
    -------
    complex
        The amplitude.

    References
    ----------
    G. Moore, M. R. Plesser and S. Ramgoolam, arXiv:hep-th/9111035.

    Examples
    --------
    >>> strebel.exact.c1_amplitude([0.5], [0.25, 0.25])
    0.03125j
    """
    genus = require_integer("genus", genus, 0, _HIGHEST_GENUS)
    sides = [complex_array("the energies", side).ravel().tolist() for side in (incoming, outgoing)]
    one, many = sorted(sides, key=len)
    if not one or not abs(sum(one) - sum(many)) <= 1e-9 * abs(sum(one)) < np.inf:
        raise ValueError("the energies must be finite, and the two sides must have the same sum")
    energies = np.array(one + many)
    if not (
        (not energies.real.any() or not energies.imag.any())
        and (energies.real + energies.imag > 0).all()
    ):
        raise ValueError("the energies must be all positive, or all i times positive")
    if 2 * genus + len(one) + len(many) < 3:
        raise ValueError("1 → 1 at genus 0 is not stable: a sphere needs 3 punctures")
    if (genus, len(one), len(many)) == (0, 2, 2):
        return 1j * prod(one + many) * (1 + 1j * max(one + many, key=abs))
    if len(one) > 1:
        raise UnknownValueError("only 1 → n, n → 1, and 2 → 2 at tree level are listed")
    k, coldness = -1j * one[0], 0 if radius is None else 1 / _radii(radius).item()
    factors = [(1, -k - 1), (coldness, -1), *((-1j * omega, 1) for omega in many)]
    falling = prod(j - k for j in range(1, 2 * genus + len(many) - 1))
    return complex(1j * prod(one + many) * falling * _coefficient(genus, factors))


def type0b_amplitude(incoming: ArrayLike, outgoing: ArrayLike, genus: int = 0) -> complex:
    r"""Return the matrix model's tree amplitude of the type 0B string's tachyons, with α′ = 2.

    Each side of the Fermi sea is that of the c = 1 string, with twice the energies. So
    A = i ∏ω W, with W = 1 for 1 → 2, and for 1 → 3 and 2 → 2

    .. math:: W = 1 + 2i \max \omega.

    Parameters
    ----------
    incoming, outgoing, genus
        As in `strebel.type0b_amplitude`.

    Returns
    -------
    complex
        The amplitude.

    References
    ----------
    B. Balthazar, V. A. Rodriguez and X. Yin, arXiv:2201.05621.

    Examples
    --------
    >>> strebel.exact.type0b_amplitude([0.5], [0.25, 0.25])
    0.03125j
    """
    sides = [2 * complex_array("the energies", side).ravel() for side in (incoming, outgoing)]
    if require_integer("genus", genus, 0) or (count := sum(map(len, sides))) > 4:
        raise UnknownValueError("only trees with three or four tachyons are listed for type 0B")
    return c1_amplitude(sides[0], sides[1]) / 2**count


def c1_free_energy(genus: int, radius: ArrayLike = 1.0) -> Any:
    r"""Return the matrix model's free energy, :math:`\mu^{2g-2} \log Z`.

    .. math:: (2g - 3)! \, R \times \text{the coefficient of } (-t^2)^g \text{ in }
       \frac{t/2}{\sinh(t/2)} \, \frac{t/2R}{\sinh(t/2R)}

    Parameters
    ----------
    genus : int
        At genus 1 it is the coefficient of −log μ, which has no factorial.
    radius : array_like
        R, with α′ = 1.

    Returns
    -------
    float or ndarray
        With the shape of `radius`.

    References
    ----------
    I. R. Klebanov, arXiv:hep-th/9108019, reviews it.

    Examples
    --------
    >>> print(f"{1 / strebel.exact.c1_free_energy(4):.9g}")
    1440
    """
    genus = require_integer("the genus of a free energy", genus, 1, _HIGHEST_GENUS)
    radii = _radii(radius)
    return (
        factorial(max(2 * genus - 3, 0)) * radii * _coefficient(genus, [(1, -1), (1 / radii, -1)])
    )[()]


def _radii(radius: ArrayLike) -> Any:
    if not (((radii := real_array("the radius", radius)) >= 1e-4) & (radii <= 1e4)).all():
        raise ValueError(f"the radius {radius!r} is not within the limits of 1e-4 and 1e4")
    return radii


def _coefficient(genus: int, factors: list[tuple[Any, Any]]) -> Any:
    """Return that of (−t²)^genus in ∏ s(x)^power, from log s(x) = Σ B_2n (xt)^2n/(2n (2n)!)."""
    numbers, series = [float(fmpq.bernoulli(n)) for n in range(2 * genus + 1)], [1.0]
    slopes = [
        numbers[2 * n] / (2 * factorial(2 * n)) * sum(power * x ** (2 * n) for x, power in factors)
        for n in range(1, genus + 1)
    ]
    for n in range(1, genus + 1):
        series.append(sum(a * b for a, b in zip(slopes, series[::-1], strict=False)) / n)
    return (-1) ** genus * series[-1]
