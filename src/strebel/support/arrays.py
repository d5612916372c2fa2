"""Array types for annotations, and the conversion of what users pass for an array."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

RealArray = NDArray[np.floating]
ComplexArray = NDArray[np.complexfloating]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def complex_array(name: str, values: Any) -> ComplexArray:
    """Convert numbers and containers of Python, NumPy, pandas, mpmath, SymPy or FLINT."""
    try:
        if isinstance(values, np.ndarray) and values.dtype.kind in "biufc":
            return np.array(values, dtype=complex)
        return np.array(_nested(values), dtype=complex)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"{name} must be a number or an array of numbers, not {values!r}"
        ) from None


def number_array(name: str, values: Any) -> NDArray:
    """The same, but real if no entry has an imaginary part."""
    array = complex_array(name, values)
    return array if array.imag.any() else array.real.copy()


def real_array(name: str, values: Any) -> RealArray:
    array = complex_array(name, values)
    if array.imag.any():
        raise ValueError(f"{name} must be real, not {values!r}")
    return array.real.copy()


def real_number(name: str, value: Any) -> float:
    if (array := real_array(name, value)).size != 1:
        raise ValueError(f"{name} must be one number, not {value!r}")
    return array.item()


def diagonal_parts(name: str, values: Any) -> RealArray:
    """Return the real r of numbers r exp(iπ/4). They may be typed with nine digits."""
    array = complex_array(name, values)
    for bad in array[~(np.abs(array.real - array.imag) <= 1e-8 * np.abs(array))]:
        raise ValueError(f"{name} must be a real multiple of exp(iπ/4), not {bad:.9g}")
    return np.asarray((array.real + array.imag) / np.sqrt(2))


def as_vectors(array: NDArray, source: Any) -> NDArray:
    """FLINT, mpmath and pandas hold a vector as a matrix with one column or one row."""
    foreign = not isinstance(source, np.ndarray | list | tuple)
    return array.ravel() if foreign and array.ndim == 2 and 1 in array.shape else array


def on_axes(values: NDArray, noise: Any = 0.0) -> NDArray:
    """Take away what the rounding of a phase adds to a real or an imaginary number."""
    noise = np.maximum(1e-14 * np.abs(values), np.minimum(noise, 1e-6 * np.abs(values)))
    real, imaginary = (
        np.where(np.abs(part) < noise, 0, part) for part in (values.real, values.imag)
    )
    return real + 1j * imaginary if imaginary.any() else real


def _nested(values: Any) -> Any:
    if hasattr(values, "to_numpy"):
        values = values.to_numpy()
    if hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, Mapping | set):  # their order would be a guess
        raise TypeError
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return [_nested(item) for item in values]
    try:
        return complex(values.replace("*^", "e") if isinstance(values, str) else values)
    except TypeError:  # FLINT's integers and rationals
        return complex(float(values))
