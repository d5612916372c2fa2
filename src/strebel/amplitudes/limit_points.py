"""An amplitude where its integral has a pole that a zero cancels, from its values nearby."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from strebel.amplitudes.quadrature import Integral
from strebel.support.errors import PoleError

# Irrational, so that round energies do not land on another singular point.
_STEPS = np.array([1, -1, 2, -2, 3, -3, 4, -4]) / np.sqrt(70_001)


def improved(direct: Integral, nearby: Callable[[float], Integral]) -> Integral:
    """Interpolate an analytic function to 0, if that is better. Two points fewer give the error."""
    found = {}
    for step in _STEPS:
        try:
            found[step] = nearby(step)
        except PoleError:
            found[1.1 * step] = nearby(1.1 * step)
        if min(point.error for point in found.values()) > direct.error / 30:
            return direct  # the digits are lost for another reason than a pole
    steps, (values, errors, nodes) = list(found), np.array(list(found.values())).T
    fine, coarse = (
        BarycentricInterpolator(steps[:count], np.eye(len(steps))[:count], rng=0)(0)
        for count in (len(steps), len(steps) - 2)
    )
    error = abs((fine - coarse) @ values) + np.abs(fine) @ errors.real
    return direct if direct.error < error else Integral(fine @ values, error, int(nodes.real.sum()))
