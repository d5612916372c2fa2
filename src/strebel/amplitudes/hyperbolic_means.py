"""Means over the closed hyperbolic surfaces of one genus.

Each function returns 1 beside its values. A mean is the ratio of two such integrals, in which the
noise of the tile cancels.
"""

from typing import Any

import numpy as np

from strebel.amplitudes.weil_petersson import background
from strebel.hyperbolic.sampled import SOLVED_SHARE
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.support.limits import DISJOINT_LENGTH


def sampler(genus: int, of: str) -> NeckSampler:
    function = {"systole": _systole, "first_eigenvalue": _first_eigenvalue}[of]
    return NeckSampler(genus, 0, background(genus, (), function))


def _systole(surface: Any) -> list[float]:
    """Return whether it passes 2 asinh 1, and its length. The shortest neck stands in for most."""
    sample, row = surface.sample, surface.row
    guess = 2 * np.pi * sample.rough_lines[row].min()
    values = [float(guess > DISJOINT_LENGTH), guess]
    if sample.uniforms[row, 1] < SOLVED_SHARE:
        systole = sample.alone(row).systole
        exact = systole > DISJOINT_LENGTH, systole
        values = [
            rough + (true - rough) / SOLVED_SHARE for rough, true in zip(values, exact, strict=True)
        ]
    return [*values, 1.0]


def _first_eigenvalue(surface: Any) -> list[float]:
    return [surface.laplace_spectrum(2, errors=True).value[1], 1.0]
