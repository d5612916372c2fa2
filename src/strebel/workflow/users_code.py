"""The files that a user's code reads, as a fresh process of Python finds by running it."""

import json
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from strebel.support.users_files import defined_at, file_of
from strebel.workflow.fingerprint import parsed


def files_read(place: str, process: dict[str, Any] | None = None) -> list[Path]:
    """Load file.py:name, and make the backgrounds of a process, or raise what stops that."""
    return _asked(json.dumps([place, process]))


@cache
def _asked(question: str) -> list[Path]:
    command = [sys.executable, "-BP", "-m", __name__]
    done = subprocess.run(command, input=question, capture_output=True, text=True)
    if done.returncode:
        raise ValueError(done.stderr.strip().rpartition("\n")[2].removeprefix("ValueError: "))
    return list(map(Path, json.loads(done.stdout.splitlines()[-1])))


def _answer(place: str, process: dict[str, Any] | None) -> set[Path]:
    from strebel.amplitudes.processes import Process  # the planning process needs no NumPy

    opened = set[Path]()

    def note(event: str, details: tuple) -> None:
        if event == "open" and isinstance(details[0], str | Path) and "r" in (details[1] or ""):
            opened.add(Path(details[0]).absolute())

    sys.addaudithook(note)
    defined_at(place)
    if process:
        Process(**process).backgrounds()
    folders = Path.cwd(), file_of(place).parent
    data = [file for file in list(opened) if any(map(file.is_relative_to, folders))]
    modules = [vars(module).get("__file__") for module in list(sys.modules.values()) if module]
    files, new = set[Path](), {*data, *map(Path, filter(None, modules))}
    while new := set(filter(_is_the_users, new)) - files:
        files |= new
        new = {found for file in new for name in parsed(file)[1] for found in _found(name)}
    return files


def _found(module: str) -> list[Path]:
    """A method may import a module only when it is called."""
    with suppress(Exception):
        if (spec := find_spec(module)) and spec.origin:
            return [Path(spec.origin)]
    return []


def _is_the_users(file: Path) -> bool:
    others = Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[1]
    caches = {"__pycache__", ".cache", "site-packages"} & set(file.parts)
    return file.is_file() and not caches and not any(map(file.is_relative_to, others))


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):
        answer = _answer(*json.load(sys.stdin))
    print("\n" + json.dumps(sorted(map(str, answer))))
