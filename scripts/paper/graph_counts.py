"""Table 1: the numbers of trivalent ribbon graphs with one face."""

from pathlib import Path

from strebel.checks.paper.graph_sums import graph_counts
from strebel.graphs.diagrams import load_diagrams
from strebel.support.tables import write_table
from strebel.workflow.command_line import call_with_flags


def main(graphs: list[Path], table: Path) -> None:
    write_table(table, graph_counts(list(map(load_diagrams, graphs))))


if __name__ == "__main__":
    call_with_flags(main)
