"""Tables as lists of rows, and as CSV files."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from strebel.support.atomic import replacing

Row = dict[str, Any]


def write_table(path: str | Path, rows: Iterable[Row], columns: Sequence[str] = ()) -> None:
    """Write the file whole or not at all, so that a killed job leaves no short table."""
    with replacing(path) as partial, partial.open("w", newline="", encoding="utf-8") as stream:
        print_table(stream, rows, columns)


def print_table(stream: TextIO, rows: Iterable[Row], columns: Sequence[str] = ()) -> None:
    """Write CSV. A cell that a row lacks stays empty, and floats keep all their digits.

    Given the `columns`, the rows are never all in memory.
    """
    if not columns:
        rows = list(rows)
        columns = list(dict.fromkeys(name for row in rows for name in row))
    writer = csv.DictWriter(stream, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def read_table(path: str | Path) -> Iterable[dict[str, str]]:
    with Path(path).open(newline="", encoding="utf-8") as stream:
        yield from csv.DictReader(stream)
