"""Gives one instruction its meaning. That does not depend on its place, so a repeat of its text can reuse it."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, inverse, on, within
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.frontends.common.builder import ProgramBuilder, pack
from qir.frontends.common.cqasm.bases import to_z_basis
from qir.frontends.common.cqasm.evaluation import Evaluator
from qir.frontends.common.cqasm.values import (
    Axis,
    Slice,
    Truth,
    Value,
    as_bits,
    as_cycles,
    as_qubits,
    as_real,
    as_truth,
    mismatch,
)
from qir.frontends.common.parsing import Node, error_at
from qir.frontends.cqasm1.gates import GATES, PULSES
from qir.frontends.cqasm1.openql import plain_name
from qir.frontends.cqasm1.scope import Scope

_PREPARATIONS = {"prep": "z", "prepz": "z", "prep_z": "z", "prep_x": "x", "prep_y": "y", "prepx": "x", "prepy": "y"}
_MEASUREMENTS = {
    "measure": "z",
    "measz": "z",
    "measure_z": "z",
    "measure_x": "x",
    "measure_y": "y",
    "measx": "x",
    "measy": "y",
}
_FOR_SIMULATORS = {"display": as_bits, "display_binary": as_bits, "reset-averaging": as_qubits}
_SOLITARY = {"measure_all", "measure_parity", "skip", "qwait", "wait", "barrier", *_FOR_SIMULATORS}
_UNCONDITIONAL = {*_SOLITARY, *_PREPARATIONS, *_MEASUREMENTS}
_UNSUPPORTED = {
    "goto": "`goto` is not supported within a block or a bundle, or on a measured bit; use `if` or `while`",
    "load_state": "`load_state` is not supported: only a simulator can load a state; prepare it with gates",
}


class Effect(NamedTuple):
    name: str
    rows: bytes = b""
    condition: Truth = True
    measured: tuple[int, ...] = ()  # bits
    inverted: tuple[int, ...] = ()  # bits
    skipped_cycles: int | None = None

    @property
    def is_solitary(self) -> bool:
        """Whether it cannot share a bundle."""
        return self.name in _SOLITARY


class Instructions:
    def __init__(
        self, builder: ProgramBuilder, scope: Scope, evaluate: Evaluator, timed: bool, older: bool, openql: bool = False
    ) -> None:
        self._openql = openql
        self._builder = builder
        self._scope = scope
        self._evaluate = evaluate
        self._gates = PULSES if timed else GATES
        self._older = older
        self.unknown: set[str] = set()  # names that were read as opaque operations

    def effect(self, node: Node) -> Effect:
        if node.data == "goto":
            raise QirError(_UNSUPPORTED["goto"])
        if node.data == "instruction":
            name, operands = node.children
            return self._unconditional(str(name), operands.children if operands else [])
        if node.data == "prefixed":
            test, *operands = node.children[1].children
            effect = self._unconditional(node.children[0].removeprefix("c-"), operands)
        else:
            test, effect = node.children[0], self.effect(node.children[1])
        if effect.name in _UNCONDITIONAL:
            raise QirError(f"`{effect.name}` cannot be binary-controlled; in cQASM 1.2 put it within `if`")
        return effect._replace(condition=self._evaluate.typed(test, as_truth))

    def _unconditional(self, name: str, operands: Sequence[Node]) -> Effect:
        name = plain_name(name)
        if self._openql and (effect := self._of_openql(name, operands)):
            return effect
        if name == "pragma":
            _check_count(name, operands)
            return Effect(name, skipped_cycles=0)
        if name in self._gates:
            return Effect(name, pack(self._gate(name, operands)))
        if name in _MEASUREMENTS or name in ("measure_all", "measure_parity"):
            circuit = self._measurement(name, operands)
            return Effect(name, pack(circuit), measured=tuple(s.arg for s in circuit if s.gate is Gate.MEASURE))
        if name in ("skip", "qwait") or (name == "wait" and self._older and len(operands) == 1):
            _check_count(name, operands, "a number of cycles")
            return Effect(name, skipped_cycles=self._evaluate.typed(operands[0], as_cycles))
        if name == "not":
            _check_count(name, operands, "a bit")
            return Effect(name, inverted=self._evaluate.typed(operands[0], as_bits))
        if name in _FOR_SIMULATORS:
            _check_count(name, operands, *["a slice"][: len(operands)])
            for operand in operands:
                self._evaluate.typed(operand, _FOR_SIMULATORS[name])
            return Effect(name)
        return Effect(name, pack(self._non_unitary(name, operands)))

    def _of_openql(self, name: str, operands: Sequence[Node]) -> Effect | None:
        """What OpenQL spells otherwise than libqasm, and the instructions that only its platform defines."""
        if name in ("wait", "barrier"):
            values = [self._evaluate.value(operand) for operand in operands]
            numbers = [value for value in values if isinstance(value, int)]
            if len(numbers) != (name == "wait"):
                raise QirError("`wait` takes one number of cycles and any qubits, and `barrier` only the qubits")
            named = [q for value in values if isinstance(value, Slice) and value.kind == "qubit" for q in value.numbers]
            qubits = tuple(dict.fromkeys(named or range(self._builder.qubit_count)))
            cycles = as_cycles(numbers[0]) if numbers else 0
            held = Operation(Gate.WAIT if cycles else Gate.BARRIER, qubits, arg=cycles)
            return Effect(name, pack([held] if qubits else []))
        if name in self._gates or name in (*_UNCONDITIONAL, *_UNSUPPORTED, "not", "pragma"):
            return None
        values = [self._evaluate.value(operand) for operand in operands]
        qubits = tuple(qubit for value in values if isinstance(value, Slice) for qubit in as_qubits(value))
        self._builder.check_distinct(qubits, name)
        tag = Tag(name, tuple(as_real(value) for value in values if not isinstance(value, Slice)))
        self.unknown.add(name)
        opaque = Operation(Gate.OPAQUE, qubits, tag=self._builder.tag_number(tag))
        return Effect(name, pack([opaque])) if qubits else None

    def _gate(self, name: str, operands: Sequence[Node]) -> Circuit:
        gate, angles, read_angles = self._gates[name]
        parameter = {"u": "a matrix", "crk": "an integer"}.get(name, "an angle")
        parameter_count = 0 if not read_angles else 1 if name == "u" else gate.angle_count
        _check_count(name, operands, *["a qubit"] * gate.qubit_count, *[parameter] * parameter_count)
        slices = self._slices(name, operands[: gate.qubit_count])
        if len(set(map(len, slices))) > 1:
            sizes = " and ".join(str(len(qubits)) for qubits in slices)
            raise QirError(f"the operands of `{name}` must be equally long, but hold {sizes} qubits")
        if read_angles:
            angles = tuple(a for node in operands[gate.qubit_count :] for a in self._evaluate.typed(node, read_angles))
        return [Operation(gate, qubits, angles) for qubits in zip(*slices)]

    def _measurement(self, name: str, operands: Sequence[Node]) -> Circuit:
        if name == "measure_parity":
            return self._parity(operands)
        if name == "measure_all" or (self._older and not operands):
            _check_count(name, operands)
            return [self._measure(qubit, qubit) for qubit in self._scope.register]
        into = self._evaluate.value(operands[1]) if len(operands) == 2 else None
        has_bits = isinstance(into, Slice) and into.kind == "bit"
        _check_count(name, operands, "a qubit", *["a bit"] * has_bits)
        (qubits,) = self._slices(name, operands[:1])
        bits = as_bits(into) if into and has_bits else tuple(map(self._scope.result_bit, qubits))
        if len(bits) != len(qubits):
            raise QirError(f"`{name}` needs as many bits as qubits, but has {len(bits)} and {len(qubits)}")
        axis, measured = _MEASUREMENTS[name], zip(qubits, bits)
        return [s for q, bit in measured for s in within(to_z_basis(axis, q), Operation(Gate.MEASURE, (q,), arg=bit))]

    def _parity(self, operands: Sequence[Node]) -> Circuit:
        """Gathers the parity on one qubit, measures that into every operand's bit, and undoes the gathering."""
        _check_count("measure_parity", operands, "a qubit", "an axis", "a qubit", "an axis")
        slices = self._slices("measure_parity", operands[::2])
        axes = [self._evaluate.typed(operand, _as_axis) for operand in operands[1::2]]
        frame = [step for qubits, axis in zip(slices, axes) for qubit in qubits for step in to_z_basis(axis, qubit)]
        *others, last = (qubit for qubits in slices for qubit in qubits)
        frame += [on(Gate.CX, other, last) for other in others]
        return within(frame, *(self._measure(last, owner) for owner in (*others, last)))

    def _measure(self, qubit: int, owner_of_bit: int) -> Operation:
        return Operation(Gate.MEASURE, (qubit,), arg=self._scope.result_bit(owner_of_bit))

    def _non_unitary(self, name: str, operands: Sequence[Node]) -> Circuit:
        if name not in (*_PREPARATIONS, "barrier", "wait"):
            close = get_close_matches(name[:40], [*GATES, *sorted(_UNCONDITIONAL)], 1)
            hint = f"; did you mean `{close[0]}`?" if close else ""
            raise QirError(_UNSUPPORTED.get(name, f"unknown instruction `{name}`{hint}"))
        _check_count(name, operands, "a qubit", *["a number of cycles"] * (name == "wait"))
        (qubits,) = self._slices(name, operands[:1])
        if name == "barrier":
            return [Operation(Gate.BARRIER, qubits)]
        if name == "wait":
            return [Operation(Gate.WAIT, qubits, arg=self._evaluate.typed(operands[1], as_cycles))]
        return [step for q in qubits for step in (on(Gate.RESET, q), *inverse(to_z_basis(_PREPARATIONS[name], q)))]

    def _slices(self, name: str, operands: Sequence[Node]) -> list[tuple[int, ...]]:
        slices = [self._evaluate.typed(operand, as_qubits) for operand in operands]
        self._builder.check_distinct([qubit for qubits in slices for qubit in qubits], name)
        return slices


def _as_axis(value: Value) -> str:
    if not isinstance(value, Axis):
        raise mismatch("an axis: `x`, `y` or `z`", value)
    return value.name


def _check_count(name: str, operands: Sequence[Node], *wanted: str) -> None:
    if len(operands) != len(wanted):
        given = f"{len(operands)} operand{'s' * (len(operands) != 1)}"
        cause = f"`{name}` takes {' and '.join(wanted) or 'no operand'}, but has {given}"
        if len(operands) > len(wanted):
            raise error_at(operands[len(wanted)], f"{cause}; several qubits or bits form one operand, as in `q[0,1]`")
        raise QirError(cause)
