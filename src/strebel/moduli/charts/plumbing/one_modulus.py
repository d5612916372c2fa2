"""Rules for the tiles of M₀₄ and M₁₁: from the wall to a length ℓ₀, and from there to the cusp."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.neck_chart import Truncation, plumbed_roughly
from strebel.moduli.charts.plumbing.tile import WIDEST
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface

EXACT = Truncation(modes=1e-16)
_BODY_ENDS = 1.2, 7.0  # ℓ₀ on the sphere and on the torus, which lies past the wall
_FARTHEST = 1e9


class Rule(NamedTuple):
    """∫ dℓ dθ/2π is the sum with these weights. The rows go outward."""

    log_q: ComplexArray
    weights: RealArray


def body_end(channel: Channel) -> float:
    """Return log|q| at ℓ₀."""
    return np.log(WIDEST) - _BODY_ENDS[channel.genus]


def body_rule(channel: Channel, size: int) -> Rule:
    return rule_up_to(channel, lambda angles: body_end(channel), size, size * 2 // 3)


def rule_up_to(channel: Channel, end: Callable[[RealArray], Any], size: int, radial: int) -> Rule:
    """Gauss's rule in θ between the tile's corners, and in log|q| from its wall to `end(θ)`."""
    if channel.genus:
        angles, widths = _gauss(2 * size, 0, 2 * np.pi)
        walls = _torus_wall(channel, angles)
    else:
        angles, widths = _gauss(size, -np.pi / 2, np.pi / 2)
        angles, widths = np.append(angles, angles + np.pi), np.tile(widths, 2)
        walls = -np.arccosh(2 + np.abs(np.cos(angles)))
    logs, lengths = _gauss(radial, walls, end(angles))
    return Rule(logs + 1j * angles, -lengths * widths / (2 * np.pi))


def tail_rule(channel: Channel, size: int) -> Rule:
    """The trapezoid rule in θ, and in v for ℓ − ℓ₀ = exp(v − exp(−v)), which suits any decay."""
    step = 6 / size
    v = np.arange(-3.6, np.log(_FARTHEST), step)[:, None]
    lengths, angles = np.exp(v - np.exp(-v)), 2 * np.pi * (np.arange(size) + 0.5) / size
    weights = step * lengths * (1 + np.exp(-v)) * np.full(size, 1 / size)
    return Rule(body_end(channel) - lengths + 1j * angles, weights)


def surfaces_at(channel: Channel, log_q: ComplexArray) -> PlumbedSurface:
    return plumbed_roughly(channel, np.reshape(log_q, (-1, 1)) + 0j, EXACT)


def _torus_wall(channel: Channel, angles: RealArray) -> RealArray:
    """Return the log|q| at which |τ| = 1. It moves nearly as −2π Im τ does."""
    logs = np.full(len(angles), -7.5)
    for _ in range(12):
        tau = surfaces_at(channel, logs + 1j * angles).period_matrix.ravel()
        logs += 2 * np.pi * (tau.imag - np.sqrt(1 - (tau.real - np.rint(tau.real)) ** 2))
    return logs


def _gauss(size: int, start: RealArray | float, stop: float) -> tuple[RealArray, RealArray]:
    nodes, weights = leggauss(size)
    half = (stop - np.asarray(start)) / 2
    return start + np.multiply.outer(nodes + 1, half), np.multiply.outer(weights, half)
