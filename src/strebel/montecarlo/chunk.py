"""Weighted points of a chart, held in memory, and their file (docs/formats.md)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from strebel.montecarlo.terms import Columns, Terms, join_columns, join_terms
from strebel.support.arrays import BoolArray, IntArray, RealArray
from strebel.support.storage import Record, write_arrays


@dataclass(frozen=True, eq=False)
class Chunk:
    """Different `replicates` are independent. The `audited` draws were evaluated again, finely."""

    key: str  # names the integral; empty if a file of version 1 did not say
    replicates: IntArray
    audited: BoolArray
    depths: RealArray  # how far each point lies in a cusp; tails are diagnosed from 1 on
    coordinates: Columns
    terms: Terms
    audit: Terms
    doubts: tuple[str, ...] = ()  # that hold for every estimate

    def first(self, count: int) -> "Chunk":
        """Return as many samples, taken from the start of every replicate in turn."""
        ranks = np.arange(len(self.replicates)) - np.searchsorted(self.replicates, self.replicates)
        kept = np.zeros(len(ranks), dtype=bool)
        kept[np.argsort(ranks, kind="stable")[:count]] = True
        return replace(
            self,
            replicates=self.replicates[kept],
            audited=self.audited[kept],
            depths=self.depths[kept],
            coordinates={name: column[kept] for name, column in self.coordinates.items()},
            terms=self.terms.take(kept),
            audit=self.audit.take(kept[self.audited]),
        )

    def save(self, path: str | Path, origin: str = "") -> None:
        """`origin` stands for the code and the settings that drew it."""
        arrays: Record = {
            "key": self.key,
            "origin": origin,
            "blocks": self.replicates,
            "audited": self.audited,
            "depths": self.depths,
            "doubts": np.array(self.doubts, dtype=str),
            "coordinates": np.array(list(self.coordinates), dtype=str),
            "observed": np.array(list(self.terms.observed), dtype=str),
        }
        for prefix, terms in ("", self.terms), ("audit_", self.audit):
            columns = {"weights": terms.weights, "log_scales": terms.log_scales}
            columns |= {"frozen": terms.evaluated_at_cut} | terms.observed
            arrays |= {prefix + name: column for name, column in columns.items()}
        write_arrays(path, "samples", arrays | self.coordinates)

    @classmethod
    def from_arrays(cls, arrays: Record) -> "Chunk":
        terms, audit = (
            Terms(
                arrays[f"{prefix}weights"],
                arrays[f"{prefix}log_scales"],
                arrays[f"{prefix}frozen"],
                {str(name): arrays[prefix + name] for name in arrays["observed"]},
            )
            for prefix in ("", "audit_")
        )
        coordinates = {str(name): arrays[name] for name in arrays["coordinates"]}
        rows = arrays["blocks"], arrays["audited"], arrays["depths"]
        doubts = tuple(map(str, arrays.get("doubts", ())))
        return cls(str(arrays["key"]), *rows, coordinates, terms, audit, doubts)


def concatenate(chunks: Sequence[Chunk]) -> Chunk:
    firsts = np.cumsum([0, *(chunk.replicates[-1] + 1 for chunk in chunks[:-1])])
    return Chunk(
        max(chunk.key for chunk in chunks),
        np.concatenate([c.replicates + first for c, first in zip(chunks, firsts, strict=True)]),
        np.concatenate([chunk.audited for chunk in chunks]),
        np.concatenate([chunk.depths for chunk in chunks]),
        join_columns([chunk.coordinates for chunk in chunks]),
        join_terms([chunk.terms for chunk in chunks]),
        join_terms([chunk.audit for chunk in chunks]),
    )
