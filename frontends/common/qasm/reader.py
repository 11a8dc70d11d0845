"""Runs through a file and its includes, and parses only the statements that it has not met before."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from lark import Token

from qir.core import limits
from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.parsing import Grammar, Node, error_at, locating, pointing_at
from qir.frontends.common.qasm.gates import Definition, call_parts
from qir.frontends.common.qasm.library import GATES, multi_controlled_x, recognised, unknown_gate
from qir.frontends.common.qasm.statements import statements
from qir.frontends.common.qasm.stencils import Stencils
from qir.frontends.common.qasm.trees import Trees
from qir.frontends.common.qasm.vendors import HEADERS

_MOST_KNOWN_STATEMENTS = 1 << 16


class Reader(ABC):
    """A subclass gives the meaning of one version's statements."""

    grammar: ClassVar[Grammar]
    header: ClassVar[str]  # the standard include file, as this version calls it
    has_modifiers: ClassVar[bool] = False

    def __init__(self, source: Source, stencils: Stencils, built_in: tuple[str, ...]) -> None:
        self.builder = ProgramBuilder(source.name)
        self.gates: dict[str, Definition] = {name: GATES[name] for name in built_in}
        self.line = 0  # of the current top-level statement in the main file
        self.place = source, 0  # where the text that is being executed starts
        self.statement_count = 0
        self.headers: set[str] = set()  # those that are built in, and have been included
        self._stencils = stencils
        self._known: dict[str, bytes] = {}
        self._trees = Trees(self.grammar)
        self._defined: set[str] = set()
        self._open: list[Source] = []
        self._included_sizes: list[int] = []

    @abstractmethod
    def execute(self, statement: Node) -> bytes | None:
        """Carries out a statement. Returns the rows that it added, if a repeat of it would do only that."""

    @abstractmethod
    def indexer(self, name: str) -> Callable[[int], int] | None:
        """What takes an index to a qubit, for a global name that stands for qubits, or for the `$` of physical ones."""

    def read(self, source: Source) -> None:
        self._open.append(source)
        known, fill, add_rows = self._known, self._stencils.fill, self.builder.add_rows
        included = len(self._open) > 1
        for text, offset, line in statements(source.text):
            if not included:
                self.line = line
            rows = known.get(text)
            if rows is None:
                rows = fill(text)
                if rows is None:
                    self.place = source, offset
                    with locating(source, offset):
                        self._parse_and_execute(text)
                    continue
                if len(known) < _MOST_KNOWN_STATEMENTS:
                    known[text] = rows
            try:
                add_rows(rows, self.line)
            except QirError as error:
                raise source.error_at(error.cause, offset) from None
        self._open.pop()

    def line_of(self, statement: Node) -> int:
        """The line in the main file, for a part of the current top-level statement."""
        return self.line + (statement.meta.line - 1 if len(self._open) == 1 else 0)

    def check_version(self, number: Token, major: int) -> None:
        if self.statement_count > 1 and len(self._open) == 1:
            raise QirError("the version must be the first statement")
        if not re.fullmatch(rf"{major}(\.\d+)?", number):
            raise error_at(number, f"OpenQASM {number} is not version {major}; versions 2.0, 3.0 and 3.1 can be read")

    def gate(self, name: Token, qubit_count: int) -> Definition:
        if name in self.gates:
            return self.gates[name]
        if name == "mcx":
            return multi_controlled_x(qubit_count)
        raise error_at(name, unknown_gate(name, self.gates, self.header))

    def define_gate(self, name: Token, definition: Definition) -> None:
        """A program's own gate takes the place of a standard one."""
        if name in self._defined or (name == "U" and self.has_modifiers):
            raise error_at(name, f"the gate `{name}` is already defined")
        if name in self.gates or name == "mcx":
            self.forget()
        self._defined.add(name)
        self.gates[name] = recognised(name, definition, self.has_modifiers)

    def forget(self) -> None:
        """Statements that were met may now mean something else."""
        self._known.clear()
        self._stencils.clear()

    def standard_gates(self, header: str) -> dict[str, Definition]:
        return HEADERS[header]

    def include(self, quoted: Token) -> None:
        name = quoted[1:-1]
        if name in HEADERS:
            self.headers.add(name)
            self.gates = self.standard_gates(name) | self.gates
            return
        path = self._find(name)
        if any(other.path and other.path.samefile(path) for other in self._open):
            raise QirError(f"circular include: `{name}` is already being read")
        if len(self._open) > limits.MAX_INCLUDE_DEPTH:
            raise QirError(f"includes are nested deeper than the limit of {limits.MAX_INCLUDE_DEPTH}")
        self._included_sizes.append(path.stat().st_size)
        if len(self._included_sizes) > limits.MAX_INCLUDES or sum(self._included_sizes) > limits.MAX_FILE_BYTES:
            most = f"{limits.MAX_INCLUDES:,} files or {limits.MAX_FILE_BYTES >> 20} MiB"
            raise QirError(f"the program includes more than the limit of {most}")
        self.read(Source.read(path))

    def _find(self, name: str) -> Path:
        folders = [source.path.parent for source in reversed(self._open) if source.path]
        try:
            return next(folder / name for folder in [*folders, Path()] if (folder / name).is_file())
        except (StopIteration, OSError):
            raise QirError(f"cannot find `{name}` beside the file that includes it, or in the current folder") from None

    def _parse_and_execute(self, text: str) -> None:
        nodes = self._trees.parse(text).children
        for node in nodes:
            self.statement_count += 1
            with pointing_at(node):
                rows = self.execute(node)
            if rows is not None and len(nodes) == 1:
                self._remember(text, node, rows)

    def _remember(self, text: str, node: Node, rows: bytes) -> None:
        if len(self._known) >= _MOST_KNOWN_STATEMENTS:
            self._known.clear()
        self._known[text] = rows
        if node.data == "call":
            name, _, operands = call_parts(node)
            if name in self.gates and self.gates[name].qubit_count == len(operands):
                self._stencils.learn(text, node, self.gates[name], self.indexer)
