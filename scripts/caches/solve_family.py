"""Solve a family of surfaces by each method, and do the boson's integral on its lattices."""

from pathlib import Path
from typing import Any

from strebel.checks.paper.families import shapes_of
from strebel.fields.free.lattice_boson import integrate_sites, save_bosons
from strebel.surfaces.cache import save_surfaces
from strebel.surfaces.disks import glue
from strebel.surfaces.lattice.polynomials import solve_lattice
from strebel.surfaces.solve import solve
from strebel.workflow.command_line import call_with_flags


def main(
    family: dict[str, Any],
    spectral: Path,
    paper: tuple[Path, ...] = (),
    bosons: tuple[Path, ...] = (),
) -> None:
    shapes = shapes_of(family)
    save_surfaces(spectral, [[solve(graph, lattices[-1])] for graph, lattices in shapes])
    glued = [
        [glue(graph, sites) for sites in lattices] for graph, lattices in shapes if paper or bosons
    ]
    for file in paper:
        save_surfaces(file, [list(map(solve_lattice, disks)) for disks in glued])
    for file in bosons:
        save_bosons(file, [list(map(integrate_sites, disks)) for disks in glued])


if __name__ == "__main__":
    call_with_flags(main)
