"""The Laplacian's eigenvalues, by spectral elements on the strips (docs/methods/hyperbolic.md)."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss
from scipy import sparse
from scipy.interpolate import BarycentricInterpolator
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from strebel.fields.virasoro.truncation import Series
from strebel.hyperbolic.group import Coordinates
from strebel.hyperbolic.spine import Edge, spine
from strebel.montecarlo.workers import one_thread
from strebel.support.arrays import IntArray, RealArray

GOAL = 1e-8
_HIGHEST_DEGREE = 30
_SHIFT = 1.0
_MODES = 0.4  # that must agree across a neck, for each node of its widest element


def eigenvalues(coordinates: Coordinates, count: int, goal: float = GOAL) -> Series:
    """Raise the degree until the change, which is the error, is below the goal times λ + 1."""
    edges = list(spine(coordinates))
    # By Weyl's law, λ is about the count over g − 1.
    degree = int(0.5 * -np.log(goal) + 0.6 * np.sqrt(count / (coordinates.channel.genus - 1)))
    with one_thread:
        values = _lowest(*_resolvent(coordinates, edges, degree), count)
        while True:
            degree += 2 + degree // 12
            values, before = _lowest(*_resolvent(coordinates, edges, degree), count), values
            errors = np.abs(values - before) + 1e-11 * (1 + values) ** 2
            if (errors < goal * (1 + values)).all() or degree >= _HIGHEST_DEGREE:
                return Series(np.append(0.0, values[1:]), np.append(0.0, errors[1:]))


def _lowest(resolvent: Callable, size: int, count: int) -> RealArray:
    """Lanczos can miss a copy of a multiple eigenvalue, so look again beside those found."""
    generator, values, vectors = np.random.default_rng(0), np.zeros(0), np.zeros((size, 0))

    def beside_the_known(x: RealArray) -> RealArray:
        image = resolvent(x - vectors @ (vectors.T @ x))
        return image - vectors @ (vectors.T @ image)

    operator = LinearOperator((size, size), beside_the_known, dtype=float)
    new, found = eigsh(operator, count + 2, v0=generator.normal(size=size), tol=1e-11)
    while True:
        values, vectors = np.append(values, new), np.hstack([vectors, found])
        least = np.sort(values)[-count]
        if eigsh(operator, 1, v0=generator.normal(size=size), tol=1e-3)[0][0] < 0.995 * least:
            break
        new, found = eigsh(operator, 4, v0=generator.normal(size=size), tol=1e-11)
        if new.max() <= least * (1 + 1e-10):
            break
    return np.sort(1 / values)[:count] - _SHIFT


def _resolvent(
    coordinates: Coordinates, edges: Sequence[Edge], degree: int
) -> tuple[Callable, int]:
    """Return 1/(Δ + shift) in orthonormal nodes, with a multiplier for each mode of each neck."""
    nodes = _numbered(coordinates, edges, degree)
    stiffness, areas = zip(*(_element(edge, degree) for edge in edges), strict=True)
    size = nodes.max() + 1
    gather = sparse.csr_array((np.ones(nodes.size), (np.arange(nodes.size), nodes.ravel())))
    masses = gather.T @ np.repeat(areas, 2, axis=0).ravel()
    energy = (
        gather.T @ sparse.block_diag([matrix for matrix in stiffness for _ in range(2)]) @ gather
    )
    mortar = _mortar(coordinates, edges, nodes)
    system = sparse.block_array(
        [[energy + sparse.diags_array(_SHIFT * masses), mortar.T], [mortar, None]]
    )
    factor = splu(system.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
    roots, multipliers = np.sqrt(masses), np.zeros(mortar.shape[0])
    return lambda x: roots * factor.solve(np.append(roots * x, multipliers))[:size], size


@cache
def _lobatto(degree: int) -> tuple[RealArray, RealArray, RealArray]:
    """Return the nodes and weights on [0, 1], and the matrix that differentiates."""
    polynomial = Legendre.basis(degree)
    x = np.concatenate([[-1], np.sort(polynomial.deriv().roots().real), [1]])
    values = polynomial(x)
    slopes = 2 * values[:, None] / values / (x[:, None] - x + np.eye(len(x))) * (1 - np.eye(len(x)))
    return (
        (x + 1) / 2,
        1 / (degree * (degree + 1) * values**2),
        slopes - np.diag(slopes.sum(axis=1)),
    )


def _element(edge: Edge, degree: int) -> tuple[sparse.sparray, RealArray]:
    """Return ∫|∇u|² as a matrix, and the area of each node. The nodes go by s, and then by ρ."""
    (x, weights, slopes), width = _lobatto(degree), edge.stop - edge.start
    s = edge.start + width * x[:, None]
    top = np.arcsinh(np.sinh(edge.a) * np.cosh(s))
    dt, dtop = np.cosh(edge.a) / np.cosh(top) ** 2, np.sinh(edge.a) * np.sinh(s) / np.cosh(top)
    stretch = np.cosh(top * x) * dt
    areas = (np.outer(weights, weights) * width * top * stretch).ravel()

    def times(factors: RealArray) -> sparse.sparray:
        return sparse.diags_array(np.broadcast_to(factors, stretch.shape).ravel())

    unit = sparse.eye_array(degree + 1)
    outward = times(1 / top) @ sparse.kron(unit, slopes)
    along = times(1 / stretch) @ (sparse.kron(slopes / width, unit) - times(x * dtop) @ outward)
    area = sparse.diags_array(areas)
    return outward.T @ area @ outward + along.T @ area @ along, areas


def _numbered(coordinates: Coordinates, edges: Sequence[Edge], degree: int) -> IntArray:
    """Number the nodes by (edge, side, s, ρ), so that those which coincide are one."""
    nodes = np.arange(2 * len(edges) * (degree + 1) ** 2).reshape(len(edges), 2, degree + 1, -1)
    links, rings = [nodes[:, :, :, -1].swapaxes(0, 1).reshape(2, -1)], dict[int, list]()
    lengths = coordinates.lengths[coordinates.channel.lines]
    for edge, both in zip(edges, nodes, strict=True):
        for (leg, centre, direction), element in zip(edge.sides, both, strict=True):
            middle = centre + direction * edge.t((edge.start + edge.stop) / 2)
            rings.setdefault(leg, []).append((middle % lengths[leg], element[::direction]))
    for ring in rings.values():
        ordered = [element for _, element in sorted(ring, key=lambda entry: entry[0])]
        links += [np.array([ordered[i - 1][-1], element[0]]) for i, element in enumerate(ordered)]
    ends = np.hstack(links)
    graph = sparse.coo_array((np.ones(ends.shape[1]), ends), shape=(nodes.size,) * 2)
    return connected_components(graph, directed=False)[1].reshape(nodes.shape)


def _mortar(coordinates: Coordinates, edges: Sequence[Edge], nodes: IntArray) -> sparse.sparray:
    """Ask the Fourier modes of the two sides of each neck to agree. A neck joins t to τ − t."""
    degree, blocks = nodes.shape[-1] - 1, []
    x, weights = leggauss(3 * degree)
    basis = BarycentricInterpolator(_lobatto(degree)[0], np.eye(degree + 1), rng=0)((x + 1) / 2)
    for legs, length, twist in zip(coordinates.channel.necks, *coordinates[1:3], strict=True):
        touching = [
            (edge, side, element[:, 0])
            for edge, both in zip(edges, nodes, strict=True)
            for side, element in zip(edge.sides, both, strict=True)
            if side.leg in legs
        ]
        widest = max(edge.t(edge.stop) - edge.t(edge.start) for edge, _, _ in touching)
        k = np.arange(int(_MODES * degree * length / widest) + 1)
        rows = np.zeros((len(k), nodes.max() + 1), dtype=complex)
        for edge, (leg, centre, direction), rim in touching:
            s = edge.start + (edge.stop - edge.start) * (x + 1) / 2
            dt = (
                weights
                * (edge.stop - edge.start)
                * np.cosh(edge.a)
                / (1 + (np.sinh(edge.a) * np.cosh(s)) ** 2)
            )
            t, sign = centre + direction * edge.t(s), 1 if leg == legs[0] else -1
            waves = np.exp(2j * np.pi * np.outer(k, t if sign > 0 else twist - t) / length)
            np.add.at(rows.T, rim, sign * (waves * dt @ basis).T / length)
        blocks.append(sparse.csr_array(np.vstack([rows.real, rows[1:].imag])))
    return sparse.vstack(blocks)
