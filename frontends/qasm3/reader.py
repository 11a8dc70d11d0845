"""The statements of OpenQASM 3."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from lark import Token

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.limits import MAX_BITS, MAX_QUBITS, MAX_WAIT_CYCLES
from qir.core.program import Program, tables
from qir.core.source import Source
from qir.core.table import Operation
from qir.frontends.common.arithmetic import real
from qir.frontends.common.builder import pack
from qir.frontends.common.parsing import Grammar, Node, error_at, place
from qir.frontends.common.qasm.gates import Definition, call_parts, flatten, members, rows_of_call
from qir.frontends.common.qasm.reader import Reader
from qir.frontends.common.qasm.stencils import Stencils
from qir.frontends.common.qasm.vendors import BRAKET
from qir.frontends.detection import has_classical_extensions
from qir.frontends.qasm3.braket import Feedback, is_from_braket, matrix_gate
from qir.frontends.qasm3.budget import Budget
from qir.frontends.qasm3.calls import Call, Calls, is_gate_call
from qir.frontends.qasm3.directives import Directives
from qir.frontends.qasm3.evaluator import Evaluator, Tree
from qir.frontends.qasm3.flow import Flow
from qir.frontends.qasm3.memory import Leaving, Memory
from qir.frontends.qasm3.operators import ARITHMETIC
from qir.frontends.qasm3.physical import PhysicalQubits
from qir.frontends.qasm3.subroutines import Subroutines
from qir.frontends.qasm3.values import Duration, Qubits, Type, convert, unsupported
from qir.frontends.qasm3.variables import Variables

GRAMMAR = Grammar(Path(__file__).with_name("qasm3.lark"))

_GLOBAL_ONLY = {
    "version": "the version", "include": "`include`", "qubits": "a declaration of qubits", "io": "`input` or `output`",
    "qreg": "a declaration of qubits", "gate": "`gate`", "subroutine": "`def`",
}  # fmt: skip
_OPERATIONS = ("reset", "barrier", "delay", "nop")


def parse(source: Source) -> Program:
    reader = _Qasm3Reader(source)
    reader.read(source)
    return reader.finish(source)


class _Qasm3Reader(Reader):
    grammar = GRAMMAR
    header = "stdgates.inc"
    has_modifiers = True

    def __init__(self, source: Source) -> None:
        self._is_pytket = has_classical_extensions(source.text)
        literal = float if self._is_pytket else lambda text: int(text) if text.isdigit() else float(text)
        super().__init__(source, Stencils(ARITHMETIC, literal), ("U", "CX"))
        self._directives = Directives(self.builder, self._warn, self.define_gate, self._apply_matrix)
        self._budget = budget = Budget()
        self._memory = memory = Memory(self.builder)
        self._physical = PhysicalQubits(self.builder)
        self._evaluator: Evaluator = Evaluator(memory, self._physical, lambda call: self._subroutines.call(call))
        self._variables: Variables = Variables(
            self.builder, memory, self._evaluator, lambda *call: self._subroutines.call(*call)
        )
        self._calls = Calls(self.builder, memory, self._evaluator, budget)
        self._feedback = Feedback(self.builder, self._evaluator)
        self._flow = Flow(self.builder, memory, self._evaluator, budget, self._run_nested)
        self._subroutines: Subroutines = Subroutines(memory, self._evaluator, self._variables, self._flow, budget)
        self._evaluator.real_angles = self._variables.integer_registers = self._is_pytket
        if not is_from_braket(source.text):
            self.gates["U"] = self._calls.as_specified("U")

    def finish(self, source: Source) -> Program:
        self._directives.expect_no_box()
        self._variables.check_outputs(source)
        self._memory.name_local_registers()
        return self.builder.finish(initial_layout=self._physical.declare())

    def indexer(self, name: str) -> Callable[[int], int] | None:
        if name == "$":
            return self._physical.name
        symbol = self._memory.globals[name]
        return members(symbol.operand).__getitem__ if isinstance(symbol, Qubits) else None

    def gate(self, name: Token, qubit_count: int) -> Definition:
        if name in self._subroutines.defined:
            raise error_at(name, f"calling a subroutine as a gate is not supported; write `{name}(...);`")
        if name not in self.gates and name in BRAKET and not self.headers:
            self.gates[name] = BRAKET[name]
        return super().gate(name, qubit_count)

    def standard_gates(self, header: str) -> dict[str, Definition]:
        renewed = {name: self._calls.as_specified(name) for name in ("u2", "u3") if header == "stdgates.inc"}
        return super().standard_gates(header) | renewed

    def execute(self, statement: Node) -> bytes | None:
        clock, state, zeros = self._memory.clock, dict(self._memory.state), len(self._memory.zeros)
        if state.get(Leaving.END, False) is not False:
            self._flow.unless_leaving(partial(self._run, statement), self.line)
            return None
        self._memory.may_repeat = bool(zeros) and _repeats_measurements(statement)
        rows = self._run(statement)
        if self._memory.state != state or len(self._memory.zeros) < zeros:
            self.forget()
        # Without operands, a barrier or a delay grows with each declaration.
        is_open = statement.data in ("barrier", "delay") and len(statement.children) == (statement.data == "delay")
        return rows if clock == self._memory.clock and not is_open else None

    def _run_nested(self, statement: Node) -> None:
        try:
            if statement.data in _GLOBAL_ONLY:
                raise QirError(f"{_GLOBAL_ONLY[statement.data]} is allowed only outside all blocks")
            if self._flow.loop_depth or self._variables.call_path:
                self._budget.spend()
            self._run(statement)
        except QirError as error:
            raise place(error, statement) from None

    def _run(self, statement: Node) -> bytes | None:
        if not self._variables.call_path:
            self._variables.line = self.line_of(statement)
        line = self._variables.line
        if statement.data not in ("box", "directive"):
            self._directives.expect_no_box()
        if statement.data == "call" and (name := call_parts(statement)[0]) in Feedback.NAMES and name not in self.gates:
            self._feedback.apply(statement, line)
            return None
        if is_gate_call(statement):
            return self._apply(self._calls.evaluate(statement, self.gate), line)
        if statement.data in _OPERATIONS:
            rows = pack(self._operations(statement))
            self.builder.add_rows(rows, line)
            return rows
        if not (self._declare(statement) or self._steer(statement, line)):
            self._compute(statement)
        return None

    def _apply(self, calls: list[Call], line: int) -> bytes | None:
        if name := self._calls.disputed:
            self._calls.disputed = None
            self._directives.warn_once(
                f"a modifier shows the global phase of `{name}`, which follows the OpenQASM 3 specification here; "
                "Qiskit and Braket give `U`, `u2` and `u3` other phases"
            )
        for name, unitary, operands, when in calls:
            rows = rows_of_call(self.builder, name, unitary, operands)
            self._flow.choose(when, partial(self.builder.add_rows, rows, line), None, line)
        return rows if len(calls) == 1 and calls[0].when is True else None

    def _apply_matrix(self, entries: str, operands: str, pragma: Token) -> None:
        try:
            listed, *others = GRAMMAR.parse_statement(f"nop {operands};").children
            if others or not listed.children:
                raise QirError("`unitary` takes a matrix in parentheses, and then its qubits alone")
            qubits = [qubit for tree in listed.children for qubit in members(self._evaluator.qubits(tree))]
            rows = rows_of_call(self.builder, "unitary", matrix_gate(entries, len(qubits)), qubits)
        except QirError as error:
            raise error_at(pragma, error.cause) from None
        self.builder.add_rows(rows, self._variables.line)

    def _declare(self, statement: Node) -> bool:
        match statement.data, statement.children:
            case "version", [number]:
                self.check_version(number, 2 if self._is_pytket else 3)
            case "include", [name]:
                self.include(name)
            case ("qubits", [size, name]) | ("qreg", [name, size]):
                qubits = self.builder.declare_qubits(str(name), size and self._evaluator.size(size, MAX_QUBITS))
                self._memory.declare(name, Qubits(qubits[0] if size is None else qubits))
                self._physical.check_unmixed()
            case "declaration", [declared, name, initial]:
                of = self._evaluator.type(declared)
                self._variables.declare(name, of, initial, self._subroutines.shared_bits(name, of))
            case "creg", [name, size]:
                self._variables.declare(name, Type("bit", size and self._evaluator.size(size, MAX_BITS)), None)
            case "constant", [declared, name, initial]:
                self._variables.declare_constant(name, self._evaluator.type(declared), initial)
            case "io", [direction, declared, name, _]:
                self._variables.declare_port(direction, name, self._evaluator.type(declared))
            case "alias", [name, target]:
                self._variables.alias(name, target)
            case "gate", [name, *_]:
                self.define_gate(name, self._calls.define(statement, self.gate, *self.place))
            case "subroutine", _:
                self._subroutines.define(statement, *self.place)
                self.forget()
            case _:
                return False
        return True

    def _steer(self, statement: Node, line: int) -> bool:
        match statement.data, statement.children:
            case "block", statements:
                self._flow.block(statements, line)
            case "branch" | "switch" | "for_loop" | "while_loop", _:
                getattr(self._flow, statement.data)(statement, line)
            case "box", [duration, body]:
                self._box(duration, body, line)
            case "return", [value]:
                self._subroutines.give(value)
            case "leave", ["end", _]:
                self._memory.state[Leaving.END] = True
            case "leave", [word, _]:
                if not self._flow.loop_depth:
                    raise QirError(f"`{word}` is allowed only in a loop")
                self._memory.state[Leaving[word.upper()]] = True
            case _:
                return False
        return True

    def _compute(self, statement: Node) -> None:
        match statement.data, statement.children:
            case "assignment", [target, symbol, source]:
                self._variables.assign(target, symbol, source)
            case ("measure_into", [source, None]) | ("evaluation", [source]):
                self._variables.produce(source, None)
            case "measure_into", [source, target]:
                self._variables.assign(target, "=", source)
            case "directive", [pragma]:
                self._directives.pragma(pragma)
                if self._directives.awaits_box:
                    self.forget()
            case "directive", [annotation, annotated]:
                with self._directives.annotated(annotation):
                    (self._run if self._memory.is_global else self._run_nested)(annotated)
            case "unsupported", [text]:
                raise unsupported(f"`{re.split(r'[^a-z]', text, maxsplit=1)[0]}`")

    def _operations(self, statement: Node) -> list[Operation]:
        if statement.data == "delay":
            return self._delay(statement.children[0], self._qubits(statement.children[1:]))
        operands = statement.children
        if self._is_pytket and statement.data == "barrier" and operands:
            operands = [tree for tree in operands if isinstance(self._evaluator.reference(tree), Qubits)]
            if not operands:
                return []
        qubits = self._qubits(operands)
        if statement.data == "reset":
            return [Operation(Gate.RESET, (qubit,)) for qubit in qubits]
        return [Operation(Gate.BARRIER, qubits)] if qubits and statement.data == "barrier" else []

    def _qubits(self, operands: Sequence[Tree]) -> tuple[int, ...]:
        """No operands stand for all the qubits so far."""
        everything = [range(self.builder.qubit_count), sorted(self._physical.named)]
        return flatten(map(self._evaluator.qubits, operands) if operands else everything)

    def _delay(self, length: Tree, qubits: tuple[int, ...]) -> list[Operation]:
        duration = self._evaluator.read(length, lambda value: convert(value, Type("duration")))
        assert isinstance(duration, Duration)
        cycles = math.ceil(duration.cycles)
        if duration.ns < 0 or duration.cycles < 0 or cycles > MAX_WAIT_CYCLES:
            raise error_at(length, f"a delay must be neither negative nor over the limit of {MAX_WAIT_CYCLES:,} cycles")
        if cycles != duration.cycles:
            self._warn(f"the delay of {float(duration.cycles):g}dt is rounded up to {cycles} cycles")
        waits = [Operation(Gate.WAIT_NS, qubits, (real(duration.ns),))] if duration.ns else []
        for term, in_cycles in ((duration.input_ns, False), (duration.input_cycles, True)):
            if term:
                unit = (0.0, term.factor) if in_cycles else (term.factor, 0.0)
                waits.append(Operation(Gate.WAIT_SYM, qubits, unit, self.builder.expression_number(term.expression)))
        waits += [Operation(Gate.WAIT, qubits, arg=cycles)] if cycles or not waits else []
        return waits if qubits else []

    def _box(self, duration: Tree | None, body: Node, line: int) -> None:
        """Nothing crosses the edge of a box."""
        if duration is not None:
            self._evaluator.read(duration, lambda value: convert(value, Type("duration")))
            self._warn("the duration of a `box` is ignored; pad it with `delay` to fix its length")
        with self._directives.box():
            with self.builder.region() as nodes:
                self._run_nested(body)
            qubits = sorted({q for table in tables(tuple(nodes)) for q in table.qubits.ravel().tolist()} - {-1})
            fence = [Operation(Gate.BARRIER, tuple(qubits))] if qubits else []
            self.builder.add(fence, line)
            for node in nodes:
                self.builder.add_node(node)
            self.builder.add(fence, line)

    def _warn(self, cause: str) -> None:
        warn(cause, self.builder.source_name, self._variables.line)


def _repeats_measurements(statement: Node) -> bool:
    """Whether it holds a loop that may measure, so that a bit may be read before the text of its measurement."""
    kinds = {node.data for node in statement.iter_subtrees()}
    return bool(kinds & {"for_loop", "while_loop"} and kinds & {"measure", "function"})
