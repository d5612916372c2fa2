"""Compilation by Numba. Only the samplers import this, since Numba takes a while to load."""

from collections.abc import Callable
from typing import TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable)
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code if any cache folder can be written.

    Numba watches only a function's own file, so compiled functions call none from another file.
    """
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(**_OPTIONS)(function))
