"""Identities of lattices: T-duality, crossing with windings, and Schottky's relation."""

from itertools import combinations

import numpy as np

from strebel.checks.rows import sides
from strebel.graphs.enumeration import random_graph
from strebel.special.siegel import siegel_reduce
from strebel.support.tables import Row
from strebel.surfaces.plumbing.flat_frame import flat_surface, flipped
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.solve import solve
from strebel.theories.chiral_sums import theta_powers
from strebel.theories.correlators import correlator
from strebel.theories.lattice import Lattice


def lattices(count: int, seed: int) -> list[Row]:
    generator, rows = np.random.default_rng(seed), []
    for _ in range(count):
        root, twist = generator.normal(size=(2, 2)) / 4 + np.eye(2), generator.normal()
        metric, b_field = root @ root.T, twist * np.array([[0, 1], [-1, 0]])
        dual = np.linalg.inv(metric + b_field)
        surface = plumb("theta", 0.01 * np.exp(2j * np.pi * generator.random(3)))
        tori = (
            Lattice.narain(metric, b_field),
            Lattice.narain((dual + dual.T) / 2, (dual - dual.T) / 2),
        )
        rows.append(_row("T-duality", *(correlator(torus, surface).value for torus in tori)))

        charges = generator.integers(-1, 2, (3, 4))
        torus = Lattice.narain(metric, b_field, [*charges, -charges.sum(axis=0)])
        places = generator.normal(size=(4, 2)) @ [1, 1j]
        plane, known = flat_surface(places), on_the_plane(torus, places)
        rows += [
            _row("crossing", correlator(torus, surface).value, known)
            for surface in (plane, flipped(plane, 0))
        ]
    return rows + [_schottky(genus, seed) for genus in (4, 5)]


def on_the_plane(lattice: Lattice, places: np.ndarray) -> complex:
    """Return ∏ ε z^(p_L·p_L′) z̄^(p_R·p_R′) over the pairs, on a Narain torus."""
    left, right, total = lattice.charges @ lattice.left, lattice.charges @ lattice.right, 1 + 0j
    momenta, windings = np.hsplit(lattice.charges, 2)
    for i, j in combinations(range(len(places)), 2):
        z, spin = places[i] - places[j], round(left[i] @ left[j] - right[i] @ right[j])
        total *= (-1) ** (momenta[i] @ windings[j]) * z**spin * abs(z) ** (2 * right[i] @ right[j])
    return total


def _schottky(genus: int, seed: int) -> Row:
    """The two lattices of rank 16 agree up to genus 4. The row of genus 5 is the control."""
    graph = random_graph(genus, seed)
    omega = siegel_reduce(solve(graph, np.ones(graph.edge_count)).period_matrix)[0][None]
    squared, other = theta_powers(8, omega).item() ** 2, theta_powers(16, omega).item()
    return _row(f"Schottky at genus {genus}", squared, other, in_summary=genus < 5)


def _row(identity: str, found: complex, known: complex, in_summary: bool = True) -> Row:
    where = {"method": "spectral", "identity": identity}
    return where | sides(complex(found), complex(known), in_summary=in_summary)
