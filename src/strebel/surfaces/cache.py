"""Solved surfaces on disk, in groups (one group holds the lattice sizes of one shape)."""

from collections.abc import Sequence
from pathlib import Path

from strebel.graphs.ribbon import RibbonGraph
from strebel.support.storage import Record, read_groups, write_groups
from strebel.surfaces.disks import Disks
from strebel.surfaces.lattice.polynomials import LatticeSurface
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.spectral.nodes import TaperedNodes
from strebel.surfaces.surface import Surface

_NODE_ARRAYS = ("edge", "index", "taper_start", "taper_width")


def save_surfaces(path: str | Path, groups: Sequence[Sequence[Surface]]) -> None:
    write_groups(path, "surfaces", [[_record(surface) for surface in group] for group in groups])


def load_surfaces(path: str | Path) -> list[list[Surface]]:
    return [[_surface(record) for record in group] for group in read_groups(path, "surfaces")]


def _record(surface: Surface) -> Record:
    record = {
        "method": surface.method,
        "word": str(surface.graph),
        "lengths": surface.lengths,
        "cycles": surface.disks.cycles,
        "period_matrix": surface.period_matrix,
        "error_estimate": surface.error_estimate,
    }
    if isinstance(surface, LatticeSurface):
        return record | {"coefficients": surface.coefficients}
    assert isinstance(surface, SpectralSurface)
    nodes = {name: getattr(surface.nodes, name) for name in ("step", *_NODE_ARRAYS)}
    return record | nodes | {"tolerance": surface.tolerance, "charges": surface.charges}


def _surface(record: Record) -> Surface:
    disks = Disks(
        RibbonGraph(tuple(tuple(face.split()) for face in str(record["word"]).split("|"))),
        record["lengths"],
        record["cycles"],
    )
    common = disks, record["period_matrix"], float(record["error_estimate"])
    if record["method"] == LatticeSurface.method:
        return LatticeSurface(*common, record["coefficients"])
    nodes = TaperedNodes(disks, step=float(record["step"]), **{n: record[n] for n in _NODE_ARRAYS})
    return SpectralSurface(*common, float(record["tolerance"]), nodes, record["charges"])
