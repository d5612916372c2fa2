"""Section 5.5: the measure of genus 2 along a family, as it is and over its last value."""

from pathlib import Path

from strebel.checks.paper.igusa import measure_along_family, ratios_to_last
from strebel.support.tables import read_table, write_table
from strebel.surfaces.cache import load_surfaces
from strebel.workflow.command_line import call_with_flags


def main(paper: Path, spectral: Path, absolute: Path, ratios: Path) -> None:
    write_table(absolute, measure_along_family(load_surfaces(paper), load_surfaces(spectral)))
    write_table(ratios, ratios_to_last(read_table(absolute)))


if __name__ == "__main__":
    call_with_flags(main)
