"""Tasks on several cores, with a progress bar. Results do not depend on the number of cores."""

import multiprocessing
import pickle
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from strebel.montecarlo.forking import LostThreadsError, forked_map
from strebel.support.errors import AccuracyWarning, require_integer, warn_inaccurate

Result = TypeVar("Result")
Caught = list[tuple[type[Warning], str]]
_CAN_FORK = sys.platform == "linux"  # the system libraries of macOS do not survive a fork
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_PATIENCE = 3.0  # seconds for which a worker may use no processor time, beyond what the probe needs


@dataclass
class Workers:
    """If the function does not survive a fork, the caller's process does the work alone."""

    count: int = 1
    advance: Callable[[int], Any] | None = None  # is told the size of each task that ends
    patience: float = _PATIENCE

    def map(
        self, function: Callable[[Any], Result], tasks: Sequence[Any], sizes: Sequence[int]
    ) -> list[Result]:
        results: list[Result] = []
        caught: Caught = []
        with closing(self._results(partial(_recorded, function), tasks)) as finished:
            for (result, own), size in zip(finished, sizes, strict=True):
                results.append(result)
                caught += own
                if self.advance:
                    self.advance(size)
        _warn_of_extremes(caught)
        return results

    def require_agreement(self, probe: Callable[[], Any]) -> None:
        """Refuse a function that gives other numbers in a worker than in the caller's process."""
        if self.count == 1:
            return
        start, used = time.monotonic(), time.thread_time()
        here = _recorded(lambda _: probe(), None)[0]
        self.patience += 3 * (time.monotonic() - start - (time.thread_time() - used))
        for there, _ in list(self._results(partial(_recorded, lambda _: probe()), [None, None])):
            if self.count > 1 and not np.array_equal(here, there, equal_nan=True):
                raise ValueError(
                    "the function gives other values in a worker than in this process, so it "
                    "depends on a state that workers do not share, such as a random generator, a "
                    "changed global or a working precision; use workers=1"
                )

    def _results(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Generator:
        done = 0
        if self.count > 1:
            mapped = partial(forked_map, patience=self.patience) if _CAN_FORK else _spawned_map
            try:
                with closing(mapped(function, tasks, self.count)) as results:
                    for result in results:
                        done += 1
                        yield result
            except LostThreadsError:
                self.count = 1
        yield from map(function, tasks[done:])


SERIAL = Workers()


@contextmanager
def working(workers: int, progress: bool | None, total: int | None) -> Iterator[Workers]:
    """`workers` may be −1, for all cores. By default, only a terminal or a notebook gets a bar."""
    if workers == -1:
        from joblib import cpu_count  # slow to import; it knows the limits of a container

        workers = cpu_count()
    count = require_integer("workers", workers, 1)
    if multiprocessing.current_process().daemon:  # a worker of the user's may have none of its own
        count = 1
    if progress is None:
        progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    if not progress:
        yield Workers(count)
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without widgets, a notebook gets the plain bar
        from tqdm.auto import tqdm
    with tqdm(total=total, unit=" points", leave=False) as bar:
        yield Workers(count, bar.update)


class _Shared:
    """A setting of the whole process: the first thread in makes it, and the last undoes it."""

    def __init__(self, setting: Callable[[], AbstractContextManager]) -> None:
        self._setting, self._stack, self._users = setting, ExitStack(), 0
        self._lock = threading.Lock()

    def __enter__(self) -> Any:
        with self._lock:
            if not self._users:
                self._value = self._stack.enter_context(self._setting())
            self._users += 1
            return self._value

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._stack.close()


@lru_cache(maxsize=1)
def _controller(_modules: int) -> ThreadpoolController:
    """Finding the libraries takes milliseconds, so it is repeated only after new imports."""
    return ThreadpoolController()


def _limit_threads() -> AbstractContextManager:
    import_module("scipy.linalg")  # it has a BLAS of its own, which a task may be the first to load
    return _controller(len(sys.modules)).limit(limits=1)


# Threads slow small matrices down, and their number changes the last digits.
one_thread = _Shared(_limit_threads)
_recording = _Shared(partial(warnings.catch_warnings, record=True))


def _spawned_map(function: Callable[[Any], Any], tasks: Sequence[Any], count: int) -> Generator:
    """joblib pickles closures by value, and kills its processes on an error or Ctrl-C."""
    from joblib import Parallel, delayed

    parallel = Parallel(count, backend="loky", return_as="generator", batch_size=1)
    try:
        yield from parallel(delayed(function)(task) for task in tasks)
    except pickle.PicklingError as error:
        raise ValueError(
            "the function uses an object that cannot be pickled and sent to a worker; use workers=1"
        ) from error


def _recorded(function: Callable[[Any], Result], task: Any) -> tuple[Result, Caught]:
    with one_thread, _recording as log:
        warnings.simplefilter("default")
        result = function(task)
        caught, log[:] = log[:], []
    return result, [(warning.category, str(warning.message)) for warning in caught]


def _warn_of_extremes(caught: Caught) -> None:
    """Of warnings that differ only in numbers, give those with the least and the most of each."""
    kinds: dict[tuple[type[Warning], str], list[str]] = {}
    for category, message in dict.fromkeys(caught):
        kinds.setdefault((category, _NUMBER.sub("0", message)), []).append(message)
    for (category, _), messages in kinds.items():
        numbers = np.array([[0, *map(float, _NUMBER.findall(own))] for own in messages])
        for row in sorted({*numbers.argmin(axis=0), *numbers.argmax(axis=0)}):
            if category is AccuracyWarning:
                warn_inaccurate(messages[row])
            else:
                warnings.warn(messages[row], category, stacklevel=2)
