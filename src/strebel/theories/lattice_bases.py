"""Bases of the classic lattices, as rows."""

import re

import numpy as np
from flint import fmpz_mat

from strebel.special.ellipsoids import short_basis
from strebel.support.arrays import RealArray
from strebel.support.limits import MAX_LATTICE_RANK

_GOLAY = 1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1  # the polynomial that generates the code


def simple_roots(name: str) -> RealArray:
    """Take a name such as A2, D4 or E6. The roots are numbered as by Bourbaki."""
    match = re.fullmatch(r"([ADE])_?(\d{1,2})", str(name).strip().upper())
    kind, rank = (match[1], int(match[2])) if match else ("A", 0)
    least, most = {"A": (1, MAX_LATTICE_RANK // 2), "D": (3, MAX_LATTICE_RANK // 2), "E": (6, 8)}[
        kind
    ]
    if not least <= rank <= most:
        raise ValueError(
            f"the algebra must be A1 or D3 and up, to the limit of rank {MAX_LATTICE_RANK // 2}, "
            f"or E6, E7 or E8, and not {name!r}"
        )
    edges = [(i, i + 1) for i in range(rank - 1)]
    if kind == "D":
        edges[-1] = rank - 3, rank - 1
    if kind == "E":
        edges[:2] = (0, 2), (1, 3)
    cartan = 2 * np.eye(rank)
    for i, j in edges:
        cartan[i, j] = cartan[j, i] = -1
    return np.linalg.cholesky(cartan)


def spin32() -> RealArray:
    return _spanned([*2 * _even_sums(16), np.ones(16)]) / 2


def leech() -> RealArray:
    words = [np.append(np.roll(np.pad(_GOLAY, (0, 11)), shift), 1) for shift in range(12)]
    return _spanned([*4 * _even_sums(24), *2 * np.array(words), [-3] + [1] * 23]) / np.sqrt(8)


def _even_sums(rank: int) -> RealArray:
    return np.eye(rank) + np.eye(rank)[0]


def _spanned(rows: list) -> RealArray:
    normal = fmpz_mat(np.array(rows, dtype=int).tolist()).hnf()
    basis = np.array([list(map(int, row)) for row in normal.tolist()], dtype=float)[: len(rows[0])]
    return short_basis(basis @ basis.T) @ basis
