"""What Braket's SDK writes: no include, gates of its own, and matrices in pragmas."""

from __future__ import annotations

import re

import numpy as np

from qir.core.conditions import Compare
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.matrices import u_angles
from qir.core.limits import MAX_MATRIX_QUBITS
from qir.core.program import If
from qir.core.table import Operation
from qir.core.unitaries import circuit_of
from qir.frontends.common.arithmetic import real
from qir.frontends.common.builder import ProgramBuilder
from qir.frontends.common.matrices import nearest_unitary
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.parsing import Node
from qir.frontends.common.qasm.gates import Definition, call_parts, measurements, members
from qir.frontends.qasm3.evaluator import Evaluator
from qir.frontends.qasm3.values import as_number

_HEAD = re.compile(r"\s*+OPENQASM 3\.0;\s*+(?:input float \w++;\s*+)*+bit\[\d++\] b;\s*+(?:qubit\[\d++\] q;|[^;$]*+\$)")
_PRAGMA = re.compile(r"pragma[ \t]++braket\b")
_ROW = re.compile(r"\[([^][]*+)\]")


class Feedback:
    """`measure_ff(key)` and `cc_prx(θ, φ, key)`, which acts if that gave 1. Each key becomes a bit."""

    NAMES = ("measure_ff", "cc_prx")

    def __init__(self, builder: ProgramBuilder, evaluator: Evaluator) -> None:
        self._builder = builder
        self._evaluator = evaluator
        self._bits: dict[int, int] = {}

    def apply(self, call: Node, line: int) -> None:
        name, arguments, operands = call_parts(call)
        Definition(1 if name == "measure_ff" else 3, 1, lambda _: Unitary()).check_call(
            name, len(arguments), len(operands)
        )
        *angles, key = (self._evaluator.read(argument, as_number) for argument in arguments)
        qubits = members(self._evaluator.qubits(operands[0]))
        if key != int(key) or key < 0 or len(qubits) > 1:
            raise QirError(f"`{name}` takes one qubit, and a whole number as its key")
        if name == "measure_ff":
            if key not in self._bits:
                (self._bits[int(key)],) = self._builder.declare_bits(f"feedback_key_{int(key)}", None)
            return self._builder.add(measurements(qubits, self._bits[int(key)]), line)
        if key not in self._bits:
            raise QirError(f"no `measure_ff` before this has the key {int(key)}")
        with self._builder.region() as body:
            self._builder.add([Operation(Gate.PRX, tuple(qubits), tuple(map(real, angles)))], line)
        self._builder.add_node(If(Compare((self._bits[int(key)],), "==", 1), tuple(body), (), line))


def is_from_braket(text: str) -> bool:
    """Whether the text starts as the SDK's do, or has its pragmas, and includes no standard header."""
    return bool(_HEAD.match(text) or _PRAGMA.search(text)) and "stdgates.inc" not in text


def matrix_gate(text: str, qubit_count: int) -> Unitary:
    """The gate for a matrix such as `[[0, -1im], [0.0 + 1im, 0]]`. Its first qubit is the most significant."""
    if qubit_count > MAX_MATRIX_QUBITS:
        raise QirError(f"a matrix on {qubit_count} qubits is past the limit of {MAX_MATRIX_QUBITS}")
    size, packed = 1 << qubit_count, text.replace(" ", "")
    rows = [row.replace("im", "j").split(",") for row in _ROW.findall(packed)]
    if _ROW.sub("", packed) != f"[{',' * (size - 1)}]" or [len(row) for row in rows] != [size] * size:
        raise QirError(f"the matrix must have {size} rows of {size} entries, to suit its qubits")
    try:
        entries = np.array([[complex(entry) for entry in row] for row in rows])
    except ValueError:
        raise QirError("an entry of the matrix must be a number such as `0.5 - 0.5im`") from None
    if not np.isfinite(entries).all() or (unitary := nearest_unitary(entries)) is None:
        raise QirError("the matrix is not unitary, so no chip can apply it")
    if qubit_count == 1:
        return Unitary([Operation(Gate.U, (0,), u_angles(unitary)[:3])])
    return Unitary(circuit_of(unitary, range(qubit_count)))
