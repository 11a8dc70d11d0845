"""Gate calls with their modifiers, and `gate` definitions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from lark import Token

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.limits import MAX_QUBITS
from qir.core.source import Source
from qir.core.table import Operation
from qir.frontends.common.arithmetic import integer, real
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.modifiers import Unitary, control, inverse, power, product
from qir.frontends.common.parsing import Node, error_at, locating, pointing_at
from qir.frontends.common.qasm.gates import Definition, Operand, call_parts, define, flatten, number_names, on_qubits
from qir.frontends.common.qasm.library import GATES, multi_controlled_x
from qir.frontends.qasm3 import symbolic
from qir.frontends.qasm3.budget import Budget
from qir.frontends.qasm3.evaluator import Evaluator, Tree
from qir.frontends.qasm3.logic import Bit
from qir.frontends.qasm3.memory import Memory, Variable
from qir.frontends.qasm3.sums import Sum
from qir.frontends.qasm3.values import (
    Qubits,
    Symbolic,
    Type,
    Value,
    as_angle,
    as_number,
    as_sum,
    bits_in,
    convert,
    unsupported,
)

FindGate = Callable[[Token, int], Definition]
Modifiers = list[tuple[str, float]]


class Call(NamedTuple):
    name: Token
    unitary: Unitary  # on qubits 0, 1, ...
    operands: list[Operand]
    when: Bit = True


def is_gate_call(statement: Node) -> bool:
    if statement.data == "evaluation":
        (tree,) = statement.children
        return isinstance(tree, Node) and tree.data == "function" and tree.children[0] == "gphase"
    return statement.data in ("call", "modified")


class Calls:
    def __init__(self, builder: ProgramBuilder, memory: Memory, evaluator: Evaluator, budget: Budget) -> None:
        self.disputed: Token | None = None  # the latest gate whose disputed phase a modifier has made visible
        self._builder = builder
        self._memory = memory
        self._evaluator = evaluator
        self._budget = budget
        self._global_phase = Definition(1, 0, self._phase)

    def as_specified(self, name: str) -> Definition:
        """`U`, `u2` or `u3` with the specification's global phase. Its `U` is exp(iθ/2) times Qiskit's."""
        gate = GATES[name]

        def expand(angles: tuple[Any, ...]) -> Unitary:
            halves = [angles[0] / 2] if name == "U" else [-angle / 2 for angle in angles[-2:]]
            return product([gate.expand(angles), *(self._phase((half,)) for half in halves)])

        return gate._replace(expand=expand, disputed_phase=True)

    def evaluate(self, statement: Node, find_gate: FindGate) -> list[Call]:
        """One call, unless its angle is a sum of measured bits: then there is one for each term."""
        modifier_trees, name, arguments, operands = _parts(statement)
        modifiers = [self._modifier(tree) for tree in modifier_trees]
        control_count = sum(int(amount) for kind, amount in modifiers if kind.endswith("ctrl"))
        if name == "gphase":
            gate = self._global_phase._replace(qubit_count=max(len(operands) - control_count, 0))
        else:
            gate = find_gate(name, len(operands) - control_count)
        gate.check_call(name, len(arguments), len(operands), control_count)
        qubits = [self._evaluator.qubits(operand) for operand in operands]
        with self._evaluator.reading_angles():
            angles = [self._evaluator.read(argument, _angle_or_sum) for argument in arguments]
        fractional = any(amount != int(amount) for _, amount in modifiers)
        if gate.disputed_phase and (control_count or fractional) and (name != "U" or angles[0] != 0):
            self.disputed = name
        if not any(isinstance(angle, Sum) for angle in angles):
            return [Call(name, self._unitary(gate, tuple(angles), modifiers, control_count), qubits)]
        if (
            fractional
            or not isinstance(total := angles[0], Sum)
            or (gate.angle_count > 1 or (not gate.gate and name != "gphase"))
        ):
            raise unsupported("an angle that depends on a measurement, other than in a standard gate of one angle,")
        parts = [(weight, test) for weight, test in total.parts if weight]
        return [Call(name, self._unitary(gate, (w,), modifiers, control_count), qubits, test) for w, test in parts]

    def _unitary(self, gate: Definition, angles: tuple[Any, ...], modifiers: Modifiers, control_count: int) -> Unitary:
        self._builder.reserve(gate.size)
        unitary = gate.expand(angles)
        if not gate.depth and any(isinstance(angle, Symbolic) for angle in angles):
            unitary = symbolic.resolve(unitary, self._builder.expression_number)
        if control_count:
            self._builder.reserve(control_count * len(unitary.operations))
            unitary = on_qubits(unitary, range(control_count, control_count + gate.qubit_count))
        return _modify(unitary, modifiers, control_count)

    def define(self, statement: Node, find_gate: FindGate, source: Source, offset: int) -> Definition:
        """`statement` was parsed from `offset` in `source`, where errors in its body point."""
        _, parameters, names, body = statement.children
        number_names([*parameters.children, *names.children])
        callees = list(_callees(body, find_gate))
        # A later definition of a standard name does not change this gate.
        bound = {str(name): find_gate(name, 1) for name, gate in callees if name != "mcx" or gate.depth}

        def expand(angles: tuple[Any, ...]) -> Unitary:
            with locating(source, offset), self._memory.scope(isolated=True):
                for name, angle in zip(parameters.children, angles):
                    self._memory.declare(name, Variable(name, Type("float"), angle))
                formals = {name: Qubits(place) for place, name in enumerate(names.children)}
                self._memory.scopes[-1].update(formals)
                return self._expand(body, lambda name, count: bound.get(name) or multi_controlled_x(count), formals)

        return define(len(parameters.children), len(names.children), expand, [gate for _, gate in callees])

    def _expand(self, statement: Node, find_gate: FindGate, formals: Mapping[str, Qubits]) -> Unitary:
        with pointing_at(statement):
            if statement.data == "block":
                return product([self._expand(inner, find_gate, formals) for inner in statement.children])
            if statement.data == "for_loop":
                return product(self._rounds(statement, find_gate, formals))
            if statement.data == "nop":
                return Unitary()
            operands = statement.children if statement.data == "barrier" else _parts(statement)[3]
            for operand in operands:
                if not isinstance(operand, Token) or operand not in formals:
                    raise error_at(operand, f"a gate's body may use only its own qubits: {', '.join(formals)}")
            qubits = flatten(formals[str(name)].operand for name in operands)
            if statement.data == "barrier":
                return Unitary([Operation(Gate.BARRIER, qubits or tuple(range(len(formals))))])
            (call,) = self.evaluate(statement, find_gate)
            if len(qubits) < len(operands):
                raise QirError(f"`{call.name}` is given a qubit twice; its operands must all differ")
            return on_qubits(call.unitary, qubits)

    def _rounds(self, loop: Node, find_gate: FindGate, formals: Mapping[str, Qubits]) -> Iterator[Unitary]:
        declared, name, iterable, body = loop.children
        index_type = self._evaluator.type(declared) if declared else Type("int")
        for value in self._budget.unroll(self._evaluator.sequence(iterable)):
            with self._memory.scope():
                self._memory.declare(name, Variable(name, index_type, convert(value, index_type)))
                unitary = self._expand(body, find_gate, formals)
            yield unitary

    def _modifier(self, tree: Node) -> tuple[str, float]:
        name, arguments, _ = call_parts(tree)
        match name, arguments:
            case "ctrl" | "negctrl" | "inv", []:
                return name, 1
            case "ctrl" | "negctrl", [count]:
                return name, self._evaluator.size(count, MAX_QUBITS)
            case "pow", [exponent]:
                return name, self._evaluator.read(exponent, as_number)
        raise error_at(
            name, "unknown modifier; there are `inv`, `pow(k)`, `ctrl`, `ctrl(n)`, `negctrl` and `negctrl(n)`"
        )

    def _phase(self, angles: tuple[Any, ...]) -> Unitary:
        (angle,) = angles
        if isinstance(angle, Symbolic):
            return Unitary((), 0.0, [(angle.factor, self._builder.expression_number(angle.expression))])
        return Unitary((), angle)


def _angle_or_sum(value: Value) -> float | Symbolic | Sum:
    return as_sum(value).mapped(real) if not isinstance(value, int | float) and bits_in(value) else as_angle(value)


def _parts(statement: Node) -> tuple[list[Node], Token, list[Tree], list[Tree]]:
    """The modifiers, the name, the angles and the operands."""
    *modifiers, call = [statement] if statement.data == "call" else statement.children
    if call.data == "function":
        return modifiers, call.children[0], call.children[1:], []
    return modifiers, *call_parts(call)


def _modify(unitary: Unitary, modifiers: Modifiers, control_count: int) -> Unitary:
    """The last modifier acts first, and the first takes the first operands. Controls commute with the others."""
    controls_first = sorted(modifiers, key=lambda modifier: not modifier[0].endswith("ctrl"))
    for kind, amount in reversed(controls_first):
        if kind in ("inv", "pow"):
            unitary = inverse(unitary) if kind == "inv" else power(unitary, amount)
        else:
            for _ in range(int(amount)):
                control_count -= 1
                unitary = control(unitary, control_count, kind == "ctrl")
    return unitary


def _repeats(modifiers: list[Node], gate: Definition) -> int:
    """How many copies the literal powers make. The power of one gate, or of gates on one qubit, makes none."""
    if gate.size == 1 or gate.qubit_count == 1:
        return 1
    powers = [arguments[0] for name, arguments, _ in map(call_parts, modifiers) if name == "pow" and arguments]
    return math.prod(integer(power) for power in powers if isinstance(power, Token) and power.isdecimal())


def _callees(statement: Node, find_gate: FindGate) -> Iterator[tuple[Token, Definition]]:
    """The gates that a body calls. Checks what can be checked without the angles."""
    if is_gate_call(statement):
        modifiers, name, arguments, operands = _parts(statement)
        if name != "gphase":
            gate = find_gate(name, len(operands))
            if not modifiers:
                gate.check_call(name, len(arguments), len(operands))
            disputed = gate.disputed_phase and not (name == "U" and arguments[:1] == ["0"])
            yield name, gate._replace(size=gate.size * _repeats(modifiers, gate), disputed_phase=disputed)
    elif statement.data in ("block", "for_loop"):
        for inner in statement.children if statement.data == "block" else statement.children[-1:]:
            yield from _callees(inner, find_gate)
    elif statement.data not in ("barrier", "nop"):
        raise error_at(
            statement, "the body of a gate may hold only gates, barriers and `for` loops; use `def` for more"
        )
