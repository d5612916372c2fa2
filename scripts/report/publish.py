"""Copy the summary, the integrals and the figures to the folder that git tracks."""

import shutil
from pathlib import Path

from strebel.workflow.jobs import logged

with logged(snakemake):
    files = snakemake.input
    folder = Path(files.passed).parent / "published" / (snakemake.params.preset or "")
    folder.mkdir(parents=True, exist_ok=True)
    for file in [*files.records, *files.tables, *files.figures]:
        shutil.copyfile(file, folder / Path(file).name)
