"""A map over forked processes, which start as copies of the caller.

So a user's function sees its modules, globals and working precision as they are at the call, and
nothing of it is pickled.
"""

import multiprocessing
import signal
import time
import warnings
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

_GLANCE = 0.5  # seconds between two looks at the workers
_OWN_DOING = -signal.SIGTERM, -signal.SIGABRT  # how threading libraries end a process after a fork


class LostThreadsError(RuntimeError):
    """A fork copies no threads, so a function that relies on earlier ones hangs or aborts."""


def forked_map(
    function: Callable[[Any], Any], tasks: Sequence[Any], count: int, patience: float
) -> Generator:
    """Yield the results in order. The processes end with the generator, on an error or Ctrl-C.

    A worker that has a task, and uses no processor time for `patience` seconds, counts as hung.
    """
    context = multiprocessing.get_context("fork")
    waiting, workers = list(reversed(range(len(tasks)))), dict[Any, _Worker]()
    finished: dict[int, tuple[bool, Any]] = {}
    try:
        for _ in range(min(count, len(tasks))):
            ours, theirs = context.Pipe()
            arguments = function, tasks, theirs, [*workers, ours]
            process = context.Process(target=_serve, args=arguments)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # of idle threads, as a bar's
                process.start()
            workers[ours] = _Worker(process, ours)
            theirs.close()
            workers[ours].start(waiting.pop())
        for place, task in enumerate(tasks):
            while place not in finished:
                for pipe in wait(list(workers), _GLANCE):
                    finished.update(workers[pipe].result())
                    if waiting:
                        workers[pipe].start(waiting.pop())
                if any(worker.idle_time() > patience for worker in workers.values()):
                    raise LostThreadsError
            succeeded, result = finished.pop(place)
            # Run here, a task that failed raises its error with the user's own traceback.
            yield result if succeeded else function(task)
    finally:
        for worker in workers.values():
            worker.end()


class _Worker:
    def __init__(self, process: Any, pipe: Any) -> None:
        self._process, self._pipe = process, pipe
        self._busy, self._ticks, self._last_seen_working = False, -1, 0.0

    def start(self, place: int) -> None:
        self._pipe.send(place)
        self._busy, self._last_seen_working = True, time.monotonic()

    def result(self) -> dict[int, tuple[bool, Any]]:
        self._busy = False
        try:
            return self._pipe.recv()
        except (EOFError, ConnectionError):
            self._process.join()
        if self._process.exitcode in _OWN_DOING:
            raise LostThreadsError
        raise RuntimeError("a worker died; it may have run out of memory")

    def idle_time(self) -> float:
        if not self._busy or self._pipe.poll():
            return 0.0
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()
        if (ticks := sum(map(int, fields[11:15]))) != self._ticks:  # its own, and its children's
            self._ticks, self._last_seen_working = ticks, time.monotonic()
        return time.monotonic() - self._last_seen_working

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _serve(
    function: Callable[[Any], Any], tasks: Sequence[Any], pipe: Connection, inherited: list[Any]
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller hears Ctrl-C, and ends this process
    for other in inherited:  # or this process would outlive a caller that is killed
        other.close()
    while True:
        try:
            place = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send({place: (True, function(tasks[place]))})
        except Exception:
            pipe.send({place: (False, None)})
