"""Whether two ops commute: by the axes in their records, or else by their matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from xdsl.ir import Operation, SSAValue

from qir.core.gates import Gate
from qir.core.unitaries import multiply
from qir.dialects.circuit.operands import passed_through

if TYPE_CHECKING:
    from qir.dialects.circuit.instructions import Instruction

MAX_MATRIX_QUBITS = 6
_TOLERANCE = 1e-10


def commute(first: Instruction, second: Instruction) -> bool:
    if first is second:
        return True
    if first.bit is not None and first.bit == second.bit:
        return False
    shared = _shared_qubits(first, second)
    if not shared:
        return True
    if first.is_fence or second.is_fence:
        return False
    own, other = _axes(first), _axes(second)
    if all(own[a] == other[b] != "-" for b, a in shared.items()):
        return True
    width = len(first.operands) + len(second.operands) - len(shared)
    if width > MAX_MATRIX_QUBITS or (a := first.matrix()) is None or (b := second.matrix()) is None:
        return False
    fresh = iter(range(len(first.operands), width))
    left, right = np.eye(2**width, dtype=complex), np.eye(2**width, dtype=complex)
    multiply(left, a, range(len(first.operands)))
    multiply(right, b, [shared[index] if index in shared else next(fresh) for index in range(len(second.operands))])
    return bool(np.abs(left @ right - right @ left).max() < _TOLERANCE)


def _axes(op: Instruction) -> str:
    own = "Z" * len(op.operands) if op.head is Gate.PARITY else op.paulis or op.record.axes
    return ("Z" * len(op.active_on) + own).ljust(len(op.operands), "-")


def _shared_qubits(first: Operation, second: Operation) -> dict[int, int]:
    """For each operand of `second` that is on a qubit of `first`, which one. It takes as long as they are far apart."""
    ahead, behind = first.next_op, first.prev_op
    while ahead is not second and behind is not second:
        if ahead is None and behind is None:
            raise ValueError(f"`{first.name}` and `{second.name}` are not in one block")
        ahead, behind = ahead and ahead.next_op, behind and behind.prev_op
    if behind is second:
        return {own: other for other, own in _shared_qubits(second, first).items()}
    followed: dict[SSAValue, int] = {value: index for index, value in enumerate(first.results)}
    op = first.next_op
    while op and op is not second:
        followed |= {result: followed.pop(taken) for taken, result in passed_through(op) if taken in followed}
        op = op.next_op
    return {index: followed[value] for index, value in enumerate(second.operands) if value in followed}
