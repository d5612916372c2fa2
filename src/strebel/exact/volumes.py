"""The quantum volumes of the Virasoro minimal string, as intersection numbers.

    V_{g,n} = ∫ exp[(c − 13)κ₁/24 + Σ P_j² ψ_j − Σ_k B_2k κ_2k/(2k (2k)!)]

over M̄_{g,n} (Collier, Eberhardt, Mühlmann and Rodriguez, arXiv:2309.10846).
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, factorial, prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strebel.support.arrays import number_array
from strebel.support.errors import require_integer

Powers = tuple[int, ...]
_MOST_MODULI, _MOST_PUNCTURES = 12, 10


def minimal_string_volume(genus: int, momenta: ArrayLike = (), c: ArrayLike = 25) -> Any:
    r"""Return a quantum volume of the Virasoro minimal string, from intersection numbers.

    .. math:: V_{g,n}(P) = \int_{\overline{\mathcal M}{}_{g,n}} \exp\Bigl[\frac{c - 13}{24} \kappa_1
       + \sum_j P_j^2 \psi_j - \sum_k \frac{B_{2k} \, \kappa_{2k}}{2k \, (2k)!}\Bigr]

    Parameters
    ----------
    genus, momenta, c
        As in `strebel.minimal_string_volume`, with at most 12 moduli and 10 punctures.

    Returns
    -------
    float, complex or ndarray
        The volume.

    References
    ----------
    S. Collier, L. Eberhardt, B. Mühlmann and V. Rodriguez, arXiv:2309.10846.

    Examples
    --------
    >>> print(f"{138240 * strebel.exact.minimal_string_volume(2):.12g}")
    31
    """
    squares = np.atleast_1d(number_array("the momenta", momenta)) ** 2
    a = (number_array("c", c) - 13) / 24
    if not (np.isfinite(squares).all() and np.isfinite(a).all()):
        raise ValueError("c and the momenta must be finite")
    terms = volume_polynomial(*checked_space(genus, squares.shape[-1]), a)
    volume = sum(coefficient * (squares**d).prod(axis=-1) for d, coefficient in terms.items())
    return np.real_if_close(volume)[()]


def checked_space(genus: int, punctures: int) -> tuple[int, int]:
    genus = require_integer("genus", genus, 0)
    punctures = require_integer("the number of punctures", punctures, 0, _MOST_PUNCTURES)
    if 2 * genus - 2 + punctures <= 0:
        raise ValueError(f"genus {genus} with {punctures} puncture(s) is not stable")
    require_integer("the number of moduli", 3 * genus - 3 + punctures, 0, _MOST_MODULI)
    return genus, punctures


def volume_polynomial(genus: int, punctures: int, a: Any) -> dict[Powers, Any]:
    """Return the coefficient of each ∏(P_j²)^d_j, for a = (c − 13)/24."""
    degree = 3 * genus - 3 + punctures
    # This is [(−½ − a)^(k+1) − (½ − a)^(k+1)]/(k + 1)!, without the terms that cancel.
    weights = [
        -sum(
            (-a) ** (k - j) / (2**j * factorial(j + 1) * factorial(k - j))
            for j in range(0, k + 1, 2)
        )
        for k in range(degree + 1)
    ]
    return intersections(genus, punctures, weights)


def intersections(genus: int, punctures: int, weights: list[Any]) -> dict[Powers, Any]:
    """Return the coefficients of ∫ exp(classes κ + Σ x_j ψ_j), as a polynomial in the x_j.

    The classes κ are traded for more points, and one with ψ^(k+1) has `weights[k]`.
    """
    degree = 3 * genus - 3 + punctures

    @cache
    def coefficient(powers: Powers) -> Any:
        return (
            sum(
                float(witten_number(genus, tuple(sorted([*powers, *(k + 1 for k in extra)]))))
                * prod(weights[k] ** m / factorial(m) for k, m in Counter(extra).items())
                for extra in _partitions(degree - sum(powers))
            )
            / prod(map(factorial, powers))
            + 0 * weights[-1]
        )

    return {powers: coefficient(tuple(sorted(powers))) for powers in _powers(punctures, degree)}


@cache
def witten_number(genus: int, powers: Powers) -> Fraction:
    """Return ∫ ∏ψ_j^d_j, for sorted d, by the recursion of Dijkgraaf, Verlinde and Verlinde."""
    count = len(powers)
    if genus < 0 or 2 * genus - 2 + count <= 0 or sum(powers) != 3 * genus - 3 + count:
        return Fraction(0)
    if 2 * genus - 2 + count == 1:
        return Fraction(1, 24**genus)

    def number(genus: int, *powers: int) -> Fraction:
        return witten_number(genus, tuple(sorted(powers))) if min(powers) >= 0 else Fraction(0)

    k, rest = powers[0] - 1, powers[1:]
    total = sum(
        Fraction(_odd_factorial(k + d), _odd_factorial(d - 1))
        * number(genus, *rest[:j], k + d, *rest[j + 1 :])
        for j, d in enumerate(rest)
    )
    for r in range(k):
        s = k - 1 - r
        pinched = number(genus - 1, r, s, *rest) + sum(
            ways * number(part, r, *left) * number(genus - part, s, *right)
            for left, right, ways in _splits(rest)
            for part in range(genus + 1)
        )
        total += _odd_factorial(r) * _odd_factorial(s) * pinched / 2
    return Fraction(total) / _odd_factorial(k + 1)


def _odd_factorial(n: int) -> int:
    """Return (2n + 1)!!."""
    return prod(range(1, 2 * n + 2, 2))


def _splits(powers: Powers) -> Iterator[tuple[list[int], list[int], int]]:
    counts = Counter(powers)
    for taken in product(*(range(n + 1) for n in counts.values())):
        left = Counter(dict(zip(counts, taken, strict=True)))
        ways = prod(map(comb, counts.values(), taken))
        yield list(left.elements()), list((counts - left).elements()), ways


def _partitions(total: int, largest: int | None = None) -> Iterator[Powers]:
    if not total:
        yield ()
    for first in range(1, min(total, largest or total) + 1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))


def _powers(count: int, most: int) -> Iterator[Powers]:
    if not count:
        yield ()
        return
    for first in range(most + 1):
        yield from ((first, *rest) for rest in _powers(count - 1, most - first))
