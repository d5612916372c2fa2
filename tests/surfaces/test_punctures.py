import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_cell
from strebel.graphs.ribbon import PANTS
from strebel.surfaces.spectral.batches.batch import solve_batch
from strebel.surfaces.spectral.determinants import bare_log_z
from strebel.surfaces.spectral.node_pattern import Pattern
from strebel.surfaces.spectral.nodes import Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods

TYPES = [(0, 4), (0, 5), (0, 6), (1, 2), (1, 3), (2, 2)]


@pytest.mark.parametrize("ratio", [0.1, 1e-5, 1e-12])
@pytest.mark.parametrize(("genus", "faces"), TYPES)
def test_labels_starts_and_resolution_change_nothing(genus, faces, ratio):
    graph, lengths = random_cell(genus, faces, round(-np.log10(ratio)), ratio)
    surface, generator = strebel.solve(graph, lengths), np.random.default_rng(0)
    labels, order = generator.permutation(len(lengths)), generator.permutation(faces)
    words = [np.roll(labels[np.array(graph.faces[f]) - 1], generator.integers(9)) for f in order]
    other = strebel.solve(strebel.RibbonGraph.from_faces(words), 3 * lengths[np.argsort(labels)])
    size = max(1, np.abs(surface.log_separations).max())
    moved = surface.log_separations[np.ix_(order, order)]
    assert other.log_separations == approx(moved, abs=2 * size * surface.error_estimate)
    assert other.perimeters == approx(3 * surface.perimeters[order])
    assert strebel.log_string_measure(other) == approx(
        strebel.log_string_measure(surface), abs=1e-7
    )
    finer = solve_periods(place_nodes(surface.disks, Resolution(0.45, 42)))
    assert finer.log_separations == approx(
        surface.log_separations, abs=size * surface.error_estimate
    )
    if genus:
        omega = surface.period_matrix
        assert finer.omega == approx(omega, abs=np.abs(omega).max() * surface.error_estimate)
        assert strebel.winding_sum(other.period_matrix) == approx(strebel.winding_sum(omega), 1e-10)


@pytest.mark.parametrize(("genus", "faces"), [(1, 2), (1, 3), (2, 2)])
def test_one_forms_and_the_abel_map_agree_across_the_seams(genus, faces):
    surface = strebel.solve(*random_cell(genus, faces, 0))
    disks, omega = surface.disks, surface.period_matrix

    def on(segment, along):
        z = np.exp(1j * (disks.corner_angles[segment] + along * disks.segment_angles[segment]))
        face = surface.graph.segment_faces[segment]
        return z * surface.one_forms(z, face) / surface.perimeters[face], surface.abel_map(z, face)

    for first, second in surface.graph.edge_segments:
        (here, start), (there, end) = on(first, 0.3), on(second, 0.7)
        assert here == approx(-there, abs=1e-8)
        windings = np.linalg.solve(omega.imag, (end - start).imag)
        windings = np.append(windings, (end - start).real - omega.real @ windings)
        assert windings == approx(np.rint(windings), abs=1e-8)
    assert surface.abel_map(0, faces - 1) == approx(surface.punctures[-1], abs=1e-11)


@pytest.mark.parametrize(("genus", "faces"), [(0, 4), (1, 2), (2, 2)])
def test_the_prime_form_on_any_disk_starts_as_a_difference(genus, faces):
    surface = strebel.solve(*random_cell(genus, faces, 1))
    assert surface.prime_form(0.3j + 1e-4, 0.3j, face=1) == approx(1e-4, rel=1e-5)


@pytest.mark.parametrize(("genus", "faces"), [(1, 2), (2, 2)])
def test_period_derivatives_against_finite_differences(genus, faces):
    graph, lengths = random_cell(genus, faces, 2)
    step = 1e-5 * np.random.default_rng(0).normal(size=len(lengths))
    up, down = (strebel.solve(graph, lengths + s).period_matrix for s in (step, -step))
    slopes = strebel.solve(graph, lengths).period_derivatives()
    assert np.tensordot(step, slopes, 1) == approx((up - down) / 2, abs=1e-11)


def test_a_zero_length_is_the_limit_of_a_short_one():
    graph = strebel.RibbonGraph.from_faces([[1, 2, 3], [1, 4, 5], [2, 5, 6], [3, 6, 4]])
    wall, beside = (strebel.solve(graph, [short, 2, 3, 4, 5, 6]) for short in (0, 1e-13))
    assert not wall.graph.is_trivalent
    assert wall.punctures[3] == approx(beside.punctures[3], abs=1e-10)


@pytest.mark.parametrize(("genus", "faces"), [(0, 5), (1, 2), (2, 1)])
def test_the_compiled_kernel_agrees_with_the_solver(genus, faces):
    graph, lengths = random_cell(genus, faces, 3, 1e-3)
    surface, pattern = strebel.solve(graph, lengths), Pattern.for_determinants(1e-8)
    batch = solve_batch([graph], lengths[None], pattern, determinants=True)
    assert batch.period_matrices[0] == approx(surface.period_matrix, abs=1e-8)
    assert batch.log_separations[0] == approx(surface.log_separations, abs=1e-8)
    bare = [bare_log_z(surface.disks, pattern, twisted=twisted) for twisted in (False, True)]
    assert batch.bare_log_z[:, 0] == approx(bare, abs=1e-9)


@pytest.mark.parametrize(
    ("graph", "method", "cause"),
    [
        (PANTS, "paper", "lattice has one face"),
        (strebel.RibbonGraph.from_faces([[1], [1]]), "spectral", "not stable"),
    ],
)
def test_bad_graphs_are_refused(graph, method, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.solve(graph, [9] * graph.edge_count, method)
