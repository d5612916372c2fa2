"""The workflow and the sampler beside those of any commit: `whole_run.py COMMIT`.

Each side runs from a fresh copy, so that it compiles as on a first run, and with this environment.
The default run is the target `paper` and then the rest. With no commit, only this checkout runs.
"""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter
from pathlib import Path

from measuring import report

ROOT = Path(__file__).parents[1]


def copy_of(commit: str | None, folder: Path) -> Path:
    if commit:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder)
    else:
        left_out = shutil.ignore_patterns(".*", "results", "__pycache__")
        shutil.copytree(ROOT, folder, ignore=left_out)
    return folder


def timed(folder: Path, *arguments: str) -> float:
    environment, start = os.environ | {"PYTHONPATH": str(folder / "src")}, time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True)
    return time.perf_counter() - start


def figures(folder: Path) -> dict[str, float]:
    snakemake = "-m", "snakemake", "--cores", "all", "--quiet", "all", "--"
    paper, rest = (timed(folder, *snakemake, target) for target in ("paper", "all"))
    timed(folder, "benchmarks/sampler.py")
    with (folder / "results" / "benchmarks" / "sampler.csv").open() as stream:
        sample = float(next(csv.DictReader(stream))["over_limit"])
    return {
        "paper, seconds": paper,
        "default run, seconds": paper + rest,
        "sample over limit": sample,
    }


def work_by_rule(folder: Path) -> Counter:
    """Each log ends with the time of its job's own work. The rest of the run is overhead."""
    totals: Counter = Counter()
    for log in (logs := folder / "results" / "logs").rglob("*.log"):
        name = re.sub(
            r"/\d+$|(?<=plot)_.*|(?<=html)/.*", "", str(log.relative_to(logs).with_suffix(""))
        )
        totals[name] += sum(map(float, re.findall(r"took ([\d.]+) s", log.read_text())))
    return totals


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        here = copy_of(None, Path(scratch, "here"))
        rows = [{"quantity": name, "here": value} for name, value in figures(here).items()]
        work = work_by_rule(here)
        report(
            "rules",
            [
                {"job": name, "seconds": took}
                for name, took in [("all", work.total()), *work.most_common(20)]
            ],
        )
        for commit in sys.argv[1:2]:
            baseline = figures(copy_of(commit, Path(scratch, "baseline")))
            for row, value in zip(rows, baseline.values(), strict=True):
                row |= {"baseline": value, "ratio": row["here"] / value}
    report("workflow", rows)
