"""One-face graphs in bulk, as rows of bytes.

Entry i of a *diagram* is the number of steps from segment i forward to its partner. Isomorphic
graphs have the same diagram up to rotation, so the least rotation is a canonical form.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.ribbon import RibbonGraph
from strebel.support.arrays import IntArray
from strebel.support.storage import read_arrays, write_arrays

Diagrams = NDArray[np.uint8]
_BATCH = 2000


def connected_by_flips(graph: RibbonGraph) -> Diagrams:
    """Return the sorted canonical diagrams of all graphs that Whitehead flips reach from one."""
    size = len(graph.word)
    start = ((np.array([graph.partner]) - np.arange(size)) % size).astype(np.uint8)
    shells = [_canonical_strings(start)]
    while len(shells[-1]):
        frontier = shells[-1].view(np.uint8).reshape(-1, size)
        batches = (frontier[i : i + _BATCH] for i in range(0, len(frontier), _BATCH))
        found = np.concatenate([np.unique(_canonical_strings(_flips(b))) for b in batches])
        # A flip can be undone, so a graph met before lies in one of the last two shells.
        shells.append(np.setdiff1d(found, np.concatenate(shells[-2:])))
    return np.sort(np.concatenate(shells)).view(np.uint8).reshape(-1, size)


def automorphism_counts(diagrams: Diagrams) -> IntArray:
    size = diagrams.shape[1]
    counts = np.ones(len(diagrams), dtype=np.int64)
    for order in range(2, size + 1):
        if size % order == 0:
            counts[(diagrams == np.roll(diagrams, size // order, axis=1)).all(axis=1)] = order
    return counts


def graph_of(diagram: Diagrams) -> RibbonGraph:
    size = len(diagram)
    partner = [(i + step) % size for i, step in enumerate(diagram.tolist())]
    return RibbonGraph.from_permutations([*range(1, size), 0], partner)


def save_diagrams(path: str | Path, diagrams: Diagrams) -> None:
    symmetries = automorphism_counts(diagrams).astype(np.uint8)
    write_arrays(path, "graphs", {"diagrams": diagrams, "automorphism_counts": symmetries})


def load_diagrams(path: str | Path) -> Diagrams:
    return read_arrays(path, "graphs")["diagrams"]


def _canonical_strings(diagrams: Diagrams) -> NDArray[np.bytes_]:
    count, size = diagrams.shape
    doubled = np.ascontiguousarray(np.hstack([diagrams, diagrams]))
    rotations: NDArray[np.bytes_] = np.ndarray(
        (count, size), f"S{size}", buffer=doubled, strides=(2 * size, 1)
    )
    return rotations[np.arange(count), rotations.argmin(axis=1)]


def _flips(diagrams: Diagrams) -> Diagrams:
    """Flip every edge of every diagram."""
    size = diagrams.shape[1]
    segments = np.arange(size, dtype=np.int16)
    all_partners = (segments + diagrams) % size
    source, first = np.nonzero(all_partners > segments)
    partner, row = all_partners[source], np.arange(len(source))
    # Contracting the edge leaves four corners at one vertex. Its segments move to the other two.
    place = np.tile(2 * segments, (len(row), 1))
    for segment in (first, partner[row, first]):
        place[row, segment] = 2 * partner[row, segment - 1] - 1
    order = place.argsort(axis=1, kind="stable")
    position = np.empty_like(partner)
    np.put_along_axis(position, order, segments, axis=1)
    moved_partner = np.take_along_axis(position, np.take_along_axis(partner, order, 1), 1)
    return ((moved_partner - segments) % size).astype(np.uint8)
