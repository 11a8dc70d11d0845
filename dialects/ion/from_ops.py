"""Ops as an `IonProgram`. This checks what only the SSA form can get wrong, and `qir.core.ion.rules` the rest."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from xdsl.dialects.builtin import I64, IntegerAttr, ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.utils.exceptions import VerifyException

from qir.core.diagnostics import QirError
from qir.core.ion.program import Instruction, Ion, IonProgram, Move
from qir.dialects.circuit.locations import error_at, file_of, line_of
from qir.dialects.ion.attributes import PointAttr
from qir.dialects.ion.ops import ApplyOp, BlockOp, CreateOp, EnterOp, Label, LeaveOp, MoveOp


def holds_block(module: ModuleOp) -> bool:
    return isinstance(module.body.block.first_op, BlockOp)


def read_module(module: ModuleOp) -> IonProgram:
    block = module.body.block.first_op
    if not isinstance(block, BlockOp):
        raise QirError("the module holds no `ion.block`; for a logical circuit, run `decompose,convert-logical-to-ion`")
    if block.next_op:
        raise error_at(block.next_op, "a module with an `ion.block` holds nothing else")
    return read_block(block)


def read_block(block: BlockOp) -> IonProgram:
    reader = _Reader()
    for op in block.body.ops:
        reader.read(op)
    for value, ion in reader.live.items():
        assert isinstance(value.owner, Operation)
        raise error_at(value.owner, f"`{reader.ions[ion].name}` never leaves; end it with an `ion.leave`")
    fabric = block.fabric.data if block.fabric else None
    return IonProgram(tuple(reader.ions), tuple(reader.instructions), fabric, file_of(block))


class _Reader:
    def __init__(self) -> None:
        self.ions: list[Ion] = []
        self.instructions: list[Instruction] = []
        self.live: dict[SSAValue, int] = {}
        self._moves: list[list[Move]] = []
        self._latest_us: dict[int, int] = {}

    def read(self, op: Operation) -> None:
        try:
            op.verify()  # the block is verified before its ops
        except VerifyException as error:
            raise error_at(op, f"`{op.name}`: {str(error).strip().splitlines()[0]}") from None
        ions = [self._consume(op, operand) for operand in op.operands]
        match op:
            case CreateOp() | EnterOp():
                ions = [self._appear(op)]
            case MoveOp():
                self._advance(op, ions)
                self._moves[ions[0]].append(Move(op.goal.data, op.time.value.data, line_of(op)))
            case ApplyOp():
                self._apply(op, ions)
            case LeaveOp():
                self._leave(op, ions[0])
            case _:
                raise error_at(op, f"an `ion.block` holds only ops of the `ion` dialect, not `{op.name}`")
        self.live.update(zip(op.results, ions))

    def _consume(self, op: Operation, value: SSAValue) -> int:
        if value not in self.live:
            raise error_at(op, "an operand is not an ion's latest value; each value is used once, after it is defined")
        return self.live.pop(value)

    def _appear(self, op: CreateOp | EnterOp) -> int:
        ion = Ion(_label(op), op.value.value.data, line=line_of(op))
        if isinstance(op, CreateOp):
            self.ions.append(replace(ion, creation_well=_point(op.well)))
        else:
            self.ions.append(replace(ion, entry=op.port.data, appears_us=_number(op.time)))
        self._moves.append([])
        return len(self.ions) - 1

    def _apply(self, op: ApplyOp, ions: list[int]) -> None:
        if len(ions) not in (1, 2):
            raise error_at(op, f"the instruction has {len(ions)} operands, but a well takes one ion or two")
        self._advance(op, ions)
        mapping = _number(op.level), _point(op.well), _number(op.time)
        self.instructions.append(Instruction(op.number.value.data, _label(op), tuple(ions), line_of(op), *mapping))

    def _leave(self, op: LeaveOp, index: int) -> None:
        ion, time_us = self.ions[index], _number(op.time)
        if ion.entry is None and time_us is not None:
            ion = replace(ion, appears_us=0)
        self.ions[index] = replace(ion, exit=_point(op.port), moves=tuple(self._moves[index]), leaves_us=time_us)

    def _advance(self, op: MoveOp | ApplyOp, ions: list[int]) -> None:
        """A program orders an ion's moves and instructions by time alone, so that must be the order of the ops."""
        if (time_us := _number(op.time)) is None:
            return
        for ion in ions:
            if ion in self._latest_us and time_us <= self._latest_us[ion]:
                before = f"its op before this one starts at {self._latest_us[ion]} µs"
                raise error_at(op, f"`{self.ions[ion].name}` is not free at {time_us} µs: {before}")
            self._latest_us[ion] = time_us


def _label(op: CreateOp | EnterOp | ApplyOp) -> str:
    label = cast(Label, op.label).data
    return label if isinstance(label, str) else label.decode(errors="replace")


def _number(attribute: IntegerAttr[I64] | None) -> int | None:
    return None if attribute is None else attribute.value.data


def _point(attribute: PointAttr | None) -> tuple[int, int] | None:
    return None if attribute is None else attribute.data
