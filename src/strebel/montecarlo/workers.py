"""Tasks on several cores, with a progress bar. Results do not depend on the number of cores."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController

from strebel.support.errors import AccuracyWarning, require_integer, warn_inaccurate

Result = TypeVar("Result")
_controllers: list[ThreadpoolController] = []


@dataclass(frozen=True)
class Workers:
    count: int = 1
    advance: Callable[[int], Any] | None = None  # is told the size of each task that ends

    def map(
        self, function: Callable[[Any], Result], tasks: Sequence[Any], sizes: Sequence[int]
    ) -> list[Result]:
        """joblib pickles closures by value, and kills its processes on an error or Ctrl-C."""
        parallel = Parallel(self.count, backend="loky", return_as="generator", batch_size=1)
        results, told = [], set()
        finished = parallel(delayed(_recorded)(function, task) for task in tasks)
        try:
            for (result, caught), size in zip(finished, sizes, strict=True):
                results.append(result)
                for category, message in caught:
                    if message[:20] not in told:  # the rest may differ in a number
                        told.add(message[:20])
                        _warn(category, message)
                if self.advance:
                    self.advance(size)
        finally:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # joblib reports the tasks that it cancels
                finished.close()
        return results


@contextmanager
def working(workers: int, progress: bool | None, total: int | None) -> Iterator[Workers]:
    """`workers` may be −1, for all cores. By default, only a terminal or a notebook gets a bar."""
    count = cpu_count() if workers == -1 else require_integer("workers", workers, 1)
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


def _recorded(
    function: Callable[[Any], Result], task: Any
) -> tuple[Result, list[tuple[type[Warning], str]]]:
    with one_thread(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        result = function(task)
    return result, [(warning.category, str(warning.message)) for warning in caught]


def _warn(category: type[Warning], message: str) -> None:
    if category is AccuracyWarning:
        warn_inaccurate(message)
    else:
        warnings.warn(message, category, stacklevel=2)
