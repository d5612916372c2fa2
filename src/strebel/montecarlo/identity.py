"""Telling a user's integrands apart, so that estimates of different ones do not merge."""

import hashlib
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray


def function_name(function: Callable) -> str:
    """Name a function by its code, and by the numbers that it holds."""
    if isinstance(function, partial):
        given = dict(enumerate(function.args)) | function.keywords
        return f"{function_name(function.func)}({listed_numbers(given)})"
    name = getattr(function, "__qualname__", type(function).__qualname__)
    held = dict(getattr(getattr(function, "__self__", function), "__dict__", {}))
    if code := getattr(function, "__code__", None):
        constants = [value for value in code.co_consts if isinstance(value, Number)]
        name += "#" + hashlib.sha256(repr([code.co_names, constants]).encode()).hexdigest()[:8]
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        held |= {variable: cell.cell_contents for variable, cell in cells}
        held |= dict(enumerate(function.__defaults__ or ()))
    return f"{name}({numbers})" if (numbers := listed_numbers(held)) else name


def listed_numbers(held: Mapping[Any, Any]) -> str:
    """List the public numbers and texts. The rest shows only in the values at the probes."""
    return ", ".join(
        f"{name}={value!r}"
        for name, value in held.items()
        if isinstance(value, Number | str) and not str(name).startswith("_")
    )


def same_values(one: NDArray | None, other: NDArray | None) -> bool:
    """Compare two integrands at the probes. Another processor rounds differently."""
    if one is None or other is None:
        return True
    return one.shape == other.shape and np.allclose(one, other, 1e-6, 0, equal_nan=True)
