"""Ribbon graphs, held as the words of edge labels around their faces."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from strebel.graphs.notation import Label, Word, as_label, read_face_list, read_faces

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class RibbonGraph:
    """A connected graph on an oriented surface.

    Each face lists the labels of its edges counterclockwise, so every label occurs twice. The
    segments are those occurrences, numbered from 0 through all faces. Corner i is where
    segment i starts. Edges are numbered in the order of their sorted labels.

    Attributes
    ----------
    faces : tuple
        The word of each face.
    word : tuple
        The word of the only face.
    labels : tuple
        The labels in sorted order, which is the order of the lengths.
    genus, edge_count : int
        At most 12 and 69, for a graph that is to be solved.
    is_trivalent : bool
        Whether three edges meet at every vertex.
    automorphism_count : int
        The number of symmetries that keep the orientation. They may permute the faces.

    Methods
    -------
    from_word(word)
        Make a graph from labels, or from text in any notation of docs/surfaces.md.
    from_faces(words)
        Make a graph with a word for each face.
    canonical()
        The one representative that all isomorphic graphs share.
    to_networkx()
        A `MultiDiGraph` with the labels as keys.

    Examples
    --------
    >>> torus = strebel.RibbonGraph.from_word([1, 2, 3, 1, 2, 3])
    >>> torus.genus, torus.automorphism_count
    (1, 6)
    """

    faces: tuple[Word, ...]

    def __post_init__(self) -> None:
        words = (
            face.replace(",", " ").split() if isinstance(face, str) else face for face in self.faces
        )
        labels = tuple(tuple(x if type(x) is int else as_label(x) for x in word) for word in words)
        object.__setattr__(self, "faces", labels)
        if not self.faces or not all(self.faces):
            raise ValueError("the word is empty")
        for label, count in Counter(self._segment_labels).items():
            if count != 2:
                times = "once" if count == 1 else f"{count} times"
                raise ValueError(f"label {label!r} occurs {times}; each must occur exactly twice")
        if len(self.faces) > 1:
            reached = sum(map(len, self._relabelled_from(0)))
            if reached < len(self.partner):
                raise ValueError("the faces do not form a connected graph")

    @classmethod
    def from_word(cls, word: Iterable[Label] | str) -> "RibbonGraph":
        """Return the graph with these labels, counterclockwise from z = 1.

        Text may mark inverses, and may hold several faces between | or in brackets.
        """
        return cls(read_faces(word))

    @classmethod
    def from_faces(cls, faces: Iterable[Iterable[Label] | str] | str) -> "RibbonGraph":
        """Return the graph with one word for each face."""
        return cls(read_face_list(faces))

    @classmethod
    def from_permutations(cls, following: Sequence[int], partner: Sequence[int]) -> "RibbonGraph":
        """Return the graph in which segment i precedes following[i] and is glued to partner[i]."""
        labels: dict[int, int] = {}
        return cls(
            tuple(
                tuple(labels.setdefault(min(i, partner[i]), len(labels) + 1) for i in face)
                for face in permutation_cycles(following)
            )
        )

    def __repr__(self) -> str:
        size = f"genus {self.genus}, {len(self.faces)} face{'s' * (len(self.faces) > 1)}"
        return f"<RibbonGraph {self}: {size}, {self.edge_count} edges>"

    def __str__(self) -> str:
        return " | ".join(" ".join(map(str, face)) for face in self.faces)

    @property
    def word(self) -> Word:
        """The labels around the only face."""
        if len(self.faces) != 1:
            raise ValueError(f"a graph with one face is needed; this one has {len(self.faces)}")
        return self.faces[0]

    @cached_property
    def labels(self) -> Word:
        """The edge labels in sorted order, which is the order of the lengths."""
        return tuple(sorted(set(self._segment_labels), key=_natural_order))

    @property
    def edge_count(self) -> int:
        return len(self.labels)

    @cached_property
    def genus(self) -> int:
        return (2 - len(self.vertices) + self.edge_count - len(self.faces)) // 2

    @property
    def is_trivalent(self) -> bool:
        return all(len(vertex) == 3 for vertex in self.vertices)

    @cached_property
    def segment_edges(self) -> tuple[int, ...]:
        """The edge of each segment."""
        number = {label: edge for edge, label in enumerate(self.labels)}
        return tuple(number[label] for label in self._segment_labels)

    @cached_property
    def segment_faces(self) -> tuple[int, ...]:
        """The face of each segment."""
        return tuple(number for number, face in enumerate(self.faces) for _ in face)

    @cached_property
    def edge_segments(self) -> tuple[tuple[int, int], ...]:
        """The first and second segment of each edge. An edge points along its first."""
        order = sorted(range(len(self.segment_edges)), key=self.segment_edges.__getitem__)
        return tuple(zip(order[::2], order[1::2], strict=True))

    @cached_property
    def partner(self) -> tuple[int, ...]:
        """The segment glued to each segment."""
        return tuple(sum(self.edge_segments[e]) - i for i, e in enumerate(self.segment_edges))

    @cached_property
    def following(self) -> tuple[int, ...]:
        """The segment after each segment on its face."""
        result: list[int] = []
        for face in self.faces:
            start = len(result)
            result += [start + (i + 1) % len(face) for i in range(len(face))]
        return tuple(result)

    @cached_property
    def vertices(self) -> tuple[tuple[int, ...], ...]:
        """The corners of each vertex, counterclockwise."""
        next_corner = dict(zip(self.following, self.partner, strict=True))
        return permutation_cycles([next_corner[i] for i in range(len(next_corner))])

    @cached_property
    def corner_vertices(self) -> tuple[int, ...]:
        """The vertex of each corner."""
        vertex_of = {i: vertex for vertex, corners in enumerate(self.vertices) for i in corners}
        return tuple(vertex_of[i] for i in range(len(vertex_of)))

    @cached_property
    def edge_ends(self) -> tuple[tuple[int, int], ...]:
        """The vertices at which each edge starts and ends."""
        vertex = self.corner_vertices
        return tuple((vertex[first], vertex[second]) for first, second in self.edge_segments)

    @property
    def automorphism_count(self) -> int:
        """The order of the group of orientation-preserving symmetries; they may permute faces."""
        return self._canonical_faces_and_count[1]

    def flipped(self, edge: int) -> "RibbonGraph":
        """Contract an edge between two trivalent vertices, and expand it the other way."""
        labels, sides = self._segment_labels, self.edge_segments[edge]
        # Its segments move to the other two of the four corners that the contraction leaves.
        before = {self.partner[self.following.index(segment)] for segment in sides}
        faces: list[list[Label]] = [[] for _ in self.faces]
        for segment, face in enumerate(self.segment_faces):
            faces[face] += [self.labels[edge]] * (segment in before)
            faces[face] += [labels[segment]] * (segment not in sides)
        return RibbonGraph(tuple(map(tuple, faces)))

    def mirrored(self) -> "RibbonGraph":
        """Return the graph with the opposite orientation."""
        return RibbonGraph(tuple(face[::-1] for face in self.faces))

    def canonical(self) -> "RibbonGraph":
        """Return the one representative that all isomorphic graphs share."""
        return RibbonGraph(self._canonical_faces_and_count[0])

    def to_networkx(self) -> "nx.MultiDiGraph":
        """Return the underlying graph, with the edge labels as keys."""
        import networkx as nx  # slow to import, and the solvers do without it

        network = nx.MultiDiGraph()
        network.add_nodes_from(range(len(self.vertices)))
        for label, (start, end) in zip(self.labels, self.edge_ends, strict=True):
            network.add_edge(start, end, key=label)
        return network

    @property
    def _segment_labels(self) -> Word:
        return tuple(label for face in self.faces for label in face)

    @cached_property
    def _canonical_faces_and_count(self) -> tuple[tuple[Word, ...], int]:
        # An automorphism keeps the size of a face, so only the smallest faces need a root.
        sizes = [len(face) for face in self.faces for _ in face]
        smallest = min(sizes)
        codes = [self._relabelled_from(i) for i, size in enumerate(sizes) if size == smallest]
        least = min(codes)
        return least, codes.count(least)

    def _relabelled_from(self, root: int) -> tuple[tuple[int, ...], ...]:
        """Read all faces starting at segment `root`, numbering the edges as they are met."""
        following, partner = self.following, self.partner
        number = [0] * len(partner)
        seen = [False] * len(partner)
        faces, starts = [], [root]
        for segment in starts:
            face = []
            while not seen[segment]:
                seen[segment] = True
                if not number[segment]:
                    number[segment] = number[partner[segment]] = len(starts)
                    starts.append(partner[segment])
                face.append(number[segment])
                segment = following[segment]
            if face:
                faces.append(tuple(face))
        return tuple(faces)


def permutation_cycles(permutation: Sequence[int]) -> tuple[tuple[int, ...], ...]:
    seen = [False] * len(permutation)
    cycles = []
    for item in range(len(permutation)):
        cycle = []
        while not seen[item]:
            seen[item] = True
            cycle.append(item)
            item = permutation[item]
        if cycle:
            cycles.append(tuple(cycle))
    return tuple(cycles)


def _natural_order(label: Label) -> tuple[object, ...]:
    """Sort numbers first, then names, with e2 before e10."""
    if isinstance(label, int):
        return (0, label)
    parts = re.split(r"(\d+)", label.casefold())
    return (1, [int(part) if i % 2 else part for i, part in enumerate(parts)], label)


# The only trivalent one-face graph of genus 1.
TORUS = RibbonGraph.from_word([1, 2, 3, 1, 2, 3])
# The sphere with three punctures, as two vertices joined by three edges.
PANTS = RibbonGraph.from_faces([[1, 2], [2, 3], [3, 1]])
