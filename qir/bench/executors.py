"""Spreads cases over local processes or a Dask cluster. Both yield each outcome as it arrives."""

from __future__ import annotations

import contextlib
import logging
import uuid
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from qir.bench.cases import Case, Outcome
from qir.bench.isolation import run_isolated, stop
from qir.core.diagnostics import QirError, warn

Outcomes = Generator[tuple[Case, Outcome], None, None]
CONNECT_SECONDS = 10


def run_locally(cases: Sequence[Case], jobs: int, timeout_seconds: float | None = None) -> Outcomes:
    run = uuid.uuid4().hex
    threads = ThreadPoolExecutor(jobs)
    try:
        futures = {threads.submit(run_isolated, case, run, timeout_seconds): case for case in cases}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        stop(run)
        threads.shutdown(cancel_futures=True)


def run_on_cluster(cases: Sequence[Case], address: str, timeout_seconds: float | None = None) -> Outcomes:
    """The scheduler gives a lost worker's cases to the others. Losing the scheduler ends the run."""
    try:
        import distributed
    except ImportError:
        raise QirError("`--scheduler` needs Dask; install it with `pip install 'qir[dask]'`") from None
    dask: Any = distributed
    # The client logs a traceback for each connection that it loses, beside the error that we give.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QirError(f"no Dask scheduler answers at `{address}`: {error}") from None
    run = uuid.uuid4().hex
    with client:
        if not client.nthreads():
            warn(f"the scheduler at `{address}` has no workers yet; waiting for one")
        try:
            futures = {client.submit(run_isolated, case, run, timeout_seconds, pure=False): case for case in cases}
            for future in dask.as_completed(futures, loop=client.loop):
                yield futures.pop(future), _fetch(future, address)
        finally:
            if client.status == "running":
                with contextlib.suppress(Exception):
                    client.run(stop, run, on_error="ignore")


def _fetch(future: Any, address: str) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        if future.cancelled() or future.client.status != "running":
            raise QirError(f"the Dask scheduler at `{address}` is gone, or has dropped the run") from None
        return Outcome("failed", note=f"the cluster could not run it: {type(error).__name__}: {error}")
    return outcome
