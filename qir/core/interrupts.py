"""Lets Ctrl-C stop long kernels, in the main thread and in those that work for it."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_THREAD = threading.local()


def poll() -> None:
    """Raises `KeyboardInterrupt` if one is due. A kernel calls it, with the GIL, every few milliseconds of work.

    It is written in Python because the interpreter runs the handlers of signals on entering a Python function.
    """
    if (stop := getattr(_THREAD, "stop", None)) and stop.is_set():
        raise KeyboardInterrupt


@contextmanager
def stopped_by(stop: threading.Event) -> Iterator[None]:
    """Makes `poll` raise in this thread once `stop` is set. Signals reach only the main thread."""
    _THREAD.stop = stop
    try:
        yield
    finally:
        _THREAD.stop = None
