"""The integrands of some strings on the torus, as a user of `modular_integral` writes them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from strebel.special.torus_functions import dedekind_eta as eta
from strebel.special.torus_functions import jacobi_theta as theta
from strebel.theories.lattice import Lattice

Integrand = Callable[[Any, Any], Any]


def height(tau: Any, tau_bar: Any) -> Any:
    return (tau - tau_bar) / 2j


def moonshine(tau: Any, tau_bar: Any) -> Any:
    return (sum(theta(index, tau) ** 8 for index in (2, 3, 4)) / 2) ** 3 / eta(tau) ** 24 - 744


def bosonic(tau: Any, tau_bar: Any) -> Any:
    return height(tau, tau_bar) ** -12 * (eta(tau) * eta(-tau_bar)) ** -24


def characters(n: int, tau: Any) -> tuple[Any, Any, Any]:
    """Return O, V and S = C of SO(2n)."""
    two, three, four = ((theta(index, tau) / eta(tau)) ** n / 2 for index in (2, 3, 4))
    return three + four, three - four, two


def o16_o16(tau: Any, tau_bar: Any) -> Any:
    (o, v, s), (o_bar, v_bar, s_bar) = characters(8, tau), characters(4, -tau_bar)
    z = v_bar * (o * o + s * s) - s_bar * (2 * o * s + v * v + s * s) + 2 * o_bar * v * s
    return z / (height(tau, tau_bar) ** 4 * (eta(tau) * eta(-tau_bar)) ** 8)


def mass_shift(tau: Any, tau_bar: Any) -> Any:
    loops = sum(theta(index, 2 * tau) * theta(index, -2 * tau_bar) for index in (2, 3))
    return height(tau, tau_bar) ** -2.5 * loops / (16 * np.pi * (eta(tau) * eta(-tau_bar)) ** 6)


def circle(radius: float) -> Integrand:
    lattice = Lattice.narain([[radius**2]])
    return lambda tau, tau_bar: np.sqrt(height(tau, tau_bar)) * lattice.theta(tau, tau_bar)


def o16_o16_on_a_circle(radius: float) -> Integrand:
    """Over R, so that it tends to the integrand in ten dimensions."""
    factor = circle(radius)
    return lambda tau, tau_bar: o16_o16(tau, tau_bar) * factor(tau, tau_bar) / radius


def threshold(t: complex, u: complex) -> Integrand:
    """The two-torus with the Kähler modulus T and the complex structure U, less its zero mode."""
    metric = t.imag / u.imag * np.array([[1, u.real], [u.real, abs(u) ** 2]])
    lattice = Lattice.narain(metric, [[0, t.real], [-t.real, 0]])
    return lambda tau, tau_bar: height(tau, tau_bar) * (lattice.theta(tau, tau_bar) - 1)
