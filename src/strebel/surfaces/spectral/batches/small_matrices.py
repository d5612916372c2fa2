"""Products and Cholesky factors in compiled code, where BLAS would spend its time on copying.

Rows are contiguous, and `padded` to whole lanes. Columns never mix, so any value may pad them.
"""

import numpy as np

from strebel.support.arrays import RealArray
from strebel.support.compiling import compilable
from strebel.surfaces.spectral.batches.lanes import WIDTH, load, plus_multiple, store, zeros

_PANEL = 8 * WIDTH  # rows that are updated together, so that a large matrix is read less often


@compilable
def padded(size: int) -> int:
    return -(-size // WIDTH) * WIDTH


@compilable
def add_product(out: RealArray, factor: float, left: RealArray, right: RealArray) -> None:
    """out += factor × left @ right, in tiles of four rows. `left` may be any view."""
    last = len(out) - 1
    for column in range(0, out.shape[1], WIDTH):
        for a in range(0, len(out), 4):
            b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
            left_a, left_b, left_c, left_d = left[a], left[b], left[c], left[d]
            sum_a = sum_b = sum_c = sum_d = zeros()
            for k in range(len(right)):
                lanes = load(right, k, column)
                sum_a = plus_multiple(sum_a, left_a[k], lanes)
                sum_b = plus_multiple(sum_b, left_b[k], lanes)
                sum_c = plus_multiple(sum_c, left_c[k], lanes)
                sum_d = plus_multiple(sum_d, left_d[k], lanes)
            # Where a short tile repeats its last row, that is read before it is written.
            sum_a = plus_multiple(load(out, a, column), factor, sum_a)
            sum_b = plus_multiple(load(out, b, column), factor, sum_b)
            sum_c = plus_multiple(load(out, c, column), factor, sum_c)
            store(out, d, column, plus_multiple(load(out, d, column), factor, sum_d))
            store(out, c, column, sum_c)
            store(out, b, column, sum_b)
            store(out, a, column, sum_a)


@compilable
def factorise(matrix: RealArray) -> None:
    """Turn [G B] into [U U⁻ᵀB], with G = UᵀU. Only upper triangles count.

    If G is not definite, the last row ends up not finite.
    """
    size = len(matrix)
    for top in range(0, size, WIDTH):
        bottom, first = min(top + WIDTH, size), top - top % _PANEL
        if top == first:
            for earlier in range(0, first, _PANEL):
                _eliminate(matrix, first, min(first + _PANEL, size), earlier, earlier + _PANEL)
        _eliminate(matrix, top, bottom, first, top)
        for j in range(top, bottom):
            _scale_row(matrix, j, 1 / np.sqrt(matrix[j, j]), top)
            for i in range(j + 1, bottom):
                _add_row(matrix, i, -matrix[j, i], j, top)


@compilable
def _eliminate(matrix: RealArray, top: int, bottom: int, start: int, stop: int) -> None:
    """Take from the rows `top` to `bottom` what the finished rows `start` to `stop` give them."""
    finished = matrix[start:stop]
    add_product(matrix[top:bottom, top:], -1.0, finished[:, top:bottom].T, finished[:, top:])


@compilable
def back_substitute(factor: RealArray, columns: RealArray) -> None:
    """Turn Y into U⁻¹Y."""
    size = len(columns)
    for bottom in range(size, 0, -4):
        top = max(bottom - 4, 0)
        add_product(columns[top:bottom], -1.0, factor[top:bottom, bottom:size], columns[bottom:])
        for j in range(bottom - 1, top - 1, -1):
            _scale_row(columns, j, 1 / factor[j, j], 0)
            for i in range(top, j):
                _add_row(columns, i, -factor[i, j], j, 0)


@compilable
def _scale_row(matrix: RealArray, row: int, factor: float, start: int) -> None:
    for k in range(start, matrix.shape[1], WIDTH):
        store(matrix, row, k, plus_multiple(zeros(), factor, load(matrix, row, k)))


@compilable
def _add_row(matrix: RealArray, row: int, factor: float, other: int, start: int) -> None:
    for k in range(start, matrix.shape[1], WIDTH):
        store(matrix, row, k, plus_multiple(load(matrix, row, k), factor, load(matrix, other, k)))
