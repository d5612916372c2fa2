"""A map over forked processes, which start as copies of the caller.

So a user's function sees its modules, globals and working precision as they are at the call, and
nothing of it is pickled.
"""

import multiprocessing
import signal
import warnings
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, cast


def forked_map(function: Callable[[Any], Any], tasks: Sequence[Any], count: int) -> Generator:
    """Yield the results in order. The processes end with the generator, on an error or Ctrl-C."""
    context = multiprocessing.get_context("fork")
    waiting, processes, pipes = list(reversed(range(len(tasks)))), [], list[Any]()
    finished: dict[int, tuple[bool, Any]] = {}
    try:
        for _ in range(min(count, len(tasks))):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            process = context.Process(target=_serve, args=(function, tasks, theirs, pipes))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # of idle threads, as a bar's
                process.start()
            processes.append(process)
            theirs.close()
            ours.send(waiting.pop())
        for place, task in enumerate(tasks):
            while place not in finished:
                for pipe in cast(list[Connection], wait(pipes)):
                    finished.update(_received(pipe))
                    if waiting:
                        pipe.send(waiting.pop())
            succeeded, result = finished.pop(place)
            # Run here, a task that failed raises its error with the user's own traceback.
            yield result if succeeded else function(task)
    finally:
        for process in processes:
            process.kill()
            process.join()
        for pipe in pipes:
            pipe.close()


def _received(pipe: Any) -> dict[int, tuple[bool, Any]]:
    try:
        return pipe.recv()
    except (EOFError, ConnectionError):
        raise RuntimeError("a worker died; it may have run out of memory") from None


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
