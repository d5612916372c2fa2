"""What is known of four gravitons of the type II string. s means α′s/4, and s + t + u = 0."""

from itertools import combinations, pairwise
from math import prod
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma, rgamma, xlogy

from strebel.exact.c1_string import UnknownValueError
from strebel.support.arrays import RealArray, number_array
from strebel.support.errors import require_integer

# The coefficient of 1 at one loop (Green and Schwarz), and those of σ₂ and σ₃ at two (D'Hoker,
# Gutperle and Phong; D'Hoker, Green, Pioline and Russo). Here σ_k = s^k + t^k + u^k.
R4, D4R4, D6R4 = 2 * np.pi**2 / 3, 4 / 3 * np.pi**4 / 90, 4 * np.pi**4 / 90
_NODES = 64


def graviton_amplitude(s: ArrayLike, t: ArrayLike, genus: int) -> Any:
    r"""Return what is known in closed form of four gravitons of the type II string.

    .. math:: A_0 = \prod_{x = s, t, u} \frac{\Gamma(1 - x)}{x \, \Gamma(1 + x)}, \qquad
       A_1(0, 0) = \frac{2\pi^2}{3}, \qquad A_2(0, 0) = 0

    Parameters
    ----------
    s, t, genus
        As in `strebel.graviton_amplitude`. With loops, s and t must be 0.

    Returns
    -------
    float, complex or ndarray
        :math:`A_g`.

    Examples
    --------
    >>> print(f"{strebel.exact.graviton_amplitude(0.3, -0.1, 0):.7g}")
    169.2464
    """
    genus, stu = require_integer("genus", genus, 0), mandelstam_triples(s, t)
    if genus:
        if genus > 2 or stu.any():
            raise UnknownValueError("with one or two loops, only the value at s = t = 0 is known")
        return np.full(stu.shape[:-1], R4 if genus == 1 else 0.0)[()]
    if ((stu == np.rint(stu.real)) & (stu.real >= 0)).any():
        raise ValueError("s, t or u lies on a pole, at 0, 1, 2, …")
    return _tree(*np.moveaxis(stu, -1, 0))[()]


def graviton_imaginary_part(s: ArrayLike, t: ArrayLike) -> Any:
    r"""Return the imaginary part of four gravitons at one loop, from unitarity.

    .. math:: \operatorname{Im} A_1 = \frac{\pi^3}{105} \, s^7 \,
       \bigl\langle A_0(s, t') \, A_0(s, t'') \bigr\rangle

    The mean is over the direction of the massless pair, on S⁸. t′ and t″ are the transfers from the
    incoming pair, and to the outgoing one.

    Parameters
    ----------
    s, t : array_like
        In the physical region below the first massive level: 0 < s < 1 and −s ≤ t ≤ 0.

    Returns
    -------
    float or ndarray
        Im A₁.

    Examples
    --------
    >>> print(f"{strebel.exact.graviton_imaginary_part(0.3, -0.1):.7g}")
    1.986762
    """
    stu = mandelstam_triples(s, t)
    if not is_physical(stu).all():
        raise UnknownValueError("unitarity is used only for 0 < s < 1 and −s ≤ t ≤ 0")
    values = [_cut(point[0], point[1]) for point in stu.reshape(-1, 3)]
    return np.reshape(values, stu.shape[:-1])[()]


def low_energy(s: float, t: float, genus: int) -> complex:
    """Return R⁴ and the box of supergravity; or D⁴R⁴, D⁶R⁴ and the first imaginary part."""
    stu = mandelstam_triples(s, t)
    if genus == 1:
        return R4 + sum(_box(*pair) for pair in combinations(stu, 2))
    return D4R4 * (stu**2).sum() + D6R4 * (stu**3).sum() + 8j * np.pi**5 / 135 * s**4


def mandelstam_triples(s: ArrayLike, t: ArrayLike) -> NDArray:
    """Return (s, t, u) along a last axis."""
    first, second = number_array("s", s), number_array("t", t)
    if not (np.isfinite(first).all() and np.isfinite(second).all()):
        raise ValueError("s and t must be finite")
    try:
        return np.stack(np.broadcast_arrays(first, second, -first - second), axis=-1)
    except ValueError:
        raise ValueError(
            f"s and t have the shapes {first.shape} and {second.shape}, which do not broadcast"
        ) from None


def is_physical(stu: NDArray) -> Any:
    s, others = stu[..., 0].real, stu[..., 1:].real
    return (s > 0) & (s < 1) & (others <= 0).all(axis=-1) & np.isreal(stu).all(axis=-1)


def _tree(s: Any, t: Any, u: Any, unit: float = 1.0) -> Any:
    """Return A₀ times the cube of the `unit`."""
    return prod(gamma(1 - x) * rgamma(1 + x) * (unit / x) for x in (s, t, u))


def _cut(s: float, t: float) -> float:
    """Return (π³/105) s⁷ × the mean of A₀A₀ over the direction of the massless pair, on S⁸.

    That direction makes the angle a with the incoming one, and φ with the plane of scattering.
    """
    angle = 2 * np.arcsin(np.sqrt(min(-t, s + t) / s))  # each tree is even in t and u
    a, across = _gauss([0, angle, np.pi - angle, np.pi])
    phi, around = _gauss([0, np.pi])
    a, weights = a[:, None], np.outer(across * np.sin(a) ** 7, around * np.sin(phi) ** 6)
    turn = np.sin(a) * np.sin(angle)
    # sin² and cos² of half the angle to the outgoing direction, with nothing that cancels
    near = np.sin((a - angle) / 2) ** 2 + turn * np.sin(phi / 2) ** 2
    far = np.cos((a + angle) / 2) ** 2 + turn * np.cos(phi / 2) ** 2
    first = _tree(s, -s * np.sin(a / 2) ** 2, -s * np.cos(a / 2) ** 2, s)
    return np.pi**3 / 105 * s * np.average(first * _tree(s, -s * near, -s * far, s), None, weights)


def _box(s: float, t: float) -> complex:
    """Return −(8π²/15) ∫dx dy Q log(−Q − i0), where Q = sxy + t(1 − x)(1 − y) is linear in y."""

    def primitive(q: RealArray) -> NDArray:
        return xlogy(q * q / 2, np.abs(q)) - q * q * (1 / 4 + 0.5j * np.pi * (q > 0))

    x, widths = _gauss([0, 1])
    start, end = t * (1 - x), s * x
    return -8 * np.pi**2 / 15 * widths @ ((primitive(end) - primitive(start)) / (end - start))


def _gauss(edges: list[float]) -> tuple[RealArray, RealArray]:
    nodes, weights = leggauss(_NODES)
    parts = [(low, (high - low) / 2) for low, high in pairwise(edges) if high > low]
    places = np.concatenate([low + half * (nodes + 1) for low, half in parts])
    return places, np.concatenate([half * weights for _, half in parts])
