"""FLINT's working precision, which all threads of a process share."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_turn = threading.RLock()


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    """Threads take turns, or one would compute in another's precision and restore the wrong one."""
    with _turn, ctx.workprec(bits):
        yield


def _forget_other_threads() -> None:
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)
