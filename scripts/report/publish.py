"""Copy the summary, the integrals and the figures to the folder that git tracks."""

import json
import shutil
from pathlib import Path

from strebel.support.tables import read_table, write_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    files = snakemake.input
    folder = Path(files.passed).parent / "published" / (snakemake.params.preset or "")
    folder.mkdir(parents=True, exist_ok=True)
    for file in [*files.summary, files.provenance, *files.tables, *files.figures]:
        shutil.copyfile(file, folder / Path(file).name)
    # A preset's long runs are not repeated for every change, so its tables say what made them.
    record = json.loads(Path(files.provenance).read_text(encoding="utf-8"))
    commit = (record["commit"] or "unknown") + " with changes" * bool(record["uncommitted_changes"])
    for file in files.tables if snakemake.params.preset else ():
        rows = [row | {"commit": commit} for row in read_table(file)]
        write_table(folder / Path(file).name, rows)
