"""The child process of `isolation`. It reads pickled cases on standard input, and answers on standard output."""

from __future__ import annotations

import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO

from qir.bench.cases import Case
from qir.bench.measure import measure


def main() -> None:
    # A pass that prints or reads must not reach the pipes.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    cases: queue.SimpleQueue[Case] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, cases), daemon=True).start()
    while case := cases.get():
        _send(None, answers)
        _send(measure(case), answers)


def _listen(requests: BinaryIO, cases: queue.SimpleQueue[Case]) -> None:
    """Has a thread of its own, so that the child goes with its parent even in the middle of a case."""
    try:
        while True:
            cases.put(pickle.load(requests))
    finally:
        os._exit(1)


def _send(answer: object, answers: BinaryIO) -> None:
    sys.stdout.flush()
    pickle.dump(answer, answers)
    answers.flush()


if __name__ == "__main__":
    main()
