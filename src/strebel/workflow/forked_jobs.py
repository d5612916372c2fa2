"""Starting a job as a fork of a process that has imported the large libraries already.

Importing them would take longer than most jobs. A server keeps only libraries of others, which it
learns from the jobs before; each job still imports this library afresh, in a process of its own.
"""

import gc
import json
import os
import runpy
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TextIO

_KEPT = {"flint", "matplotlib", "networkx", "numba", "numpy", "pandas", "scipy", "snakemake"}
_THREADS = "OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR"
# Or glibc hands each large array back to the system, which must clear it again for the next.
_HEAP = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}
_idle: "SimpleQueue[_Server]" = SimpleQueue()


def run_forked(
    script: str, variables: Mapping[str, str], watch: Callable[[int], AbstractContextManager]
) -> None:
    """Run a script on one thread, with these variables set. `watch` gets the id of its process."""
    environment = {**os.environ, **variables, **{f"{name}_NUM_THREADS": "1" for name in _THREADS}}
    try:
        server = _idle.get_nowait()
    except Empty:
        server = _Server(environment)
    print(json.dumps([script, str(Path.cwd()), environment]), file=server.requests, flush=True)
    with watch(server.answer()):
        status = server.answer()
    _idle.put(server)
    if status:
        raise subprocess.CalledProcessError(status, f"{sys.executable} {script}")


class _Server:
    """Runs one job at a time, and ends when its pipe is closed."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        (incoming, requests), (answers, outgoing) = os.pipe(), os.pipe()
        command = sys.executable, "-P", "-m", __name__, str(incoming), str(outgoing)
        self._process = subprocess.Popen(
            command, pass_fds=(incoming, outgoing), env={**_HEAP, **environment}
        )
        os.close(incoming)
        os.close(outgoing)
        self.requests, self._answers = os.fdopen(requests, "w"), os.fdopen(answers)

    def answer(self) -> int:
        if not (line := self._answers.readline()):
            raise subprocess.CalledProcessError(self._process.wait(), "the server of jobs")
        return int(line)


def _serve(requests: TextIO, answers: TextIO) -> tuple[Any, int] | None:
    """Return in each fork, with its request and a pipe for the names of what it imported."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the job and for Snakemake
    wanted: list[str] = []
    for line in requests:
        for name in wanted:
            with suppress(Exception):  # some modules exist only as a side effect of others
                import_module(name)
        gc.freeze()
        listing, report = os.pipe()
        if not (child := os.fork()):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            return json.loads(line), report
        os.close(report)
        print(child, file=answers, flush=True)
        with os.fdopen(listing) as names:
            wanted = names.read().split()
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        with suppress(BrokenPipeError):
            os.write(answers.fileno(), f"{status}\n".encode())
    return None


def _run(script: str, folder: str, environment: dict[str, str], report: int) -> None:
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for name in [name for name in sys.modules if name.partition(".")[0] == "strebel"]:
        del sys.modules[name]
    known, sys.argv = set(sys.modules), [script]
    runpy.run_path(script, run_name="__main__")
    new = [name for name in sys.modules if name not in known and name.partition(".")[0] in _KEPT]
    with os.fdopen(report, "w") as names:
        print(*new, file=names)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)  # tearing down the libraries takes as long as a small job


if __name__ == "__main__":
    with os.fdopen(int(sys.argv[1])) as _requests, os.fdopen(int(sys.argv[2]), "w") as _answers:
        job = _serve(_requests, _answers)
    if job:
        _run(*job[0], report=job[1])  # type: ignore[misc]
