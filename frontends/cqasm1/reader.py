"""Reads the header and the statements of cQASM 1."""

from __future__ import annotations

import operator
import re
import string
from bisect import bisect
from contextlib import ExitStack
from itertools import chain

from qir.core.diagnostics import QirError, warn
from qir.core.program import Program
from qir.core.source import Source
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.cache import Cache
from qir.frontends.common.cqasm.evaluation import Evaluator
from qir.frontends.common.cqasm.statements import GRAMMAR, Statement, blanked, statements
from qir.frontends.common.cqasm.values import as_integer, as_real, as_truth
from qir.frontends.common.parsing import Node, error_at, locating, offset_of, pointing_at
from qir.frontends.cqasm1 import openql
from qir.frontends.cqasm1.control import ControlFlow, Jump
from qir.frontends.cqasm1.instructions import Effect, Instructions
from qir.frontends.cqasm1.jumps import follow_jumps
from qir.frontends.cqasm1.loops import subtrees
from qir.frontends.cqasm1.output import Output
from qir.frontends.cqasm1.scope import Scope, Variable
from qir.frontends.cqasm1.timing import is_schedule

_OPAQUE = re.compile(r'#.*|\\\n|/\*(?s:.*?)\*/|"(?:[^"\\]++|\\(?s:.))*+"|\{\|(?s:.*?)\|\}|(?P<unclosed>/\*|"|\{\|)')
_LOWER_CASE = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
_DIVISION = {"/": operator.truediv, "//": operator.floordiv, "%": operator.mod}
_VERSIONS = {"1": 0, "1.0": 0, "1.1": 1, "1.2": 2}
_CONTROL_FLOW = ("if", "for", "foreach", "while", "repeat", "break", "continue")
_DECLARATIONS = ("map_name_first", "map_value_first", "var", "error_model", "subcircuit")
_MINOR_VERSION_NEEDED = {"var": 1, "set": 2, **dict.fromkeys(_CONTROL_FLOW, 2)}
# A one-line bundle in which every `|` separates two instructions.
_PLAIN_BUNDLE = re.compile(r"\{([^{}()\n;@]*+)\} *|([^{}()\n;@]*+)")
_MOST_TREES = 256


def parse(source: Source) -> Program:
    """A schedule of native pulses reads as a timed program on physical qubits, and anything else as a logical one."""
    text = blanked(source, _OPAQUE).translate(_LOWER_CASE)
    return _read(source, text, is_schedule(source.text, text))


def parse_timed(source: Source) -> Program:
    """Reads any text as a timed program on physical qubits, in which one line starts one cycle."""
    return _read(source, blanked(source, _OPAQUE).translate(_LOWER_CASE), timed=True)


def _read(source: Source, text: str, timed: bool) -> Program:
    from_openql = openql.is_from_openql(source.text)
    text = openql.with_plain_registers(text) if from_openql else text
    pieces = statements(source, text)
    header = [piece for piece in (next(pieces, None), next(pieces, None)) if piece]
    with locating(source, header[0].offset if header else 0):
        minor_version = _version(header[0].text if header else "")
    header = header[minor_version is not None :]
    has_register = bool(header and re.match(r"qubits\b", header[0].text))
    if not (has_register or minor_version):
        raise source.error_at("cQASM 1.0 needs `qubits N` after the version", header[0].offset if header else 0)
    # Without metadata, OpenQL's text shows only by the register that it takes for granted.
    from_openql = from_openql or (not has_register and openql.implies_register(text))
    reader = _Reader(source, minor_version, timed, from_openql)
    if has_register:
        reader.declare_register(header.pop(0))
    if from_openql:
        reader.declare_implied_registers(text)
    in_order = chain(header, pieces)
    for statement in follow_jumps(source, list(in_order), reader.decide) if "goto" in text else in_order:
        reader.read(statement)
    return reader.finish()


def _version(text: str) -> int | None:
    """The minor version, or None for the older spelling, which starts with `qubits`."""
    if re.match(r"qubits\b", text):
        return None
    if not re.match(r"version\b", text):
        raise QirError("a cQASM 1 program starts with its version, such as `version 1.0`")
    (version,) = GRAMMAR.parse_statement(text, "cqasm1").children[0].children
    if version not in _VERSIONS:
        raise error_at(version, f"cQASM {version} is not supported; the versions are 1.0 to 1.2, and 3.0")
    return _VERSIONS[version]


