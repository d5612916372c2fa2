"""Adaptive quadrature in one variable, for arrays of integrands with jumps and kinks."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from strebel.support.arrays import RealArray

# Clenshaw and Curtis's rule has nodes at both ends, so no jump can hide beside one.
_NODES = -np.cos(np.pi * np.arange(17) / 16)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_NODES, 16))
_WEIGHTS = np.array([0 if k % 2 else 2 / (1 - k * k) for k in range(17)]) @ _TO_COEFFICIENTS
_SECTIONS = np.linspace(0, 1, 7)

# Gives the values and their own errors, each of the shape (nodes, entries). Where there is one
# entry, it stands for as many as there are elsewhere.
Integrand = Callable[[RealArray], tuple[NDArray, RealArray]]


class Sum(NamedTuple):
    """Each field has a number for each entry of the integrand."""

    value: Any
    size: Any  # the integral of the absolute value
    error: Any  # of the rule
    inherited: Any  # from the errors of the values


class _Panel(NamedTuple):
    nodes: RealArray
    values: NDArray
    total: Sum


def adaptive_sum(integrand: Integrand, edges: Sequence[float], goal: float, splits: int) -> Sum:
    """Split the worst panel, at a jump if it has one, until each error is `goal` times its size.

    Each entry may cause as many `splits`.
    """
    panels = _panels(integrand, list(pairwise(edges)))
    spent: Any = 0
    while True:
        total = Sum(*map(sum, zip(*(panel.total for panel in panels), strict=True)))
        unmet = (total.error > np.maximum(goal * total.size, 4 * total.inherited)) & (
            spent < splits
        )
        if not unmet.any():
            return total
        entry = int(unmet.argmax())
        spent = spent + (np.arange(len(unmet)) == entry)
        errors = [panel.total.error.take(entry, mode="clip") for panel in panels]
        worst = panels.pop(int(np.argmax(errors)))
        start, stop = worst.nodes[[0, -1]]
        if jump := _jump(integrand, worst, entry, goal * total.size[entry] / 16):
            panels += [jump, *_panels(integrand, [(start, jump.nodes[0]), (jump.nodes[1], stop)])]
        else:
            panels += _panels(integrand, list(pairwise([start, (start + stop) / 2, stop])))


def _panels(integrand: Integrand, ends: list[tuple[float, float]]) -> list[_Panel]:
    nodes = np.array([(start * (1 - _NODES) + stop * (1 + _NODES)) / 2 for start, stop in ends])
    values, errors = (part.reshape(*nodes.shape, -1) for part in integrand(nodes.ravel()))
    tails = 4 * np.abs(_TO_COEFFICIENTS[-4:] @ values).max(axis=1)
    half_widths = (nodes[:, -1:] - nodes[:, :1]) / 2
    parts = _WEIGHTS @ values, _WEIGHTS @ np.abs(values), tails, _WEIGHTS @ errors
    totals = map(Sum, *(half_widths * part for part in parts))
    return list(map(_Panel, nodes, values, totals))


def _jump(integrand: Integrand, panel: _Panel, entry: int, allowed: float) -> _Panel | None:
    """Close in on the roughest step of one entry. It is a jump if it keeps its height."""
    nodes, values = panel.nodes, panel.values
    first_height = 0.0
    while True:
        slopes = np.diff(values.take(entry, 1, mode="clip")) / np.maximum(np.diff(nodes), 1e-300)
        # What a step has beyond the smaller of its neighbours' slopes is no part of a smooth rise.
        beside = np.array([np.append(slopes[1], slopes[:-1]), np.append(slopes[1:], slopes[-2])])
        heights = np.abs(slopes - beside).min(axis=0) * np.diff(nodes)
        step = int(heights.argmax())
        first_height = first_height or heights[step]
        if heights[step] <= first_height / 3:
            return None
        nodes, values = nodes[step : step + 2], values[step : step + 2]
        width = nodes[1] - nodes[0]
        if heights[step] * width / 2 <= allowed or width < 1e-13 * (1 + abs(nodes[1])):
            error = np.abs(values[1] - values[0]) * width / 2
            sums = values.mean(axis=0) * width, np.abs(values).mean(axis=0) * width
            return _Panel(nodes, values, Sum(*sums, 0 * error, error))
        nodes = nodes[0] + width * _SECTIONS
        values = np.array(np.broadcast_arrays(values[0], *integrand(nodes[1:-1])[0], values[1]))
