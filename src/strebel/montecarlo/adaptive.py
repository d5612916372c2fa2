"""Adaptive quadrature in one variable, for integrands with jumps and kinks."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from strebel.support.arrays import RealArray

# Clenshaw and Curtis's rule has nodes at both ends, so no jump can hide beside one.
_NODES = -np.cos(np.pi * np.arange(17) / 16)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_NODES, 16))
_WEIGHTS = np.array([0 if k % 2 else 2 / (1 - k * k) for k in range(17)]) @ _TO_COEFFICIENTS
_SECTIONS = np.linspace(0, 1, 7)

Integrand = Callable[[RealArray], RealArray]  # gives two rows: values, and their own errors


class Sum(NamedTuple):
    value: float
    size: float  # the integral of the absolute value
    error: float  # of the rule
    inherited: float  # from the errors of the values


class _Panel(NamedTuple):
    nodes: RealArray
    values: RealArray
    total: Sum


def adaptive_sum(integrand: Integrand, edges: Sequence[float], goal: float, splits: int) -> Sum:
    """Split the worst panel, at a jump if it has one, until the error is `goal` times the size."""
    panels = _panels(integrand, list(pairwise(edges)))
    for remaining in reversed(range(splits + 1)):
        total = Sum(*np.sum([panel.total for panel in panels], axis=0))
        if not remaining or total.error <= max(goal * total.size, 4 * total.inherited):
            break
        worst = panels.pop(int(np.argmax([panel.total.error for panel in panels])))
        start, stop = worst.nodes[[0, -1]]
        if jump := _jump(integrand, worst, goal * total.size / 16):
            panels += [jump, *_panels(integrand, [(start, jump.nodes[0]), (jump.nodes[1], stop)])]
        else:
            panels += _panels(integrand, list(pairwise([start, (start + stop) / 2, stop])))
    return total


def _panels(integrand: Integrand, ends: list[tuple[float, float]]) -> list[_Panel]:
    nodes = np.array([(start * (1 - _NODES) + stop * (1 + _NODES)) / 2 for start, stop in ends])
    values, errors = integrand(nodes.ravel()).reshape(2, *nodes.shape)
    tails = 4 * np.abs(values @ _TO_COEFFICIENTS[-4:].T).max(axis=1)
    sums = np.array([values @ _WEIGHTS, np.abs(values) @ _WEIGHTS, tails, errors @ _WEIGHTS])
    sums *= (nodes[:, -1] - nodes[:, 0]) / 2
    return [_Panel(x, y, Sum(*total)) for x, y, total in zip(nodes, values, sums.T, strict=True)]


def _jump(integrand: Integrand, panel: _Panel, allowed: float) -> _Panel | None:
    """Close in on the roughest step of a panel. It is a jump if it keeps its height."""
    nodes, values = panel.nodes, panel.values
    first_height = 0.0
    while True:
        slopes = np.diff(values) / np.maximum(np.diff(nodes), 1e-300)
        # What a step has beyond the smaller of its neighbours' slopes is no part of a smooth rise.
        beside = np.array([np.append(slopes[1], slopes[:-1]), np.append(slopes[1:], slopes[-2])])
        heights = np.abs(slopes - beside).min(axis=0) * np.diff(nodes)
        step = int(heights.argmax())
        first_height = first_height or heights[step]
        if heights[step] <= first_height / 3:
            return None
        nodes, values = nodes[step : step + 2], values[step : step + 2]
        width = nodes[1] - nodes[0]
        if (error := heights[step] * width / 2) <= allowed or width < 1e-13 * (1 + abs(nodes[1])):
            total = Sum(values.mean() * width, np.abs(values).mean() * width, 0.0, error)
            return _Panel(nodes, values, total)
        nodes = nodes[0] + width * _SECTIONS
        values = np.concatenate([values[:1], integrand(nodes[1:-1])[0], values[1:]])
