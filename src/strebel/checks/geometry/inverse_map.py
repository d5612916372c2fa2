"""Surfaces that are found from their moduli and solved again."""

import numpy as np

from strebel.checks.rows import surface_columns
from strebel.graphs.ribbon import RibbonGraph
from strebel.special.siegel import reduced_tau
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.tables import Row
from strebel.surfaces.inverse.find import find_surface
from strebel.surfaces.solve import solve
from strebel.surfaces.surface import Surface


def inverse_map(count: int, seed: int) -> list[Row]:
    """Each row has the largest relative miss of a modulus or a perimeter."""
    generator = np.random.default_rng(seed)
    taus = generator.uniform(-0.5, 0.5, count) + 1j * np.exp(generator.uniform(0, 2, count))
    rows = [_torus("torus", tau) for tau in taus] + [_torus("on a wall", 1j)]
    for punctures in 4, 5, 6:
        for _ in range(count):
            places = generator.normal(size=2 * (punctures - 3)).view(complex)
            rows.append(
                _sphere(f"{punctures} punctures", places, generator.uniform(0.5, 2, punctures))
            )
    close = 1e-6 * np.exp(2j * np.pi * generator.random(1))
    return [
        *rows,
        _sphere("on a wall", np.array([0.3]), np.ones(4)),
        _sphere("1e-6 apart", close, np.arange(2.0, 6)),
    ]


def _torus(target: str, tau: complex) -> Row:
    again = _solved_again(find_surface(tau=tau, perimeters=[3]))
    found = np.append(reduced_tau(again.period_matrix), again.perimeters)
    return _row(target, again, found, np.array([tau, 3]))


def _sphere(target: str, places: ComplexArray, perimeters: RealArray) -> Row:
    again = _solved_again(find_surface(punctures=[0, 1, np.inf, *places], perimeters=perimeters))
    found = np.append(again.punctures[3:], again.perimeters).astype(complex)
    return _row(target, again, found, np.append(places, perimeters))


def _solved_again(surface: Surface) -> Surface:
    """Start each word elsewhere, and use other nodes than the search did."""
    graph = RibbonGraph(tuple(face[1:] + face[:1] for face in surface.graph.faces))
    return solve(graph, surface.lengths, tolerance=1e-11)


def _row(target: str, surface: Surface, found: ComplexArray, wanted: ComplexArray) -> Row:
    where = {"target": target, "genus": surface.genus, "punctures": len(surface.graph.faces)}
    where |= {"modulus_re": wanted[0].real, "modulus_im": wanted[0].imag}
    return (
        surface_columns(surface) | where | {"relative_difference": np.abs(found / wanted - 1).max()}
    )
