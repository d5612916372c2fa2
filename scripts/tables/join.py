"""Put the rows of several tables into one."""

from pathlib import Path

from strebel.support.tables import read_table, write_table
from strebel.workflow.command_line import call_with_flags


def main(parts: list[Path], table: Path) -> None:
    write_table(table, [row for file in parts for row in read_table(file)])


if __name__ == "__main__":
    call_with_flags(main)
