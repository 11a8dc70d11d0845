"""Many circuits for one device, compiled on all cores or on an executor."""

from __future__ import annotations

import multiprocessing
import os
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from qir.compilation import Compiler, Progress, is_from_qiskit, is_path
from qir.core.cores import usable_cores
from qir.core.diagnostics import QirError, QirWarning, collecting_warnings, warn
from qir.core.program import Program
from qir.core.source import Source
from qir.result import Result

SERIAL_SECONDS = 0.2
"""A batch that looks like ending within this time starts no workers."""
CHUNKS_PER_CORE = 8
"""Each chunk of circuits travels with its own copy of the device. More of them spread the work more evenly."""

Outcome: TypeAlias = tuple[Result | QirError, list[QirWarning]]
_FORKED: dict[int, tuple[Compiler, Sequence[Any]]] = {}
"""What forked workers inherit, so that neither the circuits nor a user's passes are pickled for them."""


class Batch(list[Result | QirError]):
    """For each circuit in order, its result, or else its error, which names it."""

    @property
    def errors(self) -> list[QirError]:
        return [entry for entry in self if isinstance(entry, QirError)]


def compile_all(compiler: Compiler, circuits: Sequence[Any], executor: Any, progress: Progress | None) -> Batch:
    batch = Batch()
    names = [_name(circuit, index) for index, circuit in enumerate(circuits)]
    if progress and circuits:
        progress(0, len(circuits), names[0])
    for circuit, name, (entry, caught) in zip(circuits, names, _outcomes(compiler, circuits, executor)):
        for warning in caught:
            if warning.file[:1] in ("", "<"):
                warning.file = name
            warnings.warn(warning, stacklevel=3)
        if isinstance(entry, QirError):
            entry.file = name if entry.file[:1] in ("", "<") else entry.file
            warn(f"{name} is not compiled: {entry.cause}", entry.file, entry.line, entry.column)
        else:
            entry = _adopted(entry, compiler, circuit)
        batch.append(entry)
        if progress and len(batch) < len(circuits):
            progress(len(batch), len(circuits), names[len(batch)])
    return batch


def _name(circuit: Any, index: int) -> str:
    if isinstance(circuit, os.PathLike) or (isinstance(circuit, str) and is_path(circuit)):
        return os.fspath(circuit)
    name = circuit.source_name if isinstance(circuit, Program) else getattr(circuit, "name", "")
    if name in ("", "<input>"):
        return f"circuits[{index}]"
    return str(name) if isinstance(circuit, Source | Program) else f"circuits[{index}] ({name})"


def _outcomes(compiler: Compiler, circuits: Sequence[Any], executor: Any) -> Iterator[Outcome]:
    done, start = 0, time.perf_counter()
    while executor is None and done < len(circuits):
        if usable_cores() > 1 and len(circuits) - done > 1 and time.perf_counter() - start > SERIAL_SECONDS:
            break
        yield _attempt(compiler, circuits[done])
        done += 1
    if done == len(circuits):
        return
    size = -(-(len(circuits) - done) // (CHUNKS_PER_CORE * usable_cores()))
    chunks = [range(first, min(first + size, len(circuits))) for first in range(done, len(circuits), size)]
    if executor is not None:
        futures = [executor.submit(_compile_chunk, compiler, [circuits[i] for i in chunk]) for chunk in chunks]
        yield from _collected(futures, chunks)
        return
    with _local_workers(compiler, circuits) as pool:
        yield from _collected([pool.submit(_compile_inherited, id(compiler), chunk) for chunk in chunks], chunks)


@contextmanager
def _local_workers(compiler: Compiler, circuits: Sequence[Any]) -> Iterator[Executor]:
    """Processes where they can be forked. Starting them afresh would run the user's script again, so else threads."""
    pool: Executor
    if sys.platform == "linux" and not multiprocessing.current_process().daemon:
        pool = ProcessPoolExecutor(usable_cores(), multiprocessing.get_context("fork"))
    else:
        pool = ThreadPoolExecutor(usable_cores())
    _FORKED[id(compiler)] = compiler, circuits
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        del _FORKED[id(compiler)]


def _collected(futures: Sequence[Any], chunks: Sequence[range]) -> Iterator[Outcome]:
    try:
        for future, chunk in zip(futures, chunks):
            try:
                outcomes = future.result()
            except Exception as error:  # A worker has died, or something could not be sent.
                cause = f"the executor lost it: {type(error).__name__}: {error}"
                outcomes = [(QirError(cause), []) for _ in chunk]
            yield from outcomes
    finally:
        for future in futures:
            future.cancel()


def _compile_inherited(key: int, chunk: range) -> list[Outcome]:
    compiler, circuits = _FORKED[key]
    return _compile_chunk(compiler, [circuits[index] for index in chunk])


def _compile_chunk(compiler: Compiler, circuits: Sequence[Any]) -> list[Outcome]:
    """The results lack what the caller has already."""
    outcomes = (_attempt(compiler, circuit) for circuit in circuits)
    return [(_portable(entry), caught) for entry, caught in outcomes]


def _portable(entry: Result | QirError) -> Result | QirError:
    """Dask also sends the exceptions that led to an error, and loses the whole chunk if it cannot rebuild one."""
    if isinstance(entry, QirError):
        return QirError(entry.cause, entry.file, entry.line, entry.column, entry.excerpt)
    return replace(entry, qiskit_circuit=None, qiskit_target=None)


def _attempt(compiler: Compiler, circuit: Any) -> Outcome:
    entry: Result | QirError
    with collecting_warnings() as caught:
        try:
            entry = compiler.compile(circuit)
        except QirError as error:
            entry = error
        except Exception as error:  # It must not cost the other circuits.
            entry = QirError(f"{type(error).__name__}: {error}")
            entry.__cause__ = error
    return entry, list(caught)


def _adopted(result: Result, compiler: Compiler, circuit: Any) -> Result:
    """A result that shares the caller's device, which has its tables worked out."""
    program = result.program
    if program.device is not compiler.device and program.device == compiler.device:
        program = replace(program, device=compiler.device)
    source = circuit if is_from_qiskit(circuit) else None
    return replace(result, program=program, qiskit_circuit=source, qiskit_target=compiler.target)
