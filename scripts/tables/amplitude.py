"""Estimate some amplitudes from their stored samples."""

from importlib import import_module
from pathlib import Path
from typing import Any

from strebel.amplitudes.stored_samples import load_samples
from strebel.checks.integrals.columns import COLUMNS
from strebel.support.tables import write_table
from strebel.workflow.command_line import call_with_flags
from strebel.workflow.costly_files import by_key


def main(parts: list[dict[str, Any]], table: Path, chunks: tuple[Path, ...] = ()) -> None:
    rows, runs = [], by_key(chunks)
    for part in parts:
        samples = [load_samples(runs[key]) for key in part["keys"]]
        function = getattr(import_module(part["module"]), part["function"])
        rows += [part["columns"] | row for row in function(*samples, **part["arguments"])]
    write_table(table, rows, COLUMNS)


if __name__ == "__main__":
    call_with_flags(main)
