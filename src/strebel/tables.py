"""Tables as lists of rows, and as CSV files."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

Row = dict[str, Any]


def write_table(path: str | Path, rows: Sequence[Row]) -> None:
    with Path(path).open("w", newline="", encoding="utf-8") as stream:
        print_table(stream, rows)


def print_table(stream: TextIO, rows: Sequence[Row]) -> None:
    """Write CSV. A cell that a row lacks stays empty, and floats keep all their digits."""
    columns = dict.fromkeys(name for row in rows for name in row)
    writer = csv.DictWriter(stream, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def read_table(path: str | Path) -> Iterable[dict[str, str]]:
    with Path(path).open(newline="", encoding="utf-8") as stream:
        yield from csv.DictReader(stream)
