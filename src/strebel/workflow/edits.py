"""A guard against code that is edited while a run is under way.

A job's fingerprint is taken when the run is planned, and the job imports its code later. So the
plan hands each job the state of every file that it hashed, in the environment.
"""

import hashlib
import json
import os
import sys
from functools import cache
from pathlib import Path

from strebel.workflow.fingerprint import hashed_files, syntax_digest

_VARIABLE = "STREBEL_PLANNED_CODE"


def announce_planned_code() -> None:
    states = {_name(file): state for file, state in hashed_files().items()}
    os.environ[_VARIABLE] = json.dumps(states, separators=(",", ":"))


class CodeGuard:
    """Each call checks the modules that were imported since the last."""

    def __init__(self) -> None:
        self._planned = json.loads(os.environ.get(_VARIABLE, "{}"))
        self._checked: set[str] = set()
        # Snakemake writes a copy of the script just before it starts the job.
        copy = getattr(sys.modules["__main__"], "__real_file__", None)
        self._started = Path(copy).stat().st_ctime_ns if copy else 0

    def __call__(self) -> None:
        for name, module in list(sys.modules.items()):
            own = name == "__main__" or name.partition(".")[0] == "strebel"
            if own and name not in self._checked and getattr(module, "__file__", None):
                self._checked.add(name)
                self._check(Path(str(module.__file__)))

    def _check(self, file: Path) -> None:
        if (planned := self._planned.get(_name(file))) is None:
            return
        changed = file.stat().st_ctime_ns
        # If it changed after the job started, there is no telling which text was imported.
        if changed != planned[0] and (
            changed >= self._started or syntax_digest(file) != planned[1]
        ):
            raise ValueError(f"{file} was edited after this run was planned; run again")


@cache
def _name(file: Path) -> str:
    return hashlib.sha256(bytes(file.resolve())).hexdigest()[:10]
