"""Finds the circuit files of a run."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from qir.bench.published import Row
from qir.core.diagnostics import QirError, warn
from qir.driver.inputs import FRONTENDS

SUFFIXES = (".qasm", ".qasm2", ".qasm3", ".cq", ".cqasm", ".real", ".mlir", ".stim")


def all_circuits(roots: Sequence[Path]) -> dict[str, Path]:
    """Every circuit by name. That is the file's stem, or its path where two files have the same stem."""
    paths = _files(roots)
    stems = Counter(path.stem for path in paths)
    return {path.stem if stems[path.stem] == 1 else path.as_posix(): path for path in paths}


def circuits_of(rows: Sequence[Row], wanted: Sequence[str], roots: Sequence[Path]) -> dict[str, Path]:
    """The files of the `wanted` among the circuits that a table's rows name.

    Suites reuse names for different circuits, so a row without a `folder` takes the file in the folder that has the
    most of the table's circuits.
    """
    by_name: dict[str, list[Path]] = defaultdict(list)
    for path in _files(roots):
        by_name[path.stem].append(path)
        by_name[path.name].append(path)
    folders = {row.circuit: row.folder for row in rows}
    coverage = Counter(path.parent for name in folders for path in by_name[name])
    found = {
        name: max(by_name[name], key=lambda path: (path.resolve().parent.name == folders[name], coverage[path.parent]))
        for name in wanted
        if by_name[name]
    }
    missing = [name for name in wanted if name not in found]
    where = ", ".join(map(str, roots))
    if not found:
        raise QirError(f"none of the table's circuits, such as `{missing[0]}`, is in {where}")
    if missing and any(root.is_dir() for root in roots):
        listed = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
        warn(f"{where} lacks {len(missing)} of the table's {len(wanted)} circuits, which are left out: {listed}")
    return found


def _files(roots: Sequence[Path]) -> list[Path]:
    paths: dict[Path, Path] = {}
    for root in roots:
        if not root.exists():
            raise QirError("there is no such file or folder", str(root))
        found = sorted(_walk(root)) if root.is_dir() else [root]
        if not found:
            raise QirError(f"the folder holds no circuit; looked for {', '.join(SUFFIXES)}", str(root))
        paths |= {path.resolve(): path for path in found}
    return list(paths.values())


def _walk(root: Path) -> Iterator[Path]:
    loaded = tuple(frontend.suffix for frontend in FRONTENDS.values() if frontend.suffix)
    for folder, folders, names in os.walk(root):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (Path(folder, name) for name in names if not name.startswith("."))
        yield from (path for path in paths if path.suffix.lower() in SUFFIXES or path.name.endswith(loaded))
