"""Section 5.4: the partition function of a compact boson, against its radius."""

from pathlib import Path

from strebel.checks.paper.compact_boson import compact_boson
from strebel.fields.free.lattice_boson import load_bosons
from strebel.support.tables import write_table
from strebel.surfaces.cache import load_surfaces
from strebel.workflow.command_line import call_with_flags


def main(
    paper: Path,
    spectral: Path,
    bosons: Path,
    radii: list[float],
    reference_radius: float,
    table: Path,
) -> None:
    surfaces = load_surfaces(paper), load_surfaces(spectral), load_bosons(bosons)
    write_table(table, compact_boson(*surfaces, radii, reference_radius))


if __name__ == "__main__":
    call_with_flags(main)
