"""Reads the header and the gates of a `.real` file. Variable n becomes qubit `q[n]`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from lark import Lark, Token, UnexpectedInput

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_GATES, MAX_QUBITS
from qir.core.program import Program, Register, join
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.frontends.revlib.gates import operations

# They describe the function that is computed, and leave the circuit as it is.
_DESCRIPTIVE = {".version", ".inputs", ".outputs", ".constants", ".garbage", ".inputbus", ".outputbus", ".state"}


class _Line(NamedTuple):
    number: int
    text: str
    words: tuple[Token, ...]

    @property
    def keyword(self) -> str:
        return self.words[0].lower()

    def error(self, cause: str, word: int = 0) -> QirError:
        return QirError(cause, line=self.number, column=self.words[word].column or 0)


def parse(source: Source) -> Program:
    lines = _lines(source.text)
    try:
        variables = _header(lines)
        table = _gates(lines, variables)
        if extra := next(lines, None):
            raise extra.error("nothing may follow `.end`")
    except QirError as error:
        error.line = error.line or source.text.rstrip().count("\n") + 1
        raise error.within(source.name, source.text) from None
    return Program((Register("q", len(variables)),), (), join([table]), source_name=source.name)


@cache
def _parser() -> Lark:
    return Lark.open("grammar.lark", rel_to=__file__, parser="lalr")


def _lines(text: str) -> Iterator[_Line]:
    parsed: dict[str, tuple[Token, ...]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if line not in parsed:
            try:
                parsed[line] = tuple(word for word in _parser().parse(line).children if isinstance(word, Token))
            except UnexpectedInput as error:
                cause = "expected a gate such as `t2 a b`, or a directive such as `.variables a b`"
                raise QirError(cause, line=number, column=error.column) from None
        if parsed[line]:
            yield _Line(number, line, parsed[line])


def _header(lines: Iterator[_Line]) -> dict[str, int]:
    """Reads up to `.begin`, and returns each variable's qubit."""
    given: dict[str, _Line] = {}
    for line in lines:
        if line.keyword == ".begin":
            _stands_alone(line)
            if ".variables" not in given:
                raise line.error("`.variables` must name the circuit's lines before `.begin`")
            return _variables(given[".variables"], given.get(".numvars"))
        if line.keyword in given:
            raise line.error(f"`{line.keyword}` was already given on line {given[line.keyword].number}")
        if line.keyword in (".variables", ".numvars"):
            given[line.keyword] = line
        elif line.keyword == ".define":  # It shows one way to build a standard gate.
            if not any(inner.keyword == ".enddefine" for inner in lines):
                raise line.error("this `.define` has no `.enddefine`")
        elif line.keyword == ".module":
            raise line.error("`.module` is not supported; write the module's gates in place")
        elif line.keyword not in _DESCRIPTIVE:
            raise line.error(f"expected a header line such as `.variables`, or `.begin`, but found `{line.words[0]}`")
    raise QirError("the file ends before `.begin`")


def _variables(names: _Line, count: _Line | None) -> dict[str, int]:
    if not 0 < len(names.words) - 1 <= MAX_QUBITS:
        raise names.error(f"`.variables` needs from 1 to {MAX_QUBITS:,} names")
    variables: dict[str, int] = {}
    for qubit, name in enumerate(names.words[1:]):
        if name.startswith("-"):
            raise names.error(f"`{name}` cannot be a name, as a minus sign marks a negative control", qubit + 1)
        if variables.setdefault(str(name), qubit) != qubit:
            raise names.error(f"the variable `{name}` is declared twice", qubit + 1)
    if count and [word.lstrip("0") for word in count.words[1:]] != [str(len(variables))]:
        raise count.error(f"`.numvars` must be {len(variables)}, the number of names in `.variables`", -1)
    return variables


def _gates(lines: Iterator[_Line], variables: dict[str, int]) -> GateTable:
    """Reads up to `.end`. Each distinct line is built once, and the table is gathered from those rows."""
    built: dict[str, range] = {}
    distinct: list[Operation] = []
    distinct_rows = 0
    rows: list[int] = []
    numbers: list[int] = []
    for line in lines:
        if line.text not in built:
            if line.keyword == ".end":
                _stands_alone(line)
                table = GateTable.of(distinct).take(np.array(rows, np.intp))
                return replace(table, line=np.array(numbers, np.int32))
            meaning = _gate(line, variables)
            size = sum(1 + len(operation.controls) for operation in meaning)
            built[line.text] = range(distinct_rows, distinct_rows + size)
            distinct += meaning
            distinct_rows += size
        rows += built[line.text]
        numbers += [line.number] * len(built[line.text])
        if len(rows) > MAX_GATES:
            raise line.error(f"the circuit has more than the limit of {MAX_GATES:,} gates")
    raise QirError("the file ends before `.end`; it may have been cut short")


def _gate(line: _Line, variables: dict[str, int]) -> list[Operation]:
    if line.keyword.startswith("."):
        raise line.error(f"expected a gate or `.end`, but found `{line.words[0]}`")
    active: dict[int, bool] = {}
    for place, word in enumerate(line.words[1:], 1):
        name = word.removeprefix("-")
        if name not in variables:
            raise line.error(f"`{name}` is not one of the `.variables`", place)
        if variables[name] in active:
            raise line.error(f"`{line.words[0]}` names `{name}` twice", place)
        active[variables[name]] = name == word
    try:
        return operations(line.words[0], list(active), list(active.values()))
    except QirError as error:
        raise line.error(error.cause) from None


def _stands_alone(line: _Line) -> None:
    if len(line.words) > 1:
        raise line.error(f"`{line.keyword}` must stand alone on its line", 1)
