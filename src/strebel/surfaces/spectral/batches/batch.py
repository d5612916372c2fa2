"""Many trivalent surfaces of one genus and number of faces, solved at once on matched nodes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.homology import chord_intersections, face_boundaries, symplectic_basis
from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.spectral.batches.kernel import solve_each
from strebel.surfaces.spectral.batches.small_matrices import padded
from strebel.surfaces.spectral.determinants import CONE_EXPONENTS
from strebel.surfaces.spectral.energy import SELF_CHORD, sinc_correction
from strebel.surfaces.spectral.node_pattern import Pattern
from strebel.surfaces.spectral.periods import log_separations, period_matrices, period_vectors
from strebel.surfaces.spectral.variation import by_edges


class Batch(NamedTuple):
    """The first axis of each array counts the surfaces. What was not asked for is empty."""

    graphs: Sequence[RibbonGraph]
    lengths: RealArray  # scaled to sum to π
    perimeters: RealArray
    solved: RealArray  # 1, or NaN where G was not definite and the rest is a placeholder
    period_matrices: ComplexArray
    log_separations: RealArray
    puncture_forms: ComplexArray  # f_I(0) on the first disk
    bare_log_z: RealArray  # of the free boson, and of the twisted one: shape (2, surfaces)
    slopes: ComplexArray  # ∂Ω/∂log ℓ

    def overwrite(self, rows: list[int], other: "Batch") -> None:
        """Put the periods of another solve of these rows in their place."""
        for name in "solved", "period_matrices", "log_separations", "puncture_forms", "slopes":
            if (array := getattr(self, name)).size:
                array[rows] = getattr(other, name)


def solve_batch(
    graphs: Sequence[RibbonGraph],
    lengths: RealArray,
    pattern: Pattern,
    bases: dict[int, IntArray] | None = None,
    *,
    determinants: bool = False,
    slopes: bool = False,
) -> Batch:
    """`bases` holds the cycles of those surfaces that are not to have their graph's usual ones."""
    tables, constraints = (np.array(part) for part in zip(*map(_tables, graphs), strict=True))
    (count, edges, columns), genus = constraints.shape, graphs[0].genus
    for row, cycles in (bases or {}).items():
        constraints[row, :, : 2 * genus] = (cycles @ chord_intersections(graphs[row])).T
    faces, edge_segments, segment_edges, corner_vertices = tables.transpose(1, 0, 2)[1:]
    rows, lengths = np.arange(count)[:, None], np.pi * lengths / lengths.sum(axis=1, keepdims=True)
    spans = lengths[rows, segment_edges]
    perimeters = np.zeros((count, len(graphs[0].faces)))
    np.add.at(perimeters, (rows, faces), spans)
    angles = 2 * np.pi * spans / perimeters[rows, faces]
    scales = np.full((count, 2 * edges // 3), np.inf)
    np.minimum.at(scales, (rows, corner_vertices), spans)
    end_scales = scales[rows, corner_vertices[rows, edge_segments]].reshape(count, edges, 2)
    ranges = pattern.depth + np.log(lengths[..., None] / end_scales)
    intervals = pattern.intervals(ranges.sum(axis=2))
    longest = 1 << int(intervals.max()).bit_length()

    grams = np.empty((count, columns + 2, columns + 2))
    log_dets = np.empty((count * determinants, 2))
    stretches = np.zeros((count * slopes, 2 * edges, columns, padded(columns)))
    correction = sinc_correction(longest, determinants)[0].copy()
    profiles = _profiles(pattern, longest)
    arguments = tables, angles, intervals, ranges, profiles, correction, SELF_CHORD, constraints
    solve_each(*arguments, grams, log_dets, stretches)

    failed = ~np.isfinite(grams).all(axis=(1, 2))
    grams[failed] = np.eye(columns + 2)
    form = np.linalg.inv(grams[:, :columns, :columns])
    omega = period_matrices(form, genus)[0]
    failed |= np.linalg.eigvalsh(omega.imag).min(axis=1, initial=1) <= 0
    omega[failed] = 1j * np.eye(genus)
    normalise = form[:, :, : 2 * genus] @ period_vectors(omega)
    modes = grams[:, -2, :columns] + 1j * grams[:, -1, :columns]
    derivatives: ComplexArray = np.zeros(0, dtype=complex)
    if determinants:
        log_dets[:, 0] -= np.linalg.slogdet(form)[1]
        log_dets += np.outer(np.log(scales).sum(axis=1), list(CONE_EXPONENTS.values()))
    if slopes:
        stretches = stretches[..., :columns]
        stretches[failed] = 0
        derivatives = congruent(by_edges(stretches, angles, faces, edge_segments), normalise)
        derivatives = (derivatives + derivatives.mT) * (-0.25j / np.pi)
    return Batch(
        graphs,
        lengths,
        perimeters,
        np.where(failed, np.nan, 1),
        omega,
        log_separations(form, genus),
        (modes[:, None] @ normalise)[:, 0] / (2j * np.pi),
        -log_dets.T / 2,
        derivatives,
    )


def congruent(matrices: NDArray, change: NDArray) -> ComplexArray:
    """Return TᵀMᵀT for matrices M of shape (surfaces, edges, n, n) and each surface's T."""
    (count, edges, size, _), new_size = matrices.shape, change.shape[-1]
    half = (matrices.reshape(count, -1, size) @ change).reshape(count, edges, size, new_size)
    return (half.mT.reshape(count, -1, size) @ change).reshape(count, edges, new_size, new_size)


@lru_cache(maxsize=8192)
def _tables(graph: RibbonGraph) -> tuple[IntArray, RealArray]:
    table = [
        graph.following,
        graph.segment_faces,
        [segment for pair in graph.edge_segments for segment in pair],
        graph.segment_edges,
        graph.corner_vertices,
    ]
    cycles = symplectic_basis(graph) @ chord_intersections(graph)
    return np.array(table), np.vstack([cycles, face_boundaries(graph)[1:]]).T.astype(float).copy()


@lru_cache(maxsize=16)
def _profiles(pattern: Pattern, size: int) -> RealArray:
    profiles = np.zeros((size, 4, size))
    for intervals in range(1, size):
        profiles[intervals, :, : intervals + 1] = pattern.profile(intervals)
    return profiles
