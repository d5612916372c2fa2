"""Hyperbolic surfaces against the known values of three curves, and Selberg's trace formula."""

import numpy as np
from scipy.integrate import quad
from scipy.special import exp1, expn

from strebel.checks.geometry.period_matrices import SPECIAL_CURVES
from strebel.checks.rows import listed, sides, surface_columns
from strebel.graphs.ribbon import RibbonGraph
from strebel.hyperbolic.find import find_hyperbolic, hyperbolic_surface
from strebel.hyperbolic.surface import HyperbolicSurface
from strebel.support.tables import Row
from strebel.surfaces.solve import solve

_BRING = (-0.5 + 0.18667646246281j) * np.array(
    [[4, 1, -1, 1], [1, 4, 1, -1], [-1, 1, 4, 1], [1, -1, 1, 4]]
)
# Ω, the systole, and the first two eigenvalues with their multiplicities. Bolza's are from
# Strohmaier and Uski, arXiv:1110.2150; the others from particular solutions on one triangle.
CURVES = {
    "Bolza": (SPECIAL_CURVES["Bolza"][1], 3.05714183896, {3.83888725884: 3, 5.35360134119: 4}),
    "Klein": (SPECIAL_CURVES["Klein"][1], 3.93594624883, {2.67793290665: 8, 6.62251299459: 7}),
    "Bring": (_BRING, 4.60318330951, {1.91689687611: 6, 2.79166618596: 5}),
}
BOLZA_DETERMINANT = 4.72273280445
# The heat kernel is split at this time. What lies past the next two is below 1e-9.
_TIME, _HIGHEST, _LONGEST = 1.0, 20, 10.5


def hyperbolic_surfaces(curves: list[str], count: int, seed: int) -> list[Row]:
    """`count` random surfaces of genus 2 join Bolza's in the trace formula."""
    rows, generator = [], np.random.default_rng(seed)
    for name in curves:
        omega, systole, spectrum = CURVES[name]
        surface, known = find_hyperbolic(omega), np.repeat(list(spectrum), list(spectrum.values()))
        found = surface.laplace_spectrum(len(known) + 1)[1:]
        rows.append(_row(name, surface, "systole", surface.systole, systole))
        rows += [
            _row(name, surface, "eigenvalue", *pair) for pair in zip(found, known, strict=True)
        ]
        if name == "Bolza":
            determinant = np.exp(surface.log_determinant)
            rows.append(_row(name, surface, "determinant", determinant, BOLZA_DETERMINANT))
            rows += _traces(name, surface)
    for number in range(count):
        lengths, channel = generator.uniform(1.5, 4, 3), ("theta", "dumbbell")[number % 2]
        surface = hyperbolic_surface(channel, lengths, lengths * generator.uniform(-0.5, 0.5, 3))
        rows += _traces(f"random {channel}", surface)
    return rows


def _row(name: str, surface: HyperbolicSurface, quantity: str, found: float, known: float) -> Row:
    where = {"method": "spectral", "surface": name, "quantity": quantity}
    where |= {"lengths": listed(surface.lengths), "twists": listed(surface.twists)}
    return where | sides(found, known)


def _traces(name: str, surface: HyperbolicSurface) -> list[Row]:
    spectral, geometric, log_determinant = selberg(surface)
    determinants = np.exp([surface.log_determinant, log_determinant])
    return [
        _row(name, surface, "heat trace", spectral, geometric),
        _row(name, surface, "Selberg's determinant", *determinants),
    ]


def selberg(surface: HyperbolicSurface) -> tuple[float, float, float]:
    """Return the heat trace from the eigenvalues, the same from the geodesics, and log det′Δ.

    The determinant takes long times from the first, and short ones from the second.
    """
    handles = surface.genus - 1
    eigenvalues = surface.laplace_spectrum((_HIGHEST + 3) * handles + 3)
    primitive, counts = surface.length_spectrum(_LONGEST)
    lengths = np.outer(np.arange(1, _LONGEST / primitive[0]), primitive)
    weights = counts * primitive * np.exp(-lengths / 2) / -np.expm1(-lengths)

    def geodesics(t: float) -> float:
        return (weights * np.exp(-t / 4 - lengths**2 / (4 * t))).sum() / np.sqrt(4 * np.pi * t)

    r = np.arange(0.025, 8, 0.05)
    mu, plancherel = r * r + 0.25, 0.05 * handles * np.pi / np.cosh(np.pi * r) ** 2
    slope = exp1(_TIME * eigenvalues[1:]).sum() - np.euler_gamma - np.log(_TIME)  # ζ′(0)
    slope += quad(lambda t: geodesics(t) / t, 0, _TIME, epsabs=1e-12)[0]
    slope += plancherel @ (mu * np.log(mu) - mu - expn(2, mu * _TIME) / _TIME)
    geometric = plancherel @ np.exp(-mu * _TIME) / _TIME + geodesics(_TIME)
    return np.exp(-_TIME * eigenvalues).sum(), geometric, -slope


def along_a_family(word: str, points: int, longest: float) -> list[Row]:
    """One edge grows, and the others have the length 1."""
    graph, rows = RibbonGraph.from_word(word), []
    for edge in np.geomspace(1, longest, points):
        glued = solve(graph, [1] * (graph.edge_count - 1) + [edge])
        surface = find_hyperbolic(glued)
        lengths = np.repeat(*surface.length_spectrum(5))[:6:2]
        row = surface_columns(glued) | {
            "long_edge": edge,
            "first_eigenvalue": surface.laplace_spectrum(2)[1],
        }
        rows.append(row | {f"geodesic_{k + 1}": length for k, length in enumerate(lengths)})
    return rows
