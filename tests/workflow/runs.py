"""Running Snakemake as a user would, on a copy of the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from examples import ROOT

SNAKEMAKE = sys.executable, "-m", "snakemake"
SMALL = "schottky,special_curves,graph_counts,moduli_integrals"
CONFIG = (
    "--config",
    "preset=quick",
    "illustrations=false",
    f"checks={SMALL}",
    "surfaces=my surfaces.csv",
)
QUICK = "--cores", "all", *CONFIG
_PARTS = "Snakefile config.yaml pyproject.toml README.md LICENSE envs profiles scripts src workflow"


def copy_checkout(target):
    target.mkdir()
    for part in _PARTS.split():
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, target / part)
        else:
            shutil.copy(ROOT / part, target)
    return target


def environment_in(folder):
    """Return the interpreter of a new environment there, which borrows the installed packages."""
    venv.create(folder, symlinks=True)
    own = sysconfig.get_path("purelib", vars={"base": folder})
    Path(own, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin" / "python"


def only(*checks):
    return "--config", "preset=quick", "illustrations=false", f"checks={','.join(checks)}"


def environment(folder, base=os.environ):
    """Where the folder has a library of its own, that is the one to import."""
    return base | {"PYTHONPATH": str(folder / "src")}


def chunks(folder):
    """Return each stored chunk of samples, with what tells it from one that was drawn again."""
    files = folder.glob("results/cache/moduli/**/[0-9]*.npz")
    return {file.relative_to(folder): file.stat().st_ino for file in files}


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


def tables(folder, inside=""):
    return {
        file.name: file.read_bytes() for file in (folder / "results/tables" / inside).glob("*.csv")
    }
