"""Solve the user's table of surfaces."""

from pathlib import Path

from strebel.support.tables import write_table
from strebel.text.describe import describe, table_row
from strebel.text.surface_table import read_surfaces
from strebel.workflow.command_line import call_with_flags


def main(surfaces: Path, code_page: str, table: Path) -> None:
    write_table(table, [table_row(describe(entry)) for entry in read_surfaces(surfaces, code_page)])


if __name__ == "__main__":
    call_with_flags(main)
