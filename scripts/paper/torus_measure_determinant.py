"""Section 5.2: the measure of the torus with det A′, which is the paper's own comparison."""

from pathlib import Path

from strebel.checks.paper.torus_measure import with_determinant
from strebel.support.tables import write_table
from strebel.workflow.command_line import call_with_flags


def main(chunks: list[Path], table: Path) -> None:
    write_table(table, with_determinant(chunks))


if __name__ == "__main__":
    call_with_flags(main)
