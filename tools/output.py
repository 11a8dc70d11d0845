"""Writes a tool's outputs: all of them whole, or none."""

from __future__ import annotations

import errno
import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from qir.core.diagnostics import QirError

Destination: TypeAlias = str | Path | None
"""A file, or None or `-` for standard output."""


def write_outputs(outputs: Mapping[Destination, str | bytes] | Iterable[tuple[Destination, str | bytes]]) -> None:
    """Writes each file under a temporary name beside it, and renames them once every output is complete."""
    pairs = list(outputs.items() if isinstance(outputs, Mapping) else outputs)
    check_destinations([path for path, _ in pairs])
    streams: list[tuple[Destination, bytes]] = []
    staged: dict[Path, Path] = {}
    try:
        for path, content in pairs:
            data = content.encode(errors="replace") if isinstance(content, str) else content
            if (file := _file(path)) is None:
                streams.append((path, data))
                continue
            staged[file] = file.with_name(f".{os.urandom(8).hex()}.tmp")
            with _blaming(path), open(staged[file], "xb") as stream:
                stream.write(data)
                with suppress(FileNotFoundError):
                    shutil.copymode(file, staged[file])
        for path, data in streams:
            _write_stream(path, data)
        for file, temporary in staged.items():
            with _blaming(file):
                os.replace(temporary, file)
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


def check_destinations(paths: Iterable[Destination], inputs: Iterable[Destination] = ()) -> None:
    """Rejects an output that cannot be written, or that would replace another or an input. Call it before the work."""
    taken = {file: "an input" for file in map(_file, inputs) if file and os.path.exists(file)}
    for path in paths:
        with _blaming(path):
            if path is not None and (os.path.isdir(path) or str(path).endswith(os.sep) or not str(path)):
                raise IsADirectoryError(errno.EISDIR, "it is a folder")
            if (file := _file(path)) is None:
                continue
            if file in taken:
                raise FileExistsError(errno.EEXIST, f"it is also {taken[file]}")
            if not file.parent.is_dir():
                raise FileNotFoundError(errno.ENOENT, "its folder does not exist")
            if file.exists() and not os.access(file, os.W_OK):
                raise PermissionError(errno.EACCES, "it is read-only")
            taken[file] = "another output"


def beside(path: Destination, by_suffix: Mapping[str, str]) -> list[tuple[Destination, str]]:
    """Outputs that are named after `path`. A stream has no place beside it."""
    if path is None or _file(path) is None:
        return []
    return [(Path(path).with_suffix(suffix), text) for suffix, text in by_suffix.items()]


def _file(path: Destination) -> Path | None:
    """The regular file that `path` names or will name. A pipe or a device cannot be replaced, and gives None."""
    if path is None or _is_standard(path) or (os.path.exists(path) and not os.path.isfile(path)):
        return None
    return Path(os.path.realpath(path))


def _is_standard(path: Destination) -> bool:
    return path is None or str(path) in ("-", "/dev/stdout")


def _write_stream(path: Destination, data: bytes) -> None:
    if path is None or _is_standard(path):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.flush()
    else:
        with _blaming(path), open(path, "wb") as stream:
            stream.write(data)


@contextmanager
def _blaming(path: Destination) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise QirError(f"cannot write the file: {error.strerror or error}", str(path)) from error
