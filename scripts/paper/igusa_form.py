"""Sections 5.5 and 5.6: the correlator of b ghosts, against Igusa's χ₁₀ or χ₁₈."""

from pathlib import Path

from strebel.checks.paper.igusa import igusa_form
from strebel.support.tables import write_table
from strebel.surfaces.cache import load_surfaces
from strebel.workflow.command_line import call_with_flags


def main(paper: Path, spectral: Path, points: list[list[float]], table: Path) -> None:
    write_table(table, igusa_form(load_surfaces(paper), load_surfaces(spectral), points))


if __name__ == "__main__":
    call_with_flags(main)
