"""Reads the statements of cQASM 3."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from lark import Token

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, on, within
from qir.core.program import Program
from qir.core.source import Source
from qir.core.table import Operation
from qir.frontends.common import arithmetic, modifiers
from qir.frontends.common.builder import ROW, ProgramBuilder, pack
from qir.frontends.common.cache import Cache
from qir.frontends.common.cqasm.bases import to_z_basis
from qir.frontends.common.cqasm.evaluation import Evaluator
from qir.frontends.common.cqasm.statements import GRAMMAR, blanked, statements
from qir.frontends.common.cqasm.values import Slice, Value, as_bits, as_cycles, as_qubits, as_real
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.parsing import Node, error_at, locating, pointing_at
from qir.frontends.cqasm3.gates import GATES, unit_axis

_OPAQUE = re.compile(r"//.*|/\*(?s:.*?)\*/|'''(?s:.*?)'''|(?P<unclosed>/\*|''')")
_CONSTANTS: dict[str, Value] = {"pi": math.pi, "tau": math.tau, "eu": math.e, "true": True, "false": False}
_DIVISION = {"/": arithmetic.divide, "%": arithmetic.remainder}
_MEASUREMENT_AXES = {"measure": "z", "measureX": "x", "measureY": "y", "measureZ": "z"}
_NOT_GATES = ("init", "reset", "barrier", "wait")
_KEYWORDS = {"version", "qubit", "bit", "asm", "inv", "pow", "ctrl", *_NOT_GATES, *_MEASUREMENT_AXES}


def parse(source: Source) -> Program:
    reader = _Reader(source)
    pieces = statements(source, blanked(source, _OPAQUE))
    first = next(pieces, None)
    with locating(source, first.offset if first else 0):
        _check_version(first.text if first else "")
    for text, offset, line in pieces:
        if text.startswith("barrier") or reader.barrier:
            with locating(source, offset):
                if reader.link_barrier(text, line):
                    continue
        rows = reader.rows.get(text)
        if rows is None:
            with locating(source, offset):
                rows = reader.read(text)
        try:
            reader.builder.add_rows(rows, line)
        except QirError as error:
            raise source.error_at(error.cause, offset) from None
    with locating(source, len(source.text)):
        reader.end_barrier()
    return reader.builder.finish()


def _check_version(text: str) -> None:
    if not re.match(r"version\b", text):
        raise QirError("a cQASM 3 program starts with `version 3.0`")
    (version,) = GRAMMAR.parse_statement(text, "cqasm3").children[0].children
    if version not in ("3", "3.0"):
        raise error_at(version, f"cQASM {version} is not supported; the versions are 1.0 to 1.2, and 3.0")


class _Reader:
    def __init__(self, source: Source) -> None:
        self.builder = ProgramBuilder(source.name)
        self.rows: Cache[str, bytes] = Cache(self._instruction)
        self._names = dict(_CONSTANTS)
        self._evaluate = Evaluator(self._look_up, _DIVISION)
        self._used: set[int] = set()
        self.barrier: dict[int, None] = {}  # the qubits of the neighbouring barriers so far
        self._barrier_line = 0

    def link_barrier(self, text: str, line: int) -> bool:
        """Whether the statement is a barrier. Neighbouring ones form one, which the next other statement ends."""
        if not re.match(r"barrier\b", text):
            self.end_barrier()
            return False
        self._barrier_line = self._barrier_line if self.barrier else line
        self.barrier |= {row[1]: None for row in ROW.iter_unpack(self.rows[text])}
        return True

    def end_barrier(self) -> None:
        if self.barrier:
            self.builder.add([Operation(Gate.BARRIER, tuple(self.barrier))], self._barrier_line)
            self.barrier = {}

    def read(self, text: str) -> bytes:
        """The statement's rows. Only what means the same each time goes through the cache."""
        if re.match(r"(qubit|bit|init)\b", text):
            return self._instruction(text)
        return self.rows[text]

    def _instruction(self, text: str) -> bytes:
        (node,) = GRAMMAR.parse_statement(text, "cqasm3").children
        if node.data == "declaration":
            self._declare(node.children[0], node.children[2], node.children[-1])
            return b""
        if node.data == "version":
            raise QirError("the version may be given only once, in the first statement")
        if node.data == "assembly":
            if node.children[1] != "'" * 6:
                raise QirError("`asm` is not supported: its text is for one backend, and cannot be mapped")
            return b""
        circuit = list(self._measure(*node.children) if node.data == "measurement" else self._apply(node))
        self._used.update(q for step in circuit if step.gate not in (Gate.BARRIER, Gate.WAIT) for q in step.qubits)
        return pack(circuit)

    def _look_up(self, name: str) -> Value:
        if name not in self._names:
            raise QirError(f"`{name}` is not declared")
        return self._names[name]

    def _declare(self, kind: Token, size_token: Token | None, name: Token) -> None:
        if name in self._names or name in _KEYWORDS:
            raise error_at(name, f"`{name}` is already {'declared' if name in self._names else 'a keyword'}")
        size = None if size_token is None else arithmetic.integer(size_token)
        if size_token and not size:
            raise error_at(size_token, f"a register needs at least one {kind}")
        if kind == "qubit":
            self._names[name] = Slice("qubit", self.builder.declare_qubits(str(name), size), size is not None)
        else:
            self._names[name] = Slice("bit", self.builder.declare_bits(str(name), size), size is not None)

    def _parameters(self, gate: Node, kinds: Sequence[Callable[[Value], Any]]) -> list[Any]:
        name, *given = (child for child in gate.children if child is not None)
        if len(given) != len(kinds):
            raise error_at(name, f"`{name}` takes {_counted(len(kinds), 'parameter')}, but has {len(given)}")
        return [self._evaluate.typed(node, kind) for node, kind in zip(given, kinds)]

    def _measure(self, target: Node, gate: Node, operand: Node) -> Iterator[Operation]:
        name = gate.children[0]
        if name not in _MEASUREMENT_AXES:
            raise error_at(name, f"expected `measure` after `=`, but found `{name}`")
        axis = self._parameters(gate, [as_real] * 3 * (name == "measure" and gate.children[1] is not None))
        bits, qubits = self._evaluate.typed(target, as_bits), self._evaluate.typed(operand, as_qubits)
        if len(bits) != len(qubits):
            raise QirError(f"{_counted(len(qubits), 'qubit')} cannot be measured into {_counted(len(bits), 'bit')}")
        for bit, qubit in zip(bits, qubits):
            frame = _axis_to_z(qubit, *unit_axis(*axis)) if axis else to_z_basis(_MEASUREMENT_AXES[name], qubit)
            yield from within(frame, Operation(Gate.MEASURE, (qubit,), arg=bit))

    def _apply(self, node: Node) -> Iterator[Operation]:
        *prefixes, gate = (child for child in node.children if child.data == "gate")
        name = gate.children[0]
        if name in _NOT_GATES and prefixes:
            raise QirError(f"`{name}` is not a gate, so it takes no modifier")
        unitary, width = (Unitary(), 1) if name in _NOT_GATES else self._unitary(prefixes, gate)
        operands = [self._evaluate.typed(child, as_qubits) for child in node.children if child.data != "gate"]
        if len(operands) != width:
            raise error_at(name, f"`{name}` takes {_counted(width, 'operand')} here, but has {len(operands)}")
        if name in _NOT_GATES:
            yield from self._non_unitary(gate, operands[0])
        elif len(set(map(len, operands))) > 1:
            sizes = " and ".join(str(len(operand)) for operand in operands)
            raise error_at(name, f"the operands of `{name}` must be equally long, but hold {sizes} qubits")
        for qubits in zip(*operands):
            self.builder.check_distinct(qubits, name)
            yield from (step._replace(qubits=tuple(qubits[q] for q in step.qubits)) for step in unitary.operations)

    def _non_unitary(self, gate: Node, qubits: tuple[int, ...]) -> Circuit:
        name = gate.children[0]
        cycles = self._parameters(gate, [as_cycles] * (name == "wait"))
        if name == "barrier":
            return [Operation(Gate.BARRIER, tuple(dict.fromkeys(qubits)))]
        if name == "wait":
            return [Operation(Gate.WAIT, (qubit,), arg=cycles[0]) for qubit in qubits]
        if name == "init" and self._used.intersection(qubits):
            raise QirError("`init` must come before any other use of its qubits; use `reset` here")
        return [on(Gate.RESET, qubit) for qubit in qubits]

    def _unitary(self, prefixes: Sequence[Node], gate: Node) -> tuple[Unitary, int]:
        """The modified gate on the first qubits, and their number."""
        name = gate.children[0]
        if name in ("inv", "pow", "ctrl"):
            raise error_at(name, f"`{name}` is a modifier, and stands before its gate, as in `inv.X q`")
        if name not in GATES:
            raise error_at(name, _unknown_gate(name))
        width, kinds, build = GATES[name]
        with pointing_at(name):
            unitary = build(*self._parameters(gate, kinds))
        for prefix in reversed(prefixes):
            modifier = prefix.children[0]
            if modifier not in ("inv", "pow", "ctrl"):
                raise error_at(modifier, f"`{modifier}` is not a modifier; write `inv.`, `pow(a).` or `ctrl.` first")
            if width > 1:
                raise error_at(modifier, f"`{modifier}` applies only to a gate on one qubit")
            exponent = self._parameters(prefix, [as_real] * (modifier == "pow"))
            if modifier == "ctrl":
                shifted = [step._replace(qubits=(1,)) for step in unitary.operations]
                unitary, width = modifiers.control(unitary._replace(operations=shifted), 0), 2
            else:
                unitary = modifiers.power(unitary, *exponent) if exponent else modifiers.inverse(unitary)
        # A gate that comes to nothing still gives its qubits a place.
        named = {qubit for step in unitary.operations for qubit in step.qubits}
        idle = [on(Gate.ID, qubit) for qubit in range(width) if qubit not in named]
        return Unitary([*unitary.operations, *idle]), width


def _axis_to_z(qubit: int, x: float, y: float, z: float) -> Circuit:
    turns = ((Gate.RZ, -math.atan2(y, x)), (Gate.RY, -math.atan2(math.hypot(x, y), z)))
    return [on(axis, qubit, by=angle) for axis, angle in turns if angle]


def _unknown_gate(name: str) -> str:
    if name in _MEASUREMENT_AXES:
        return f"a measurement needs a bit for its result, as in `b[0] = {name} q[0]`"
    by_lower_case = {known.lower(): known for known in (*GATES, *_NOT_GATES)}
    close = get_close_matches(name[:40].lower(), by_lower_case, 1)
    return f"unknown gate `{name}`" + (f"; did you mean `{by_lower_case[close[0]]}`?" if close else "")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
