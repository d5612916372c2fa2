"""Compilation by Numba. Only the samplers import this, since Numba takes a while to load."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, register_jitable

from strebel.support.interrupts import deferred_interrupt, raise_if_interrupted

Function = TypeVar("Function", bound=Callable)
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_sources: dict[str, bytes] = {}  # of each module with a compiled function, as it was imported


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code if any cache folder can be written."""
    _remember_source(function)
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher.compile = partial(_interruptibly, dispatcher.compile)
    with suppress(RuntimeError):
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def compilable(function: Function) -> Function:
    """Leave a function as plain Python, and let compiled functions call it too.

    It must allocate nothing, for Numba then counts no references, which would be most of its time.
    """
    _remember_source(function)
    function.py_func = function  # type: ignore[attr-defined]
    return register_jitable(**_OPTIONS, _nrt=False)(function)


def instruction(function: Callable) -> Any:
    """Mark a Numba intrinsic, so that a change to it compiles its callers again."""
    _remember_source(function)
    marked = intrinsic(function)
    marked.py_func = function
    return marked


def _remember_source(function: Callable) -> None:
    if function.__module__ not in _sources:
        _sources[function.__module__] = Path(function.__code__.co_filename).read_bytes()


def _interruptibly(compile_for: Callable, signature: Any) -> Any:
    """LLVM's callbacks would swallow Ctrl-C, so it is raised between the compiler's passes."""
    with deferred_interrupt(), event.install_listener("numba:run_pass", _BetweenPasses()):
        return compile_for(signature)


class _BetweenPasses(event.Listener):
    def on_start(self, _: Any) -> None:
        raise_if_interrupted()

    def on_end(self, _: Any) -> None:
        pass


class _Labelled:
    """Files that say whose code they hold.

    Numba writes its index before the data, so after a failed save or a race between two kinds of
    processor, the index may point at other code.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: Any, code: Any) -> None:
        self._files.save(key, (key, code))

    def load(self, key: Any) -> Any:
        label, code = self._files.load(key) or (None, None)
        return code if label == key else None


class _Cache(FunctionCache):
    """Numba's own heeds only the date of a function's file, and fails on a damaged entry."""

    def __init__(self, function: Callable) -> None:
        super().__init__(function)
        self._cache_file: Any = _Labelled(self._cache_file)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        stamp = _stamp(self._py_func.__module__)
        return super()._index_key(signature, codegen), stamp, numba.__version__

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes may raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(Exception):  # a full disk only costs the next process a compilation
            super().save_overload(signature, data)


@cache
def _stamp(module: str) -> str:
    """Hash the options, the module, and the modules whose compiled functions it holds."""
    options = {k: sorted(v) if isinstance(v, set) else v for k, v in _OPTIONS.items()}
    parts = [repr(options).encode(), *(_sources[name] for name in sorted(_reached(module)))]
    return hashlib.sha256(b"".join(parts)).hexdigest()


def _reached(module: str) -> set[str]:
    held = (getattr(value, "py_func", None) for value in vars(sys.modules[module]).values())
    others = {function.__module__ for function in held if function} - {module}
    return {module}.union(*map(_reached, others))
