"""Section 5.2: the measure of the torus on a grid, and on tori that no lattice resolves."""

from itertools import chain
from pathlib import Path

from strebel.checks.paper.torus_measure import past_the_lattice
from strebel.support.storage import read_rows
from strebel.support.tables import write_table
from strebel.workflow.command_line import call_with_flags


def main(chunks: list[Path], sites: int, smallest_ratio: float, table: Path) -> None:
    on_grid = chain.from_iterable(map(read_rows, chunks))
    rows = chain(on_grid, past_the_lattice(sites, smallest_ratio))
    write_table(table, rows, columns=list(read_rows(chunks[0])[0]))


if __name__ == "__main__":
    call_with_flags(main)
