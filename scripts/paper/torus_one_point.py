"""Section 5.3: the one-point function on the torus, of the operator holomorphic or mixed."""

from pathlib import Path

from strebel.checks.paper.one_point import torus_one_point
from strebel.fields.free.lattice_boson import load_bosons
from strebel.support.tables import write_table
from strebel.surfaces.cache import load_surfaces
from strebel.workflow.command_line import call_with_flags


def main(
    paper: Path, spectral: Path, bosons: Path, operator: str, summary_sites: int, table: Path
) -> None:
    tori = load_surfaces(paper), load_surfaces(spectral), load_bosons(bosons)
    write_table(table, torus_one_point(*tori, operator, summary_sites))


if __name__ == "__main__":
    call_with_flags(main)
