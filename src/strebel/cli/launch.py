"""Running the bundled workflow from any folder."""

import os
import sys
from pathlib import Path
from typing import NoReturn

from strebel.workflow.settings import load_settings

_PACKAGE = Path(__file__).parents[1]
_SETS_CORES = "--cores", "-c", "--jobs", "-j", "--profile"


def workflow_root() -> Path:
    """Return the checkout that this package lies in, or else the copy inside the wheel."""
    checkout = _PACKAGE.parents[1]
    in_checkout = _PACKAGE.parent.name == "src" and (checkout / "Snakefile").is_file()
    return checkout if in_checkout else _PACKAGE / "bundled"


def snakemake_arguments(directory: Path, preset: str | None, extra: list[str]) -> list[str]:
    root, extra = workflow_root(), list(extra)
    if preset is not None:
        load_settings(root, {"preset": preset})
        # Snakemake heeds only the last --config, so the preset joins that of the user.
        flags = [i for i, word in enumerate(extra) if word in ("--config", "-C")]
        position = flags[-1] + 1 if flags else _end_of_options(extra)
        extra[position:position] = ([] if flags else ["--config"]) + [f"preset={preset}"]
    for i, word in enumerate(extra[:-1]):
        bundled = root / "workflow" / "profiles" / extra[i + 1]
        if word == "--profile" and bundled.is_dir() and not Path(extra[i + 1]).exists():
            extra[i + 1] = str(bundled)
    cores = [] if any(word.startswith(_SETS_CORES) for word in extra) else ["--cores", "all"]
    return ["--snakefile", str(root / "Snakefile"), "--directory", str(directory), *cores, *extra]


def run_workflow(directory: Path, preset: str | None, extra: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    arguments = snakemake_arguments(directory, preset, extra)
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])


def _end_of_options(words: list[str]) -> int:
    return words.index("--") if "--" in words else len(words)
