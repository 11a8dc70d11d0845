"""How every tool ends: 0 if done, 1 on bad input or a failed check, and 2 on bad usage."""

from __future__ import annotations

import errno
import gc
import io
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError, QirWarning
from qir.core.source import Source

MAX_WARNINGS = 20


class _Closed(io.BytesIO):
    """Stands for a standard stream that the process was started without."""

    def __init__(self, cause: str) -> None:
        self.cause = cause

    def _refuse(self, *arguments: Any) -> NoReturn:
        raise OSError(errno.EBADF, self.cause)

    read = read1 = write = fileno = _refuse


def run_tool(action: Callable[[], int | None]) -> int:
    """Runs a tool's work, prints its warnings and its error, and gives the exit status."""
    for name, title in (("stdin", "input"), ("stdout", "output")):
        if getattr(sys, name) is None:
            setattr(sys, name, io.TextIOWrapper(_Closed(f"standard {title} is closed"), write_through=True))
    sys.stderr = sys.stderr or io.StringIO()
    try:
        with shown_warnings():
            status = action() or 0
        sys.stdout.flush()
        return status
    except QirError as error:
        print(error, file=sys.stderr)
    except MemoryError:
        print(QirError("there is not enough memory for this input"), file=sys.stderr)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except OSError as error:
        # Python flushes standard output once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if not isinstance(error, BrokenPipeError):
            print(QirError(error.strerror or str(error), str(error.filename or "")), file=sys.stderr)
    except Exception as error:  # A fault of ours or of a plug-in, or one of xDSL's passes on unexpected IR.
        if os.environ.get("QIR_TRACEBACK"):
            raise
        frame = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"unexpected {type(error).__name__}: {error} (set QIR_TRACEBACK=1 to see the calls)"
        print(QirError(cause, frame.filename, frame.lineno or 0), file=sys.stderr)
    return 1


@contextmanager
def uncollected(ends_process: bool) -> Iterator[None]:
    """Pauses the cycle collector. If the process ends afterwards, it need not search or free what is left either."""
    with collector_paused():
        try:
            yield
        finally:
            if ends_process:
                gc.freeze()


@contextmanager
def shown_warnings(source: Source | None = None) -> Iterator[None]:
    """Prints each different warning once on standard error, with its line of `source`."""
    seen: set[str] = set()

    def show(message: Warning | str, *details: Any, **keywords: Any) -> None:
        if not isinstance(message, QirWarning):
            show_others(message, *details, **keywords)
        elif len(seen) <= MAX_WARNINGS:
            text = str(message.within(source.name, source.text) if source else message)
            if text not in seen:
                seen.add(text)
                print(text if len(seen) <= MAX_WARNINGS else "warning: further warnings are left out", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", QirWarning)
        show_others, warnings.showwarning = warnings.showwarning, show
        yield


@contextmanager
def interruptible() -> Iterator[None]:
    """Lets Ctrl-C end the process at once. Python would wait until the kernel that is running returns."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def progress_line() -> Iterator[Callable[[int, int, str], None]]:
    """On a terminal, keeps one line up to date with the pass that is running, and clears it at the end."""
    on_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def write(text: str) -> None:
        if on_terminal:
            print(f"\033[K{text}", end="\r", file=sys.stderr, flush=True)

    try:
        yield lambda done, total, name: write(f"[{done + 1}/{total}] {name}")
    finally:
        write("")
