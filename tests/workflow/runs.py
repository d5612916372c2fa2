"""Running Snakemake as a user would, on a copy of the checkout."""

import os
import re
import shutil
import subprocess
import sys

from examples import ROOT

SNAKEMAKE = sys.executable, "-m", "snakemake"
QUICK = "--cores", "all", "--config", "preset=quick", "surfaces=my surfaces.csv"
_PARTS = "Snakefile config.yaml pyproject.toml README.md envs scripts src workflow"


def copy_checkout(target):
    target.mkdir()
    for part in _PARTS.split():
        if (ROOT / part).is_dir():
            shutil.copytree(
                ROOT / part, target / part, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / part, target)
    return target


def only(*checks):
    return "--config", "preset=quick", "illustrations=false", f"checks={','.join(checks)}"


def environment(folder):
    """Where the folder has a library of its own, that is the one to import."""
    return os.environ | {"PYTHONPATH": str(folder / "src")}


def run(command, folder, *, succeeds=True, **options):
    options = {"env": environment(folder), "timeout": 900, "text": True} | options
    result = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options
    )
    assert (result.returncode == 0) == succeeds, result.stdout[-5000:]
    return result.stdout


def snakemake(folder, *arguments, **options):
    return run([*SNAKEMAKE, *arguments], folder, **options)


def planned_rules(folder, *arguments):
    plan = snakemake(folder, "--dry-run", *arguments)
    return re.findall(r"^(?:local)?rule (\w+):", plan, re.MULTILINE)


def tables(folder):
    return {file.name: file.read_bytes() for file in folder.glob("results/tables/*.csv")}
