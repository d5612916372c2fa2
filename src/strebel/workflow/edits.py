"""A guard against code and configs that are edited while a run is under way.

A job's fingerprint is taken when the run is planned, and the job imports its code later: on a
cluster, after it has waited in the queue and read the Snakefile again. So the plan hands each job
the state of every file that it hashed, in the environment.
"""

import hashlib
import json
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

from strebel.workflow.fingerprint import hashed_files, syntax_digest

PLANNED_CODE, PLANNED_RULES = "STREBEL_PLANNED_CODE", "STREBEL_PLANNED_RULES"


def announce_planned_code() -> None:
    states = (f"{_name(file)}:{date}:{digest}" for file, (date, digest) in hashed_files().items())
    os.environ[PLANNED_CODE] = ",".join(states)


def hold_the_rules(root: Path, plan: Any, is_main_process: bool) -> None:
    """`plan` is what the config gave. A run may have several, if it uses this as a module."""
    rules = [file.read_bytes() for file in sorted(root.glob("workflow/rules/*.smk"))]
    text = json.dumps(plan, sort_keys=True, default=str).encode()
    digest = hashlib.sha256(b"".join([text, *rules])).hexdigest()[:16]
    planned = os.environ.get(PLANNED_RULES, "")
    if is_main_process:
        os.environ[PLANNED_RULES] = f"{planned},{digest}"
        announce_planned_code()
    elif planned and digest not in planned:
        raise ValueError("the config or a rule was edited after this run was planned; run again")


class CodeGuard:
    """Each call checks the modules that were imported since the last."""

    def __init__(self) -> None:
        states = (own.split(":") for own in os.environ.get(PLANNED_CODE, "").split(",") if own)
        self._planned = {name: (int(date), digest) for name, date, digest in states}
        self._checked: set[str] = set()
        # Snakemake writes a copy of the script just before it starts the job.
        copy = getattr(sys.modules["__main__"], "__real_file__", None)
        self._started = Path(copy).stat().st_ctime_ns if copy else 0

    def __call__(self) -> None:
        libraries = sys.prefix, sys.base_prefix
        for name, module in list(sys.modules.items()):
            if name not in self._checked and (file := vars(module or sys).get("__file__")):
                self._checked.add(name)
                if name.partition(".")[0] in ("strebel", "__main__") or not file.startswith(
                    libraries
                ):
                    self._check(Path(file))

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
