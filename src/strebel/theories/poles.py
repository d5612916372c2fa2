"""The poles of Liouville theory's couplings in the momentum of a neck."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import PoleError
from strebel.theories.dozz import first_pole

_SAME = 1e-9
_NEAREST = 1e-7  # to P = 0, past which the measure's zero hides a pole
_NEAREST_ELSEWHERE = 1e-3
_LARGEST_CIRCLE = 0.05
_MOST_CROSSED = 40


class RemovablePinchError(ValueError):
    """Two poles of one coupling meet. The correlator is then the limit from nearby momenta."""


class Poles(NamedTuple):
    near: float  # the least distance from the real axis
    far: float  # the same, without the poles beside P = 0
    circles: list[tuple[complex, float]]  # round those that have crossed it upward


def neck_poles(b: complex, channel: Channel, neck: int, external: NDArray) -> Poles:
    half, necks = (b + 1 / b).real / 2, len(channel.necks)
    loop = channel.necks[neck][0] // 3 == channel.necks[neck][1] // 3
    near = far = half / (1 + loop)
    tallest = np.abs(external.imag).sum() + half
    lower: list[ComplexArray] = []  # that start below the axis, at each end of the neck
    for sphere in {end // 3 for end in channel.necks[neck]}:
        lines = channel.lines[3 * sphere :][:3]
        outer = external[lines[lines >= necks] - necks]
        height = np.abs(outer.imag).sum()
        if necks > 1:
            require_short_of_poles(height, 1 + 6 * (b + 1 / b) ** 2, "the operators on one sphere")
        if len(outer) + loop < 2:  # another neck's momentum moves its poles along the axis
            near, far = min(near, half - height), min(far, half - height)
            continue
        sums = np.array([outer @ signs for signs in product((1, -1), repeat=len(outer))])
        lower.append(
            np.add.outer(
                sums,
                -1j * _zeros(b, min(max(tallest - 2 * half, 0), _MOST_CROSSED * b.real) + b.real),
            ).ravel()
            / (1 + loop)
        )
    poles = np.concatenate([np.zeros(0), *lower])
    far = min(far, np.abs(poles.imag)[np.abs(poles.real) > _SAME].min(initial=far))
    if far < _NEAREST_ELSEWHERE:
        raise PoleError("these momenta put a pole of Liouville theory on the contour")
    near = max(min(near, far, np.abs(poles.imag).min(initial=near)), _NEAREST)
    return Poles(near, far, _circles(lower))


def _zeros(b: complex, reach: float) -> ComplexArray:
    """Return Q/2 + mb + n/b, for all mb and n/b up to this real part."""
    m, n = (np.arange(max(reach, 0) / period.real + 1) * period for period in (b, 1 / b))
    return np.add.outer(m, n).ravel() + (b + 1 / b) / 2


def _circles(lower: list[ComplexArray]) -> list[tuple[complex, float]]:
    """A crossed pole that meets one from above pinches the contour.

    If they come from the two ends of the neck, the correlator diverges.
    """
    poles = np.concatenate([np.zeros(0), *lower])
    crossed = poles[poles.imag > _SAME]
    if len(lower) == 2 and (np.abs(np.add.outer(*lower)) < _SAME).any():
        raise PoleError(
            "these momenta are a resonance of Liouville theory: two poles pinch the contour, "
            "and the correlator has a pole of its own"
        )
    if (np.abs(np.add.outer(crossed, poles)) < _SAME).any():
        raise RemovablePinchError
    circles: list[tuple[complex, float]] = []
    for pole in crossed:
        if not any(abs(pole - centre) < _SAME for centre, _ in circles):
            distances = np.abs(np.append(poles, -poles) - pole)
            circles.append((pole, min(_LARGEST_CIRCLE, distances[distances > _SAME].min() / 4)))
        if len(circles) > _MOST_CROSSED:
            raise ValueError(
                f"more than the limit of {_MOST_CROSSED} poles have crossed the contour"
            )
    return circles


def require_short_of_poles(sums: RealArray | float, c: complex, where: str) -> None:
    if (worst := np.max(sums, initial=0)) >= (pole := first_pole(c)):
        raise ValueError(
            f"Σ|Im P| of {where} is {worst:.6g}, which is past the first pole, at Re Q/2 = "
            f"{pole:.6g}; residues are added only with one modulus, and not by the sampler"
        )
