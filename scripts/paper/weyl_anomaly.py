"""Section 5.1: the Weyl anomaly of one boson on the torus."""

from pathlib import Path

from strebel.checks.paper.weyl import weyl_anomaly
from strebel.fields.free.lattice_boson import load_bosons
from strebel.support.tables import write_table
from strebel.surfaces.cache import load_surfaces
from strebel.workflow.command_line import call_with_flags


def main(paper: Path, spectral: Path, bosons: Path, summary_sites: int, table: Path) -> None:
    tori = load_surfaces(paper), load_surfaces(spectral), load_bosons(bosons)
    write_table(table, weyl_anomaly(*tori, summary_sites))


if __name__ == "__main__":
    call_with_flags(main)
