"""Finds where in a schedule a qubit holds data and waits."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, OpResult, SSAValue

from qir.core.devices.device import Device
from qir.core.gates import WAITS, Gate
from qir.dialects import physical
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.circuit.operands import passed_through
from qir.dialects.runs import runs, start_of
from qir.passes.scheduling.timetable import Timetable

_MARKS = WAITS | {Gate.BARRIER}


class Window(NamedTuple):
    timetable: Timetable
    qubit: int
    value: SSAValue
    start_cycle: int
    end_cycle: int


def idle_windows(module: ModuleOp, device: Device) -> dict[Operation, list[Window]]:
    """The windows worth protecting, by the op with which they end."""
    found: dict[Operation, list[Window]] = defaultdict(list)
    for run in runs(module):
        timetable, qubits = Timetable(device, run.table), {value: qubit for qubit, value in run.values.items()}
        starts = {(qubit, end): start for qubit in run.values for start, end in timetable.idle_windows(qubit)}
        stretched = run.table.start[run.table.gate == Gate.WAIT_SYM].tolist()
        for op in (*run.ops, run.end):
            end = timetable.end_cycle if op is run.end else start_of(op) or 0
            for value in list(qubits) if op is run.end else [taken for taken, _ in passed_through(op)]:
                start = starts.pop((qubits[value], end), None)
                # No spacing is even across a wait whose length is a parameter.
                if start is None or bisect_left(stretched, start) < bisect_left(stretched, end):
                    continue
                if _holds_data(value) and not _is_verbatim(value):
                    found[op].append(Window(timetable, qubits[value], value, start, end))
            qubits.update({result: qubits.pop(taken) for taken, result in passed_through(op) if op is not run.end})
    return found


def _holds_data(value: SSAValue) -> bool:
    """Not while a qubit is fresh or reset, nor once nothing but a reset is left for it."""
    earlier = later = value
    while isinstance(earlier, OpResult) and _is_mark(earlier.op):
        earlier = earlier.op.operands[earlier.index]
    while (use := later.get_unique_use()) and _is_mark(use.operation):
        later = use.operation.results[use.index]
    fresh = isinstance(earlier.owner, physical.QubitOp | physical.ResetOp)
    return not fresh and not isinstance(later.get_user_of_unique_use(), physical.OutputOp | physical.ResetOp)


def _is_mark(op: Operation) -> bool:
    return isinstance(op, Instruction) and op.head in _MARKS


def _is_verbatim(value: SSAValue) -> bool:
    """Whether both of its ends are verbatim. The edge of a branch or loop may lie within a region, so it counts."""
    ends = (value.owner, value.get_user_of_unique_use())
    marks = ["verbatim" in op.attributes for op in ends if isinstance(op, Operation) and start_of(op) is not None]
    return bool(marks) and all(marks)
