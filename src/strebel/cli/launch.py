"""Running the bundled workflow from any folder."""

import hashlib
import json
import os
import sys
from pathlib import Path
from typing import NoReturn

from strebel.text.yaml_text import read_yaml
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
    _clean_config_files(extra, directory)
    cores = [] if any(word.startswith(_SETS_CORES) for word in extra) else ["--cores", "all"]
    return ["--snakefile", str(root / "Snakefile"), "--directory", str(directory), *cores, *extra]


def run_workflow(directory: Path, preset: str | None, extra: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    arguments = snakemake_arguments(directory, preset, extra)
    if not _can_make(Path(os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser())):
        os.environ["XDG_CACHE_HOME"] = str(directory.absolute() / ".snakemake" / "cache")
    # The generic profile's status command starts `python`, which must be this one.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])


def _clean_config_files(words: list[str], directory: Path) -> None:
    """Snakemake reads only plain UTF-8, so it gets copies of the config files, in JSON."""
    listing = False
    for i, word in enumerate(words):
        flag, equals, attached = word.partition("=")
        if word.startswith("-"):
            listing = flag in ("--configfile", "--configfiles")
        if listing and (equals or not word.startswith("-")):
            file = attached if word.startswith("-") else word
            if not isinstance(config := read_yaml(file) or {}, dict):
                raise ValueError(f"{file} must be a block of keys, such as preset: quick")
            text = json.dumps(config, default=str)
            name = hashlib.sha256(text.encode()).hexdigest()[:16]
            copy = directory.absolute() / ".snakemake" / "configs" / f"{name}.json"
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(text, encoding="utf-8")
            words[i] = word.removesuffix(file) + str(copy)


def _can_make(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _end_of_options(words: list[str]) -> int:
    return words.index("--") if "--" in words else len(words)
