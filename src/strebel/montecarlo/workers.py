"""Tasks on several cores, with a progress bar. Results do not depend on the number of cores."""

import multiprocessing
import re
import signal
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
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from strebel.support.errors import AccuracyWarning, require_integer, warn_inaccurate

Result = TypeVar("Result")
Caught = list[tuple[type[Warning], str]]
_CAN_FORK = sys.platform == "linux"  # the system libraries of macOS do not survive a fork
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_PATIENCE = 5.0  # seconds that a worker may take for the probe, beyond ten times the caller's
_IDLE = 60.0  # seconds after which a worker ends, if its caller was killed
_function: list[Callable] = []  # that this process maps, if it is a worker


@dataclass
class Workers:
    count: int = 1
    advance: Callable[[int], Any] | None = None  # is told the size of each task that ends

    def map(
        self, function: Callable[[Any], Result], tasks: Sequence[Any], sizes: Sequence[int]
    ) -> Iterator[Result]:
        caught: Caught = []
        recorded = partial(_recorded, function)
        results = (
            _spread(recorded, tasks, self.count)
            if self.count > 1
            else (recorded(task) for task in tasks)
        )
        with closing(results):
            for (result, given), size in zip(results, sizes, strict=True):
                caught += given
                if self.advance:
                    self.advance(size)
                yield result
        _warn_of_extremes(caught)

    def probed(self, probe: Callable[[], NDArray]) -> tuple[NDArray, bool]:
        """Return the probe's values, and whether they repeat. That also compiles for the workers.

        If workers cannot give those values, as when the function needs threads that a fork does not
        copy, the caller's process does the work alone.
        """
        once = partial(_recorded, lambda _: probe())
        here, start = once(None)[0], time.monotonic()
        repeatable = np.array_equal(here, once(None)[0], equal_nan=True)
        if self.count > 1 and not repeatable:
            raise ValueError(
                "the function gives other values in a worker than in this process, so it depends "
                "on a state that workers do not share, such as a random generator; use workers=1"
            )
        if self.count > 1:
            patience = 10 * (time.monotonic() - start) + _PATIENCE * (1 if _CAN_FORK else 20)
            try:
                ((there, _),) = _spread(once, [None], 1, patience)
            except Exception:  # the same call has just worked here
                there = np.zeros(0)
            if not np.array_equal(here, there, equal_nan=True):
                self.count = 1
        return here, repeatable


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


def _spread(
    function: Callable[[Any], Any], tasks: Sequence[Any], count: int, timeout: float | None = None
) -> Generator:
    """Yield the results in order. The workers end with the generator, on an error or Ctrl-C.

    A forked worker has the caller's modules, globals and working precision as they are now.
    """
    from joblib.externals.loky import ProcessPoolExecutor  # slow to import

    context = multiprocessing.get_context("fork") if _CAN_FORK else None
    pool = ProcessPoolExecutor(
        count, timeout=_IDLE, context=context, initializer=_take_up, initargs=(function,)
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a fork beside idle threads, such as a bar's
            results = pool.map(_work, tasks, timeout=timeout)
        yield from results
    finally:
        pool.shutdown(kill_workers=True)


def _take_up(function: Callable) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller hears Ctrl-C, and ends this process
    _function[:] = [function]


def _work(task: Any) -> Any:
    return _function[0](task)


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
        numbers = np.array([[0, *map(float, _NUMBER.findall(message))] for message in messages])
        for row in sorted({*numbers.argmin(axis=0), *numbers.argmax(axis=0)}):
            if category is AccuracyWarning:
                warn_inaccurate(messages[row])
            else:
                warnings.warn(messages[row], category, stacklevel=2)