class _Reader:
    def __init__(self, source: Source, minor_version: int | None, timed: bool, from_openql: bool) -> None:
        self._from_openql = from_openql
        self._source = source
        self._minor_version = minor_version or 0
        self._builder = ProgramBuilder(source.name)
        self._scope = Scope(self._builder)
        self._output = Output(self._builder, timed)
        self._evaluate = Evaluator(self._scope.look_up, _DIVISION)
        self._instructions = Instructions(
            self._builder, self._scope, self._evaluate, timed, minor_version is None, from_openql
        )
        self._control = ControlFlow(self._scope, self._output, self._evaluate, self._run, self._line)
        self._effects: Cache[str, Effect | None] = Cache(self._lone_effect)
        self._trees: Cache[str, Node] = Cache(lambda text: GRAMMAR.parse_statement(text, "cqasm1"), _MOST_TREES)
        self._annotations: set[str] = set()
        self._statement = Statement("", 0, 1)
        self._newlines: list[int] = []  # within the statement
        self._subcircuit = ExitStack()
        self._has_warned_of_skip = False

    def declare_register(self, statement: Statement) -> None:
        with locating(self._source, statement.offset):
            (size,) = GRAMMAR.parse_statement(statement.text, "cqasm1").children[0].children
            if self._evaluate.typed(size, as_integer) < 1:
                raise error_at(size, "a program needs at least one qubit")
            self._scope.declare_register(self._evaluate.typed(size, as_integer))

    def declare_implied_registers(self, text: str) -> None:
        with locating(self._source):
            sizes = openql.implied_sizes(text)
            if "q" in sizes and not self._scope.register:
                self._scope.declare_register(sizes["q"])
            if "breg" in sizes:
                self._scope.declare_extra_bits(sizes["breg"])
            for name in openql.integer_registers(text):
                self._scope.declare_variable(name, "int")

    def decide(self, test: Node) -> bool | None:
        """The value of a condition, or None if it depends on a measurement."""
        truth = self._evaluate.typed(test, as_truth)
        return truth if isinstance(truth, bool) else None

    def read(self, statement: Statement) -> None:
        self._statement = statement
        if effects := self._plain_bundle(statement.text):
            try:
                for effect in effects:
                    self._add(effect, statement.line)
            except QirError as error:
                raise self._source.error_at(error.cause, statement.offset) from None
            self._end_bundle(effects[0], statement.line)
            return
        original = self._source.text[statement.offset : statement.offset + len(statement.text)]
        self._newlines = [match.start() for match in re.finditer("\n", original)]
        with locating(self._source, statement.offset):
            (node,) = self._trees[statement.text].children
            self._warn_of_annotations(node)
            try:
                self._declare(node) if node.data in _DECLARATIONS else self._run(node)
            except Jump as jump:
                raise error_at(jump.statement, f"`{jump.statement.data}` stands outside any loop") from None

    def finish(self) -> Program:
        with locating(self._source, self._statement.offset):
            self._subcircuit.close()
            self._output.finish()
        if unknown := sorted(self._instructions.unknown):
            listed = ", ".join(f"`{name}`" for name in unknown[:5]) + " and others" * (len(unknown) > 5)
            warn(f"only OpenQL's platform defines {listed}, so each is kept as an opaque operation", self._source.name)
        if not self._output.timed:
            return self._builder.finish()
        in_place = tuple(range(self._builder.qubit_count))
        return self._builder.finish(physical=True, timed=True, initial_layout=in_place, final_layout=in_place)

    def _plain_bundle(self, text: str) -> list[Effect] | None:
        """A bundle's effects by the texts of its instructions. None leaves it, and its errors, to the long way."""
        match = _PLAIN_BUNDLE.fullmatch(text)
        if not match:
            return None
        found = [self._effects[part.strip()] for part in (match[1] or match[2] or "").split("|")]
        effects = [effect for effect in found if effect and not (self._is_solitary(effect) and len(found) > 1)]
        return effects if len(effects) == len(found) else None

    def _lone_effect(self, text: str) -> Effect | None:
        """None if the text is anything else, or reads a variable."""
        reads = self._scope.variable_reads
        try:
            with locating(self._source):
                (node,) = GRAMMAR.parse_statement(text, "cqasm1").children
                is_lone = node.data == "bundle" and len(node.children) == 1 and node.children[0].data != "set"
                effect = self._instructions.effect(node.children[0]) if is_lone else None
        except QirError:
            return None
        return effect if self._scope.variable_reads == reads else None

    def _is_solitary(self, effect: Effect) -> bool:
        """OpenQL schedules waits and barriers like any other instruction."""
        return effect.is_solitary and not (self._from_openql and effect.skipped_cycles is None)

    def _warn_of_annotations(self, statement: Node) -> None:
        """OpenQL's own give only the names and the platform that it worked with."""
        found = (node for node in subtrees(statement) if node.data == "annotation" and node.children[0] != "ql")
        for node in found if "@" in self._statement.text else ():
            if (name := ".".join(node.children[:2])) not in self._annotations:
                self._annotations.add(name)
                warn(f"the annotation `@{name[:40]}` is not known, and is dropped", self._source.name, self._line(node))

    def _line(self, node: Node) -> int:
        return self._statement.line + bisect(self._newlines, offset_of(node))

    def _run(self, node: Node) -> None:
        with pointing_at(node):
            self._check_version(node)
            if node.data == "bundle":
                self._bundle(node)
            elif node.data in _CONTROL_FLOW:
                self._control.execute(node)
            elif node.data == "assignment":
                self._control.assign(node)
            elif node.data in _DECLARATIONS:
                raise QirError("a declaration or a subcircuit within a block is not supported; move it out")
            else:
                raise QirError(f"`{node.data}` belongs at the top of the file, and only once")

    def _check_version(self, node: Node) -> None:
        if (needed := _MINOR_VERSION_NEEDED.get(node.data, 0)) > self._minor_version:
            raise QirError(f"`{node.data}` needs `version 1.{needed}` or later")

    def _declare(self, node: Node) -> None:
        parts = [part for part in node.children if getattr(part, "data", "") != "annotation"]
        self._check_version(node)
        match node.data:
            case "map_name_first":
                self._map(*parts)
            case "map_value_first":
                self._map(*reversed(parts))
            case "var":
                self._effects.clear()
                for name in parts[:-1]:
                    self._scope.declare_variable(str(name), str(parts[-1]))
            case "error_model":  # It concerns only simulators.
                for argument in parts[0].children[1:]:
                    self._evaluate.typed(argument, as_real)
            case "subcircuit":
                self._start_subcircuit(node)

    def _map(self, name: str, expression: Node) -> None:
        names = self._scope.names
        self._effects.clear()
        meanings = [names.get(str(n.children[0])) for n in subtrees(expression) if n.data == "name"]
        if variable := next((meaning for meaning in meanings if isinstance(meaning, Variable)), None):
            if expression.data != "name":
                raise error_at(expression, "a `map` of an expression over variables is not supported; use `set`")
            names[str(name)] = variable
        else:
            names[str(name)] = self._evaluate.value(expression)

    def _start_subcircuit(self, node: Node) -> None:
        self._subcircuit.close()
        count = 1 if node.children[1] is None else self._evaluate.typed(node.children[1], as_integer)
        if count < 1:
            raise error_at(node.children[1], "a subcircuit must run at least once")
        if count > 1:
            self._subcircuit.enter_context(self._control.repeated(count, self._statement.line))

    def _bundle(self, node: Node) -> None:
        instructions = [child for child in node.children if child.data != "annotation"]
        for instruction in instructions:
            with pointing_at(instruction):
                effect = self._instruction(instruction)
                if self._is_solitary(effect) and len(instructions) > 1:
                    raise QirError(f"`{effect.name}` cannot share a bundle with another instruction")
                self._add(effect, self._line(instruction))
        self._end_bundle(effect, self._line(node))

    def _instruction(self, node: Node) -> Effect:
        test, inner = node.children if node.data == "conditional" else (None, node)
        if inner.data != "set":
            return self._instructions.effect(node)
        self._check_version(inner)
        truth = True if test is None else self._evaluate.typed(test, as_truth)
        if truth is True:
            self._control.assign(inner)
        elif truth is not False:
            self._scope.assign(self._scope.variable(inner.children[0]), None)
        return Effect("set")

    def _add(self, effect: Effect, line: int) -> None:
        if self._scope.aliases_of_bits:
            self._scope.forget_bits(effect.measured + effect.inverted)
        self._output.add(effect, line)

    def _end_bundle(self, effect: Effect, line: int) -> None:
        self._output.advance(1 if effect.skipped_cycles is None else effect.skipped_cycles)
        if effect.skipped_cycles and not (self._output.timed or self._has_warned_of_skip):
            self._has_warned_of_skip = True
            cause = f"`{effect.name}` and bundles describe an earlier schedule, and are dropped"
            warn(f"{cause}; to keep a delay, write `wait q[0], {effect.skipped_cycles}`", self._source.name, line)
