"""The base of a plug-in's gates."""

from __future__ import annotations

from abc import ABC
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Self

import numpy as np
from xdsl.ir import SSAValue
from xdsl.parser import Parser

from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.gates.matrices import Matrix
from qir.core.gates.operation import Operation, on
from qir.core.gates.record import Record
from qir.core.table import GateTable
from qir.core.unitaries import circuit_of, matrix_of
from qir.dialects.circuit import operands
from qir.dialects.circuit.instructions import GateOp
from qir.dialects.circuit.locations import error_at

__all__ = ["CustomGate", "Gate", "Record", "on"]

MAX_MATRIX_QUBITS = 5
_TOLERANCE = 1e-8
_RECORDS: dict[type, Record] = {}


class CustomGate(GateOp, ABC):
    """A gate of another dialect, on logical or physical qubits: `class MSOp(CustomGate, record=Record(2, 1))`.

    With a `matrix` or a `definition` in its record it is decomposed and verified. With neither it is opaque.
    """

    def __init_subclass__(cls, record: Record | None = None, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if record is not None:
            _RECORDS[cls] = record

    @property
    def gate(self) -> Gate:
        return Gate.OPAQUE

    @property
    def record(self) -> Record:
        for kind in type(self).__mro__:
            if kind in _RECORDS:
                return _RECORDS[kind]
        raise error_at(self, f"`{self.name}` has no record; write `class …(CustomGate, record=Record(…))`")

    def definition(self) -> tuple[Operation, ...] | None:
        """What it does, in our gates on qubits 0, 1 and so on."""
        try:
            return _definition(self.record, self.angles)
        except ValueError as error:
            raise error_at(self, f"`{self.name}`: {error}") from error

    def matrix(self) -> Matrix | None:
        if self.record.matrix:
            return np.array(self.record.matrix(*self.angles), complex)
        steps = self.definition()
        return None if steps is None else matrix_of(steps, range(self.record.qubits))

    def inverse(self, *qubits: SSAValue) -> Self | None:
        """The same gate with its angles negated, if that undoes it."""
        negated = [-angle for angle in self.angles]
        steps, undoing = self.definition(), _definition(self.record, tuple(negated))
        if steps is None or undoing is None or (width := self.record.qubits) > MAX_MATRIX_QUBITS:
            return None
        undone = _equal_up_to_phase(matrix_of([*steps, *undoing], range(width)), np.eye(2**width, dtype=complex))
        return type(self)(*qubits, angles=negated) if undone else None

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return cls.parse_rest(parser, Gate.OPAQUE, {})

    def verify_qubits(self) -> None:
        if not all(map(operands.is_qubit, self.operands)):
            raise error_at(self, f"`{self.name}` takes qubits alone")
        operands.verify_linear(self, self.results)


@lru_cache(4096)
def _definition(record: Record, angles: tuple[float, ...]) -> tuple[Operation, ...] | None:
    qubits, steps = range(record.qubits), None
    if record.definition:
        steps = tuple(_called(record.definition, "definition", *qubits, *angles))
        for step in steps:
            if not (isinstance(step, Operation) and step.gate in UNITARY - SYMBOLIC and {*step.qubits} <= {*qubits}):
                raise ValueError("its definition may hold only unitary gates on its own qubits, as `on` gives them")
        GateTable.of(steps)  # It refuses operands that do not fit a gate.
    if not record.matrix or (steps is not None and record.qubits > MAX_MATRIX_QUBITS):
        return steps
    if record.qubits > MAX_MATRIX_QUBITS:
        raise ValueError(f"a gate on more than {MAX_MATRIX_QUBITS} qubits needs a definition")
    matrix, size = np.array(_called(record.matrix, "matrix", *angles), complex), 2**record.qubits
    if matrix.shape != (size, size) or not np.allclose(matrix @ matrix.conj().T, np.eye(size), 0, _TOLERANCE):
        raise ValueError(f"its matrix is not a unitary of {size} by {size}")
    if steps is None:
        return tuple(circuit_of(matrix, qubits))
    if not _equal_up_to_phase(matrix_of(steps, qubits), matrix):
        raise ValueError("its definition and its matrix differ; the first qubit is the most significant bit")
    return steps


def _called(function: Callable[..., Any], role: str, *arguments: float) -> Any:
    try:
        return function(*arguments)
    except Exception as error:  # The record is anyone's code.
        raise ValueError(f"its {role} raises {type(error).__name__}: {error}") from error


def _equal_up_to_phase(a: Matrix, b: Matrix) -> bool:
    return np.allclose(a * np.vdot(a, b) / len(a), b, 0, _TOLERANCE)
