"""The statements of OpenQASM 2."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from lark import Token

from qir.core.conditions import Compare, Relation
from qir.core.diagnostics import plural
from qir.core.gates import Gate
from qir.core.gates.operation import on
from qir.core.program import If, Program
from qir.core.source import Source
from qir.core.table import Operation
from qir.frontends.common.arithmetic import integer
from qir.frontends.common.builder import pack
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.parsing import Grammar, Node, error_at, pointing_at
from qir.frontends.common.qasm.gates import (
    Definition,
    Operand,
    call_parts,
    flatten,
    measurements,
    members,
    rows_of_call,
)
from qir.frontends.common.qasm.reader import Reader
from qir.frontends.common.qasm.stencils import Stencils
from qir.frontends.qasm2.definitions import OPERATORS, angle, gate_definition, opaque_definition

# Qiskit knows these without `qelib1.inc`, whose first version lacks all but U and CX.
_BUILT_IN = "U CX u0 u p sx sxdg swap cswap crx cry cp csx cu rxx rzz rccx rc3x c3x c3sqrtx c4x"


def parse(source: Source) -> Program:
    reader = _Qasm2Reader(source)
    reader.read(source)
    return reader.builder.finish()


class _Qasm2Reader(Reader):
    grammar = Grammar(Path(__file__).with_name("qasm2.lark"))
    header = "qelib1.inc"

    def __init__(self, source: Source) -> None:
        super().__init__(source, Stencils(OPERATORS, float), tuple(_BUILT_IN.split()))
        self._registers: dict[str, dict[str, range]] = {"qubit": {}, "bit": {}}

    def indexer(self, name: str) -> Callable[[int], int]:
        return self._registers["qubit"][name].__getitem__

    def gate(self, name: Token, qubit_count: int) -> Definition:
        """PennyLane writes `gphase` and `id` on any number of qubits, even none."""
        if name == "gphase" and name not in self.gates:
            return Definition(1, qubit_count, lambda angles: Unitary((), *angles))
        gate = super().gate(name, qubit_count)
        if gate.gate is Gate.ID and qubit_count != 1:
            return Definition(0, qubit_count, lambda _: Unitary([on(Gate.ID, qubit) for qubit in range(qubit_count)]))
        return gate

    def execute(self, statement: Node) -> bytes | None:
        match statement.data, statement.children:
            case "version", [number]:
                self.check_version(number, 2)
            case "include", [name]:
                self.include(name)
            case "qreg" | "creg", [name, size]:
                self._declare("qubit" if statement.data == "qreg" else "bit", name, integer(size))
            case "gate", [name, *_]:
                self.define_gate(name, gate_definition(statement, self.gate))
            case "opaque", [name, *_]:
                self.define_gate(name, opaque_definition(statement, self.builder.tag_number))
            case "branch", [tested, relation, value, operation]:
                self._branch(tested, relation.value, integer(value), operation)
            case _:
                rows = self._rows(statement)
                self.builder.add_rows(rows, self.line)
                # A bare `barrier;` grows with each register.
                return rows if statement.children else None
        return None

    def _declare(self, kind: str, name: Token, size: int) -> None:
        if any(name in registers for registers in self._registers.values()):
            raise error_at(name, f"`{name}` is already declared")
        declare = self.builder.declare_qubits if kind == "qubit" else self.builder.declare_bits
        self._registers[kind][name] = declare(str(name), size)

    def _branch(self, register: Node | Token, relation: Relation, value: int, operation: Node) -> None:
        bits, parts = tuple(members(self._operand(register, "bit"))), [self._rows(operation)]
        if operation.data == "measure" and operation.children[1] == register:
            # As in Qiskit, the test is repeated for each qubit, so it sees the bits that were just written.
            parts = [pack([measurement]) for measurement in self._measurements(operation)]
        if not bits:
            raise error_at(register, f"`{register}` has no bits to test")
        for rows in filter(None, parts):
            with self.builder.region() as body:
                self.builder.add_rows(rows, self.line)
            self.builder.add_node(If(Compare(bits, relation, value), tuple(body), (), self.line))

    def _rows(self, statement: Node) -> bytes:
        if statement.data == "call":
            return self._call(statement)
        if statement.data == "measure":
            return pack(self._measurements(statement))
        kinds = ["bit" if self._is_barrier_bit(operand, statement) else "qubit" for operand in statement.children]
        operands = [self._operand(operand, kind) for operand, kind in zip(statement.children, kinds)]
        if statement.data == "reset":
            return pack(Operation(Gate.RESET, (qubit,)) for qubit in members(operands[0]))
        held = [operand for operand, kind in zip(operands, kinds) if kind == "qubit"]
        qubits = flatten(held if operands else [range(self.builder.qubit_count)])
        return pack([Operation(Gate.BARRIER, qubits)] if qubits else [])

    def _is_barrier_bit(self, operand: Node | Token, statement: Node) -> bool:
        """pytket lists bits in a barrier too. They need none, since what reads or writes a bit keeps its order."""
        name = operand if isinstance(operand, Token) else operand.children[0]
        return statement.data == "barrier" and name in self._registers["bit"]

    def _measurements(self, statement: Node) -> list[Operation]:
        qubits, bits = statement.children
        return measurements(self._operand(qubits, "qubit"), self._operand(bits, "bit"))

    def _call(self, statement: Node) -> bytes:
        name, arguments, operands = call_parts(statement)
        gate = self.gate(name, len(operands))
        gate.check_call(name, len(arguments), len(operands))
        qubits = [self._operand(operand, "qubit") for operand in operands]
        angles = tuple(map(_constant, arguments))
        self.builder.reserve(gate.size)
        return rows_of_call(self.builder, name, gate.expand(angles), qubits)

    def _operand(self, operand: Node | Token, kind: str) -> Operand:
        if isinstance(operand, Token):
            return self._register(operand, kind)
        name, digits = operand.children
        register, index = self._register(name, kind), integer(digits)
        if index >= len(register):
            raise error_at(digits, f"index {index} is out of range: `{name}` has {plural(len(register), kind)}")
        return register[index]

    def _register(self, name: Token, kind: str) -> range:
        if name in self._registers[kind]:
            return self._registers[kind][name]
        keyword, other = ("qreg", "bit") if kind == "qubit" else ("creg", "qubit")
        if name in self._registers[other]:
            raise error_at(name, f"`{name}` holds {other}s, but {kind}s are needed here")
        raise error_at(name, f"unknown register `{name}`; declare it first, with `{keyword} {name}[size];`")


def _constant(tree: Node | Token) -> float:
    with pointing_at(tree):
        return angle(tree, {})(())
