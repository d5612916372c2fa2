"""What produced a set of results."""

import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy
import scipy

_PACKAGES = "matplotlib networkx numba numpy pandas python-flint scipy snakemake strebel"


def provenance(root: Path, settings: dict[str, Any]) -> dict[str, Any]:
    libraries = {
        package.__name__: package.show_config(mode="dicts")["Build Dependencies"]["blas"]
        for package in (numpy, scipy)
    }
    return {
        "format_version": 1,
        **_revision(root),
        "python": platform.python_version(),
        "machine": platform.machine(),
        "packages": {name: _version(name) for name in _PACKAGES.split()},
        "blas": {user: f"{blas['name']} {blas.get('version')}" for user, blas in libraries.items()},
        "config": settings,
    }


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _revision(root: Path) -> dict[str, Any]:
    """Ask git in a checkout. An installed copy knows its commit only if it came from a git URL."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", "-C", root, *arguments], text=True).strip()

    try:
        if (root / ".git").exists():
            changes = git("status", "--porcelain", "--untracked-files=no", ".", ":!results")
            return {"commit": git("rev-parse", "HEAD"), "uncommitted_changes": bool(changes)}
        origin = json.loads(metadata.distribution("strebel").read_text("direct_url.json") or "{}")
    except (OSError, subprocess.CalledProcessError, metadata.PackageNotFoundError):
        origin = {}
    return {"commit": origin.get("vcs_info", {}).get("commit_id"), "uncommitted_changes": None}
