"""Ctrl-C inside libraries that call back into Python, and would lose it or crash."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_pending: list[Any] = []


@contextmanager
def deferred_interrupt() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends, or until it calls `raise_if_interrupted`."""
    handler = signal.getsignal(signal.SIGINT)
    if not _in_main_thread() or not callable(handler) or isinstance(handler, _Holder):
        yield
        return
    signal.signal(signal.SIGINT, _Holder(handler))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        raise_if_interrupted()


def is_interrupted() -> bool:
    return bool(_pending) and _in_main_thread()


def raise_if_interrupted() -> None:
    """Call the handler that was put off, which is Python's own unless the user has set one."""
    if is_interrupted():
        handler, _pending[:] = _pending[0], []
        handler(signal.SIGINT, None)


class _Holder:
    def __init__(self, handler: Any) -> None:
        self._handler = handler

    def __call__(self, *_: object) -> None:
        _pending.append(self._handler)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
