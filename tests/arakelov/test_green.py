import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_cell, random_surface
from strebel import arakelov_green
from strebel.special.modular_forms import dedekind_eta, torus_prime_form


@pytest.mark.parametrize("faces", [1, 3])  # the second has a face with one edge
def test_the_closed_form_on_a_torus(faces):
    surface, generator = strebel.solve(*random_cell(1, faces, 1)), np.random.default_rng(0)
    tau = surface.period_matrix.item()
    z, w = np.array([0, 0.3, 0.9, 0.999, 1]) * np.exp(7j * generator.random((2, 5)))
    w[-2] = 1  # a vertex
    for pair in {(0, 0), (faces - 1, 0), (faces // 2, faces - 1)}:
        u = surface.abel_map(z, pair[0]) - surface.abel_map(w[1:], pair[1]).T
        thetas = np.vectorize(torus_prime_form)(u, tau) * 2 * np.pi * dedekind_eta(tau) ** 2
        exact = np.log(np.abs(thetas)) - np.pi * u.imag**2 / tau.imag
        assert arakelov_green(surface, z[:, None], w[1:], pair) == approx(exact, abs=1e-9)


@pytest.mark.parametrize(("genus", "faces"), [(2, 1), (3, 1), (2, 2)])
def test_it_is_symmetric_and_continuous_across_the_seams(genus, faces):
    surface = strebel.solve(*random_cell(genus, faces, 0))
    z = np.array([0, 0.4j, -0.95, np.exp(2j), 0.999 * np.exp(2.01j)])
    table = arakelov_green(surface, z[:, None], z)
    assert np.isneginf(table.diagonal()).all()
    assert table == approx(table.T, abs=1e-9)
    disks = surface.disks
    for first, second in surface.graph.edge_segments[:: surface.graph.edge_count // 2]:
        sides = [
            arakelov_green(
                surface,
                np.exp(1j * (disks.corner_angles[own] + share * disks.segment_angles[own])),
                z[1:3],
                (disks.corner_faces[own], 0),
            )
            for own, share in ((first, 0.3), (second, 0.7))
        ]
        assert sides[0] == approx(sides[1], abs=1e-9)


def test_its_mean_is_zero():
    """A quadrature over the disk, whose nodes crowd toward the corners and the source at z = 0."""
    surface, t = random_surface(2, 0, 0.5), np.arange(-22, 23) / 7
    x, weights = (
        (1 + np.tanh(np.sinh(t) * 1.4)) / 2,
        0.1 * np.cosh(t) / np.cosh(np.sinh(t) * 1.4) ** 2,
    )
    spans = surface.disks.segment_angles[:, None]
    angles, widths = (
        (surface.disks.corner_angles[:, None] + spans * x).ravel(),
        (spans * weights).ravel(),
    )
    z = x[:, None] * np.exp(1j * angles)
    with pytest.warns(strebel.AccuracyWarning, match="diverge at a vertex"):
        forms = surface.one_forms(z)
    density = np.vecdot(forms, forms @ np.linalg.inv(surface.period_matrix.imag)).real / 2
    masses = density * (x * weights)[:, None] * widths
    assert masses.sum() == approx(1, abs=1e-8)
    assert abs((masses * arakelov_green(surface, z, 0)).sum()) < 1e-8


def test_at_genus_12_with_a_loose_tolerance():
    surface = random_surface(12, 0, 0.5, tolerance=1e-4)
    table = arakelov_green(surface, [[0.3], [0.5j]], [0.3, 0.5j])
    assert table[0, 1] == approx(table[1, 0], abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((1.1, 0), "unit disk"), ((0, 0.5, (0, 1)), "face"), ((0, 0.5, 0), "pair")],
)
def test_bad_points_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        arakelov_green(random_surface(1, 0), *arguments)


@pytest.mark.parametrize("tau", [30j, 0.3 + 25j, 0.5 + 60j])
def test_points_beside_very_short_edges(tau):
    surface = strebel.find_surface(tau=tau)
    z = np.array([0.14 + 0.94j, 0.999, -0.9999 + 1e-5j, -0.5 - 0.8j])
    w = np.array([0.15 - 0.94j, -0.2 + 0.9j, 0.99 - 1e-3j, -0.999 - 1e-7j])
    u = surface.abel_map(z) - surface.abel_map(w).T
    thetas = np.vectorize(torus_prime_form)(u, tau) * 2 * np.pi * dedekind_eta(tau) ** 2
    exact = np.log(np.abs(thetas)) - np.pi * u.imag**2 / tau.imag
    assert arakelov_green(surface, z[:, None], w) == approx(exact, abs=1e-8)
    assert tau != 30j or arakelov_green(surface, z[0], w[0]) == approx(-17.300343, abs=1e-6)


def test_it_is_symmetric_beside_very_short_edges_at_genus_2():
    surface = strebel.solve(
        strebel.random_graph(2, 0), [1, 1e-18, 1e-18, 2, 1e-18, 1, 1e-18, 3, 1e-18]
    )
    z = 0.97 * np.exp(1j * np.arange(0.1, 6.2, 0.5))
    table = arakelov_green(surface, z[:, None], z)
    assert table == approx(table.T, abs=1e-8)
