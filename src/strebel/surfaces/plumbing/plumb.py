"""One plumbed surface, with as many modes as its necks need."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from strebel.support.arrays import ComplexArray, RealArray, as_vectors, complex_array
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_PLUMBING_MODES
from strebel.surfaces.plumbing.modes import solve_modes
from strebel.surfaces.plumbing.pairing import CHANNELS, Pairing

_GOAL = 1e-13


@dataclass(frozen=True, eq=False)
class Plumbed:
    """Spheres joined by w w′ = q. `channel` is a name, or else the pairs of legs.

    `oscillator_partition_function` is that of one chiral boson in this frame, and is 1 at q = 0.
    `error_estimate` is the absolute error of Ω and the relative error of that function.
    """

    channel: str | tuple[tuple[int, int], ...]
    q: ComplexArray
    period_matrix: ComplexArray
    oscillator_partition_function: complex
    error_estimate: float

    @property
    def genus(self) -> int:
        return len(self.period_matrix)


def plumb(channel: Any, q: ArrayLike) -> Plumbed:
    """Join three-holed spheres by necks w w′ = q, one q for each neck.

    `channel` is "theta", "dumbbell", or pairs of legs, where sphere s has the legs 3s, 3s + 1 and
    3s + 2. See docs/plumbing.md for the coordinates and the cycles.

    >>> tau = plumb("dumbbell", [-1e-9, -1e-9, 1e-9]).period_matrix[0, 0]
    >>> print(f"{np.exp(2j * np.pi * tau).real:.2e}")
    4.00e-09
    """
    pairing, values = Pairing.read(channel), checked_q(channel, q)
    log_q = np.log(values)
    log_radii, modes = disc_radii(pairing, log_q.real), 4
    found: list[ComplexArray] = []
    error = np.inf
    while error > _GOAL and modes * 2 * len(values) <= MAX_PLUMBING_MODES:
        solved = solve_modes(pairing, log_q[None], (modes,) * len(values), log_radii)
        sign, size = np.linalg.slogdet(solved.systems[0])
        found.append(np.append(solved.period_matrices, sign * np.exp(size)))
        if len(found) > 1:
            error = np.abs(found[-1] - found[-2]).max() / min(1, abs(found[-1][-1]))
        modes += (modes + 1) // 2
    if error > 1e-10:
        warn_inaccurate(f"the plumbing {verdict(error)}: two necks nearly touch")
    # Every eigenvalue of 1 − A has a positive real part, which fixes the sign of the root.
    oscillators = np.exp(-np.log(np.linalg.eigvals(solved.systems[0])).sum() / 2)
    name = next((name for name, necks in CHANNELS.items() if necks == pairing.necks), pairing.necks)
    return Plumbed(name, values, solved.period_matrices[0], complex(oscillators), max(error, 1e-15))


def checked_q(channel: Any, q: ArrayLike) -> ComplexArray:
    count, values = len(Pairing.read(channel).necks), as_vectors(complex_array("q", q), q)
    if values.shape != (count,):
        raise ValueError(
            f"{count} necks need as many values of q, but q has the shape {values.shape}"
        )
    for neck in np.flatnonzero(~np.isfinite(values) | (values == 0)):
        raise ValueError(
            f"the q of neck {neck + 1} is {values[neck]:g}; it must be finite and not 0"
        )
    return values


def disc_radii(pairing: Pairing, log_sizes: RealArray) -> RealArray:
    """Return the logarithms of radii, with the product |q| on each neck, at which no discs meet.

    Discs of radii ρ and ρ′ on one sphere are apart if (1 + 3ρ)(1 + 3ρ′) < 4.
    """
    legs = np.arange(2 * len(log_sizes))
    sides, necks = np.sign(pairing.partners - legs), pairing.leg_necks
    pairs = np.array([pair for sphere in legs.reshape(-1, 3) for pair in combinations(sphere, 2)])

    def radii(shifts: RealArray) -> RealArray:
        return log_sizes[necks] / 2 + sides * shifts[necks]

    def overlaps(shifts: RealArray) -> RealArray:
        return np.logaddexp(0, np.log(3) + radii(shifts))[pairs].sum(axis=1) - np.log(4)

    shifts = np.zeros(len(log_sizes))
    if overlaps(shifts).max() > -0.05:  # the least of the worst overlap is a convex problem
        room = {"type": "ineq", "fun": lambda x: x[-1] - overlaps(x[:-1])}
        start = np.append(shifts, overlaps(shifts).max())
        shifts = minimize(lambda x: x[-1], start, constraints=room, tol=1e-10).x[:-1]
    if overlaps(shifts).max() >= 0:
        first, second = sorted(necks[pairs[overlaps(shifts).argmax()]] + 1)
        names = (
            f"necks {first} and {second}" if first != second else f"the two ends of neck {first}"
        )
        raise ValueError(f"{names} overlap on their sphere; equal necks need |q| < 1/9")
    return radii(shifts)
