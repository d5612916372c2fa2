"""Run a script as a job: python -m strebel.workflow.job LOG TICKET SCRIPT [ARGUMENT ...].

This keeps the log, refuses code that was edited after the plan, and leaves a record or a spare.
"""

import gc
import json
import os
import re
import resource
import runpy
import shlex
import sys
import time
import traceback
import warnings
from pathlib import Path
from typing import Any

from strebel.workflow import costly_files, fingerprint
from strebel.workflow.records import digests, write_record


def run_job(log_file: Path, ticket: dict[str, Any], command: list[str]) -> None:
    """Bad input gets one line, and its traceback goes to the log."""
    start = time.monotonic()
    with log_file.open("w", encoding="utf-8", buffering=1) as log:

        def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
            print(f"warning: {message}", file=log)
            print(f"warning ({log_file.stem}): {message}", file=sys.stderr)

        warnings.showwarning = show_warning
        print(shlex.join(["python", *command]), file=log)
        try:
            if "costly" in ticket and costly_files.restored(Path(ticket["costly"])):
                print("it was made before, and is restored from its spare", file=log)
            else:
                _run(ticket, command)
        except Exception as error:
            traceback.print_exc(file=log)
            if not isinstance(error, ValueError):
                raise
            sys.exit(f"error: {error}")
        print(f"took {time.monotonic() - start:.1f} s and {_peak_megabytes():.0f} MB", file=log)
    gc.freeze()  # collecting the imported modules at exit would take longer than many a job


def _run(ticket: dict[str, Any], command: list[str]) -> None:
    sources = [Path(command[0]), *ticket["modules"], *map(Path, ticket["files"])]
    inputs, sys.argv = digests(ticket.get("inputs", [])), command
    _require_planned(ticket["code"], sources)
    runpy.run_path(command[0], run_name="__main__")
    _require_planned(ticket["code"], sources)
    if "record" in ticket:
        write_record(Path(ticket["record"]), inputs, ticket["outputs"])
    if "costly" in ticket:
        costly_files.keep_spare(Path(ticket["costly"]))
    if "chunk" in ticket:
        costly_files.mark_as_current(Path(ticket["chunk"]))


def _require_planned(code: str, sources: list) -> None:
    fingerprint.parsed.cache_clear()
    if fingerprint.fingerprint(*sources) != code:
        raise ValueError("this job's code was edited after the run was planned; run again")


def _peak_megabytes() -> float:
    """On Linux, the usual count starts from that of the process that this was forked from."""
    if sys.platform == "linux":
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


if __name__ == "__main__":
    os.environ.pop("MPLBACKEND", None)  # a notebook's backend need not exist here
    run_job(Path(sys.argv[1]), json.loads(sys.argv[2]), sys.argv[3:])
