"""Compilation by Numba. Only the samplers import this, since Numba takes a while to load."""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core import event
from numba.extending import intrinsic, register_jitable
from platformdirs import user_cache_path

from strebel.support.interrupts import deferred_interrupt, raise_if_interrupted

Function = TypeVar("Function", bound=Callable)
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_sources: dict[str, bytes] = {}  # of each module with a compiled function, as it was imported


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code if its folder can be written."""
    usual, folder = numba.config.CACHE_DIR, _cache_folder(frozenset(_reached(_noted(function))))
    numba.config.CACHE_DIR = str(folder)
    try:
        return cast(Function, numba.njit(**_OPTIONS, cache=os.access(folder, os.W_OK))(function))
    finally:
        numba.config.CACHE_DIR = usual


def compilable(function: Function) -> Function:
    """Leave a function as plain Python, and let compiled functions call it too.

    It must allocate nothing, for Numba then counts no references, which would be most of its time.
    """
    _noted(function)
    return register_jitable(**_OPTIONS, _nrt=False)(function)


def instruction(function: Callable) -> Any:
    """Mark a Numba intrinsic, so that a change to it compiles its callers again."""
    _noted(function)
    return intrinsic(function)


def _noted(function: Callable) -> str:
    if function.__module__ not in _sources:
        _sources[function.__module__] = Path(function.__code__.co_filename).read_bytes()
    return function.__module__


def _reached(module: str) -> set[str]:
    """Return the module, and those whose compiled functions it holds, directly or not."""
    found, new = set[str](), {module}
    while new:
        found |= new
        held = [value for name in new for value in vars(sys.modules[name]).values()]
        new = {getattr(value, "__module__", "") for value in held if callable(value)}
        new = (new & _sources.keys()) - found
    return found


@cache
def _cache_folder(modules: frozenset[str]) -> Path:
    """Numba heeds only the date of a function's own file, so the folder is named by all of them."""
    sources = [Path(__file__).read_bytes(), *(_sources[name] for name in sorted(modules))]
    processor = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or llvmlite.binding.get_host_cpu_features().flatten()
    name = hashlib.sha256(repr([sources, processor, features, numba.__version__]).encode())
    folder = Path(numba.config.CACHE_DIR or user_cache_path("strebel")) / name.hexdigest()[:16]
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for file in folder.glob("*/*.nb[ic]"):
            if not file.read_bytes().endswith(b"."):  # a pickle that is cut short would stop Numba
                file.unlink()
    return folder


class _Interruptible(event.Listener):
    """LLVM's callbacks would swallow Ctrl-C, so it is raised between the compiler's passes."""

    def __init__(self) -> None:
        self._held: list[ExitStack] = []

    def on_start(self, started: Any) -> None:
        if started.kind == "numba:run_pass":
            raise_if_interrupted()
        elif threading.current_thread() is threading.main_thread():
            self._held.append(ExitStack())
            self._held[-1].enter_context(deferred_interrupt())

    def on_end(self, ended: Any) -> None:
        if ended.kind != "numba:run_pass" and threading.current_thread() is threading.main_thread():
            self._held.pop().close()


_listener = _Interruptible()
event.register("numba:compiler_lock", _listener)
event.register("numba:run_pass", _listener)
