"""The library's warning, and the argument check that its entry points share."""

import operator
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from inspect import currentframe
from itertools import takewhile
from traceback import walk_stack
from typing import Any

_provisional = ContextVar("provisional", default=False)


class AccuracyWarning(UserWarning):
    """A returned number is less accurate than was asked for, or its error bar is doubtful.

    The message names the cause. To stop at the first such number, make the warning an error.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     block = strebel.virasoro_block("theta", 25, [1, 1, 1], [0.1] * 3, level=2)
    >>> caught[0].category is strebel.AccuracyWarning
    True
    """


class PoleError(ValueError):
    """The arguments lie on a pole of an integral."""


@contextmanager
def provisionally() -> Iterator[None]:
    """Give no warnings of accuracy in this thread, for a result that no user will see."""
    token = _provisional.set(True)
    try:
        yield
    finally:
        _provisional.reset(token)


def warn_inaccurate(message: str) -> None:
    """Blame the user's own line: Python shows a warning only once for each place."""
    if _provisional.get():
        return
    frames = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(currentframe()))
    inside = sum(
        1 for _ in takewhile(lambda name: name.startswith(("strebel.", "functools")), frames)
    )
    warnings.warn(message, AccuracyWarning, stacklevel=inside + 1)


def verdict(error: float) -> str:
    """Word a measured relative error. A large one is only a lower bound."""
    return f"is good to only about {error:.0e}" if error < 0.03 else "is unreliable"


def require_integer(name: str, value: Any, least: int, most: int | None = None) -> int:
    """Return `value` as an int, or raise a ValueError that names it."""
    try:
        number = int(operator.index(None if isinstance(value, bool) else value))  # type: ignore[arg-type]
    except TypeError:
        raise ValueError(f"{name} must be an integer, not {value!r}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise ValueError(f"{name} {number} is past the limit of {most}")
    return number


def require_known(what: str, name: object, known: Collection[str]) -> None:
    if name not in list(known):
        close = get_close_matches(str(name).lower(), list(known), n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
        raise ValueError(f"unknown {what}: {name!r}; {hint}")
