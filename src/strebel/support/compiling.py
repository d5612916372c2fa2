"""Compilation by Numba. Only the samplers import this, since Numba takes a while to load."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, register_jitable

Function = TypeVar("Function", bound=Callable)
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_sources: dict[str, bytes] = {}  # of each module with a compiled function, as it was imported


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code if any cache folder can be written."""
    _remember_source(function)
    dispatcher = njit(**_OPTIONS)(function)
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


class _Cache(FunctionCache):
    """Numba's own heeds only the date of a function's file, and fails on a damaged entry."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), _stamp(self._py_func.__module__)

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
