"""The workflow and the sampler beside those of any commit: `whole_run.py COMMIT`.

Each side runs from a fresh copy, so that it compiles as on a first run, and with this environment.
The target `paper` runs twice on each side, as A B B A, which cancels a drift in the machine's load.
The default run is that and then the rest. With no commit, only this checkout runs.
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


def made(folder: Path, target: str) -> float:
    return timed(folder, "-m", "snakemake", "--cores", "all", "--quiet", "all", "--", target)


def figures(folder: Path, paper: float) -> dict[str, float]:
    """Go on from a folder in which `paper` has been made."""
    rest = made(folder, "all")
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
            r"(/\w{16})?/\d+$|(?<=plot)_.*|(?<=html)/.*",
            "",
            str(log.relative_to(logs).with_suffix("")),
        )
        totals[name] += sum(map(float, re.findall(r"took ([\d.]+) s", log.read_text())))
    return totals


if __name__ == "__main__":
    commits = {"here": None, "baseline": sys.argv[1]} if sys.argv[1:] else {"here": None}
    with tempfile.TemporaryDirectory() as scratch:
        folders, paper = {}, Counter()
        for turn, side in enumerate([*commits, *reversed(commits)]):
            folders[side] = copy_of(commits[side], Path(scratch, str(turn)))
            paper[side] += made(folders[side], "paper") / 2
        found = {side: figures(folders[side], paper[side]) for side in commits}
        work = work_by_rule(folders["here"])
    heaviest = [("all", work.total()), *work.most_common(20)]
    report("rules", [{"job": name, "seconds": took} for name, took in heaviest])
    rows = [
        {"quantity": name} | {side: found[side][name] for side in found} for name in found["here"]
    ]
    if "baseline" in found:
        rows = [row | {"ratio": row["here"] / row["baseline"]} for row in rows]
    report("workflow", rows)
