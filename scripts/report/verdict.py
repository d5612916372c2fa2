"""Fail the run if a check has failed, and name it."""

from pathlib import Path

from strebel.support.tables import read_table
from strebel.workflow.command_line import call_with_flags


def main(summary: Path, passed: Path) -> None:
    failures = [
        f"{row['check']} ({row['method']}: {float(row['max_error']):.3g} "
        f"over {row['points']} points, tolerance {float(row['tolerance']):.3g})"
        for row in read_table(summary)
        if row["passed"] != "True"
    ]
    if failures:
        raise ValueError(f"checks failed: {'; '.join(failures)}")
    passed.touch()


if __name__ == "__main__":
    call_with_flags(main)
