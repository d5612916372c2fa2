"""Copy the summary, the integrals and the figures to the folder that git tracks."""

import json
import shutil
from pathlib import Path

from strebel.support.tables import read_table, write_table
from strebel.workflow.command_line import call_with_flags


def main(
    preset: str, provenance: Path, tables: list[Path], others: list[Path], figures: list[Path]
) -> None:
    folder = provenance.parent / "published" / preset
    folder.mkdir(parents=True, exist_ok=True)
    for file in [provenance, *tables, *others, *figures]:
        shutil.copyfile(file, folder / file.name)
    # A preset's long runs are not repeated for every change, so its tables say what made them.
    record = json.loads(provenance.read_text(encoding="utf-8"))
    commit = (record["commit"] or "unknown") + " with changes" * bool(record["uncommitted_changes"])
    for file in tables if preset else ():
        write_table(folder / file.name, [row | {"commit": commit} for row in read_table(file)])


if __name__ == "__main__":
    call_with_flags(main)
