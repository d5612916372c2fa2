import numpy as np
import pytest
from numba import njit
from pytest import approx

from strebel.support.compiling import _reached
from strebel.surfaces.spectral.batches import kernel, lanes, small_matrices
from strebel.surfaces.spectral.batches.small_matrices import padded

add_product, back_substitute, factorise = (
    njit(error_model="numpy")(getattr(small_matrices, name))
    for name in ("add_product", "back_substitute", "factorise")
)
SIZES = 1, 3, 4, 7, 8, 9, 63, 64, 65, 133, 200  # round the edges of tiles, lanes and panels


def bordered(size, columns):
    """Return G, B, and [G B] with NaN wherever no entry should be read."""
    generator = np.random.default_rng(size)
    root, border = generator.normal(size=(size, 2 * size)), generator.normal(size=(size, columns))
    matrix = np.full((size, padded(size + columns)), np.nan)
    matrix[:, : size + columns] = np.hstack([root @ root.T, border])
    matrix[np.tril_indices(size, -1)] = np.nan
    return root @ root.T, border, matrix


@pytest.mark.parametrize(("rows", "inner"), [(0, 3), (1, 1), (2, 0), (3, 5), (4, 9), (13, 2)])
def test_a_product_changes_its_own_block_alone(rows, inner):
    generator = np.random.default_rng(0)
    left, right, whole = map(generator.random, [(inner, rows), (inner, 16), (rows + 2, 20)])
    expected = whole.copy()
    expected[1:-1, 3:19] += 0.3 * left.T @ right
    add_product(whole[1:-1, 3:19], 0.3, left.T, right)
    assert whole == approx(expected, rel=1e-14)


@pytest.mark.parametrize("size", SIZES)
def test_the_factor_and_the_solution_are_lapacks(size):
    gram, border, matrix = bordered(size, 11)
    factorise(matrix)
    assert np.triu(matrix[:, :size]) == approx(np.linalg.cholesky(gram).T, abs=1e-12)
    columns = np.zeros((size, 16))
    columns[:, :11] = matrix[:, size : size + 11]
    back_substitute(matrix, columns)
    assert columns[:, :11] == approx(np.linalg.solve(gram, border), abs=1e-12)


@pytest.mark.parametrize("row", [0, 5, 64, 69])
@pytest.mark.parametrize("diagonal", [-1, 0, np.nan])
def test_a_matrix_that_is_not_definite_spoils_the_last_row(row, diagonal):
    matrix = bordered(70, 2)[2]
    matrix[row, row] = diagonal
    factorise(matrix)
    assert not np.isfinite(matrix[-1, 69:72]).any()


def test_the_cache_of_the_kernel_heeds_the_instructions():
    assert {lanes.__name__, small_matrices.__name__} <= _reached(kernel.__name__)
