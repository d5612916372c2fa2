"""The flat coordinate z of a sphere or a torus, as a series in the coordinate of each cylinder."""

import numpy as np
from numpy.typing import NDArray

from strebel.hyperbolic.differential import regular_terms
from strebel.hyperbolic.uniformise import Metric
from strebel.special.power_series import exponential, logarithm, product
from strebel.support.arrays import ComplexArray
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.surfaces.plumbing.spinors import spinor_at


def local_coordinates(plumbed: PlumbedSurface, metric: Metric, order: int) -> ComplexArray:
    """Lagrange's formula inverts the cylinder's coordinate (2w/r) exp φ(w)."""
    places, rows = np.ravel(plumbed.punctures), []
    for leg, log_radius, slope, place in zip(
        plumbed.graph.legs, metric.log_radii, _slopes(plumbed, order), places, strict=True
    ):
        rate = 1j * np.sqrt(metric.differential.kappa[leg])
        terms = regular_terms(metric.differential, leg, order)
        phi = (logarithm(_frobenius(terms, rate)) - logarithm(_frobenius(terms, -rate))) / (
            2 * rate
        )
        n = np.arange(1, order + 1)
        series = product(slope[:, None], exponential(-np.outer(phi[:order], n))).diagonal()
        rows.append(
            [0 if np.isinf(place) else place, *series / n * np.exp(n * log_radius) / 2.0**n]
        )
    return np.array(rows)


def _frobenius(terms: ComplexArray, rate: complex) -> ComplexArray:
    """Return the series of the solution χ/w^rate."""
    series = np.ones(len(terms) + 1, dtype=complex)
    for n in range(1, len(series)):
        series[n] = -terms[:n] @ series[n - 1 :: -1] / (n * (n + 2 * rate))
    return series


def _slopes(plumbed: PlumbedSurface, order: int) -> list[ComplexArray]:
    """Return the series of dz/dw on each open leg. For z = ∞ it is that of 1/z."""
    channel, n = plumbed.graph, np.arange(order)

    def to_sphere(leg: int) -> NDArray:
        return np.column_stack([spinor_at(leg, 1) - spinor_at(leg, 0), spinor_at(leg, 0)])

    def glued(a: int, b: int) -> NDArray:
        return (
            to_sphere(a) @ [[0, plumbed.q[channel.lines[a]]], [1, 0]] @ np.linalg.inv(to_sphere(b))
        )

    slopes = []
    for puncture, leg in enumerate(channel.legs):
        # All is seen from this leg, where its own neighbourhood keeps its digits.
        seen = {leg // 3: np.linalg.inv(to_sphere(leg))}
        while len(seen) < channel.spheres:
            for a, b in [*channel.tree, *(pair[::-1] for pair in channel.tree)]:
                if a // 3 in seen and b // 3 not in seen:
                    seen[b // 3] = seen[a // 3] @ glued(a, b)
        if channel.genus:  # dz is the form with poles at the fixed points of the handle
            ((a, b),) = channel.handles
            fixed = np.linalg.eig(seen[a // 3] @ glued(a, b) @ np.linalg.inv(seen[b // 3]))[1]
            series = product(*((fixed[1] / fixed[0])[:, None] ** n))
            slopes.append(2 * plumbed.puncture_forms[puncture, 0] * series)
        else:
            zero, one, pole = (seen[other // 3] @ spinor_at(other, 0) for other in channel.legs[:3])
            zero, pole = (pole, zero) if puncture == 2 else (zero, pole)
            scale = np.linalg.det([one, pole]) / np.linalg.det([one, zero])
            slope = scale * np.linalg.det([zero, pole]) / pole[0] ** 2
            slopes.append(slope * (n + 1) * (pole[1] / pole[0]) ** n)
    return slopes
