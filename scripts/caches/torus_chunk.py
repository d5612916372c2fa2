"""Compare the torus measure on one stretch of the grid. The file's name is its number."""

from pathlib import Path
from typing import Any

from strebel.checks.paper.torus_measure import grid_chunk, spectral_chunk
from strebel.support.storage import write_rows
from strebel.workflow.command_line import call_with_flags


def main(method: str, grid: dict[str, Any], file: Path) -> None:
    compare = {"measure": grid_chunk, "spectral": spectral_chunk}[method]
    write_rows(file, compare(int(file.stem), **grid))


if __name__ == "__main__":
    call_with_flags(main)
