"""The compiled solver of the samplers against the NumPy one, in all that it returns."""

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_cell
from strebel.surfaces.spectral.batches.batch import solve_batch
from strebel.surfaces.spectral.determinants import bare_log_z
from strebel.surfaces.spectral.node_pattern import Pattern

SPACES = [(1, 1), (2, 1), (3, 1), (0, 4), (1, 2), (1, 3), (2, 2)]


@pytest.mark.parametrize("smallest_ratio", [0.3, 1e-6])
@pytest.mark.parametrize(("genus", "faces"), SPACES)
def test_both_solvers_agree(genus, faces, smallest_ratio):
    graphs, lengths = zip(
        *(random_cell(genus, faces, s, smallest_ratio) for s in range(3)), strict=True
    )
    pattern = Pattern.for_determinants(1e-6)
    batch = solve_batch(graphs, np.array(lengths), pattern, determinants=True, slopes=genus > 0)
    for row, surface in enumerate(map(strebel.solve, graphs, lengths)):
        assert batch.period_matrices[row] == approx(surface.period_matrix, abs=1e-9)
        assert batch.log_separations[row] == approx(surface.log_separations, abs=1e-9)
        bare = [bare_log_z(surface.disks, pattern, twisted=twisted) for twisted in (False, True)]
        assert batch.bare_log_z[:, row] == approx(bare, abs=1e-9)
        if genus:
            assert batch.puncture_forms[row] == approx(surface.one_forms(0), abs=1e-8)
            assert batch.slopes[row] == approx(surface.log_length_slopes[0], abs=1e-8)


@pytest.mark.parametrize(("genus", "faces"), [(1, 2), (1, 3), (2, 2)])
def test_derivatives_with_several_faces_against_differences(genus, faces):
    graph, lengths = random_cell(genus, faces, 1)
    step = 1e-5 * np.random.default_rng(0).normal(size=len(lengths))
    ahead, behind = (strebel.solve(graph, lengths + s).period_matrix for s in (step, -step))
    change = np.tensordot(2 * step, strebel.solve(graph, lengths).period_derivatives(), 1)
    assert np.abs(change - (ahead - behind)).max() < 1e-6 * np.abs(change).max()
