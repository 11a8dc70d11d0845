"""Runs cases in child processes, so that a crash or a hang costs one case and not the run.

A child is kept for the next case, since starting Python takes longer than compiling most circuits. The same code
serves a thread of `qir-bench` and a thread of a Dask worker.
"""

from __future__ import annotations

import contextlib
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import CancelledError
from dataclasses import dataclass, field

from qir.bench.cases import Case, Outcome


@dataclass
class _Children:
    """Those of one run. Runs share none, because a child keeps the passes that it has loaded."""

    idle: list[subprocess.Popen[bytes]] = field(default_factory=list)
    started: list[subprocess.Popen[bytes]] = field(default_factory=list)
    stopped: bool = False


_runs: dict[str, _Children] = {}
_lock = threading.Lock()


def run_isolated(case: Case, run: str, timeout_seconds: float | None) -> Outcome:
    child = _take(run)
    assert child.stdin is not None and child.stdout is not None
    expired = threading.Event()

    def expire() -> None:
        expired.set()
        child.kill()

    alarm = threading.Timer(timeout_seconds or threading.TIMEOUT_MAX, expire)
    alarm.daemon = True
    try:
        pickle.dump(case, child.stdin)
        child.stdin.flush()
        pickle.load(child.stdout)  # The child has started, and the case's time begins.
        alarm.start()
        outcome: Outcome = pickle.load(child.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        code = _reap(child)
        cause = f"it took more than {timeout_seconds:g} s" if expired.is_set() else f"its process {_ending(code)}"
        return Outcome("failed", note=cause)
    finally:
        alarm.cancel()
    alarm.join()
    if not expired.is_set():
        _runs[run].idle.append(child)
    return outcome


def stop(run: str) -> None:
    """Ends a run's children, busy or not, and lets it start no more."""
    with _lock:
        children = _runs.setdefault(run, _Children())
        children.stopped = True
    while children.started:
        child = children.started.pop()
        child.kill()
        child.wait()
    while children.idle:
        _reap(children.idle.pop())


def _take(run: str) -> subprocess.Popen[bytes]:
    with _lock:
        children = _runs.setdefault(run, _Children())
        if children.stopped:
            raise CancelledError
        while children.idle:
            if (child := children.idle.pop()).poll() is None:
                return child
        # -P keeps files in the working directory from standing in for modules. A session of its own keeps
        # Ctrl-C from reaching the child, where it would look like a failed case.
        command = [sys.executable, "-P", "-m", "qir.bench.child"]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        children.started.append(child)
        return child


def _reap(child: subprocess.Popen[bytes]) -> int:
    with contextlib.suppress(subprocess.TimeoutExpired):
        child.wait(1)
    child.kill()
    with contextlib.suppress(OSError), child:
        pass
    return child.wait()


def _ending(code: int) -> str:
    return f"was ended by a signal: {signal.strsignal(-code)}" if code < 0 else f"exited with status {code}"
