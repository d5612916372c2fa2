"""Tasks on several cores, with a progress bar. Results do not depend on the number of cores."""

import multiprocessing
import pickle
import re
import sys
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from strebel.montecarlo.forking import forked_map
from strebel.support.errors import AccuracyWarning, require_integer, warn_inaccurate

Result = TypeVar("Result")
Caught = list[tuple[type[Warning], str]]
_CAN_FORK = sys.platform == "linux"  # the system libraries of macOS do not survive a fork
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_controllers: list[ThreadpoolController] = []


@dataclass(frozen=True)
class Workers:
    count: int = 1
    advance: Callable[[int], Any] | None = None  # is told the size of each task that ends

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
        here = _recorded(lambda _: probe(), None)[0]
        for there, _ in list(self._results(partial(_recorded, lambda _: probe()), [None, None])):
            if not np.array_equal(here, there, equal_nan=True):
                raise ValueError(
                    "the function gives other values in a worker than in this process, so it "
                    "depends on a state that workers do not share, such as a random generator, a "
                    "changed global or a working precision; use workers=1"
                )

    def _results(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Generator:
        if self.count == 1:
            return (function(task) for task in tasks)
        return (forked_map if _CAN_FORK else _spawned_map)(function, tasks, self.count)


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


@contextmanager
def one_thread() -> Iterator[None]:
    """Threads slow small matrices down, and their number changes the last digits."""
    if not _controllers:  # finding the libraries takes milliseconds
        _controllers.append(ThreadpoolController())
    with _controllers[0].limit(limits=1):
        yield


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
    with one_thread(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        result = function(task)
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
