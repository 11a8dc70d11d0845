"""Builds, links and lists gate ops several times faster than xDSL, which checks and copies what it is given.

This sets xDSL's private fields. tests/dialects/test_shortcuts.py compares the outcome with xDSL's own.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from xdsl.dialects.builtin import LocationAttr
from xdsl.ir import Attribute, Block, Operation, OpResult, SSAValue, SSAValues, Use

Op = TypeVar("Op", bound=Operation)
_new = object.__new__


def gate_op(
    kind: type[Op],
    qubits: Sequence[SSAValue],
    names: Sequence[str | None],
    properties: dict[str, Attribute],
    attributes: dict[str, Attribute],
    location: LocationAttr,
) -> Op:
    """An op that yields each of `qubits` anew, with `names` as hints. It keeps the two dictionaries."""
    op = _new(kind)
    uses, results = [], []
    for index, qubit in enumerate(qubits):
        use = Use(op, index)
        qubit.add_use(use)
        uses.append(use)
        result = _new(OpResult)
        result._type, result.op, result.index, result._name = qubit._type, op, index, names[index]
        results.append(result)
    op._operands, op._operand_uses, op.results = SSAValues(qubits), tuple(uses), SSAValues(results)
    op.properties, op.attributes, op.location = properties, attributes, location
    return op


def append(block: Block, ops: Sequence[Operation]) -> None:
    """`block.add_ops(ops)`, for ops that are new."""
    last = block.last_op
    for op in ops:
        op.parent, op._prev_op = block, last
        if last is None:
            block._first_op = op
        else:
            last._next_op = op
        last = op
    block._last_op = last


def walk(module: Operation) -> list[Operation]:
    """`list(module.walk())` without `module` itself, for an op with one block."""
    ops: list[Operation] = []
    op = module.regions[0].block.first_op
    while op is not None:
        if op.regions:
            ops += op.walk()
        else:
            ops.append(op)
        op = op._next_op
    return ops
