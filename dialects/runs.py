"""The straight-line runs of a module of ops, each beside its gate table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from xdsl.dialects.builtin import IntegerAttr, ModuleOp
from xdsl.ir import Block, Operation, SSAValue

from qir.core.program import tables
from qir.core.table import GateTable
from qir.dialects.circuit.carried import START
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.circuit.locations import error_at
from qir.dialects.circuit.operands import passed_through
from qir.dialects.circuit.structure import ControlFlow, Terminator, Wire
from qir.dialects.foreign import touches_qubits
from qir.dialects.functions import Functions
from qir.dialects.packing import read_program


class Run(NamedTuple):
    ops: list[Operation]
    end: Operation
    """The branch, loop, `yield` or `output` that follows the ops."""
    values: dict[int, SSAValue]
    """The value with which each qubit that is in scope enters the run."""
    table: GateTable


def runs(module: ModuleOp) -> list[Run]:
    """Every run that has an op on qubits, in the order of the text."""
    functions = Functions(module)
    for op in filter(functions.callee, module.walk() if functions.by_name else ()):
        raise error_at(op, "this pass does not look into calls; run `inline` first")
    found = zip(_runs(module.body.block, {}), tables(read_program(module).body), strict=True)
    return [Run(*run, table) for run, table in found]


def start_of(op: Operation) -> int | None:
    """The start cycle of an op of any dialect."""
    if isinstance(op, Instruction):
        return None if op.start is None else op.start.data
    return start.value.data if isinstance(start := op.attributes.get(START), IntegerAttr) else None


def _runs(block: Block, live: dict[SSAValue, int]) -> Iterator[tuple[list[Operation], Operation, dict[int, SSAValue]]]:
    ops: list[Operation] = []
    values: dict[int, SSAValue] = {}
    for op in (op for op in block.ops if touches_qubits(op) or isinstance(op, ControlFlow)):
        if isinstance(op, Wire):
            live[op.qubit], values[op.number.data] = op.number.data, op.qubit
            continue
        if not isinstance(op, ControlFlow | Terminator):
            values = values if ops else {qubit: value for value, qubit in live.items()}
            ops.append(op)
        elif ops:
            yield ops, op, values
            ops, values = [], {}
        for region in op.regions if isinstance(op, ControlFlow) else ():
            for inner in region.blocks:
                yield from _runs(inner, {own: live[value] for own, value in zip(inner.args, op.operands)})
        for taken, result in passed_through(op):
            live[result] = live.pop(taken)
