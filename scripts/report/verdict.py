"""Fail the run if a check has failed, and name it."""

from pathlib import Path

from strebel.support.tables import read_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    failures = [
        f"{row['check']} ({row['method']}: {float(row['max_error']):.3g} "
        f"over {row['points']} points, tolerance {float(row['tolerance']):.3g})"
        for row in read_table(snakemake.input.summary)
        if row["passed"] != "True"
    ]
    if failures:
        raise ValueError(f"checks failed: {'; '.join(failures)}")
    Path(snakemake.output[0]).touch()
