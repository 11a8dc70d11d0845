"""An `IonProgram` as ops."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from xdsl.dialects.builtin import IntegerAttr, ModuleOp, StringAttr, i64
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue

from qir.core.ion.program import Instruction, IonProgram, Move, agendas
from qir.dialects.circuit.header import PREFIX
from qir.dialects.circuit.locations import location
from qir.dialects.ion.attributes import FabricAttr, IonType, PointAttr
from qir.dialects.ion.ops import ApplyOp, BlockOp, CreateOp, EnterOp, LeaveOp, MoveOp

_ION = IonType()


def build_module(program: IonProgram) -> ModuleOp:
    module = ModuleOp([])
    module.location = location(program.source_name)
    write_module(module, program)
    return module


def write_module(module: ModuleOp, program: IonProgram) -> None:
    """Replaces all that `module` holds with `program`."""
    properties = {"fabric": FabricAttr(program.fabric)} if program.fabric else {}
    block = BlockOp.create(properties=properties, regions=[Region(Block(_Builder(program).build()))])
    block.location = location(program.source_name)
    module.attributes = {key: value for key, value in module.attributes.items() if not key.startswith(PREFIX)}
    module.body.detach_block(0)
    module.body.add_block(Block([block]))


class _Builder:
    """An ion's moves stand just before the op that they lead to."""

    def __init__(self, program: IonProgram) -> None:
        self._program = program
        self._ops: list[Operation] = []
        self._values: dict[int, SSAValue] = {}
        self._hints = [_hint(ion.name) for ion in program.ions]
        self._agendas = [iter(agenda) for agenda in agendas(program)]

    def build(self) -> list[Operation]:
        for index, ion in enumerate(self._program.ions):
            if ion.entry:
                self._add(
                    EnterOp, [index], ion.line, label=ion.name, value=ion.value, port=ion.entry, time=ion.appears_us
                )
            else:
                self._add(CreateOp, [index], ion.line, label=ion.name, value=ion.value, well=ion.creation_well)
        for instruction in self._program.instructions:
            self._apply(instruction)
        for index, ion in enumerate(self._program.ions):
            self._approach(index, ion.line)
            self._add(LeaveOp, [index], ion.line, port=ion.exit, time=ion.leaves_us)
        return self._ops

    def _apply(self, instruction: Instruction) -> None:
        for ion in instruction.ions:
            self._approach(ion, instruction.line)
        mapping = {"level": instruction.level, "well": instruction.well, "time": instruction.start_us}
        self._add(
            ApplyOp, instruction.ions, instruction.line, number=instruction.number, label=instruction.name, **mapping
        )

    def _approach(self, ion: int, line: int) -> None:
        while isinstance(move := next(self._agendas[ion], None), Move):
            self._add(MoveOp, [ion], move.line or line, goal=move.goal, time=move.start_us)

    def _add(
        self, kind: type[Operation], ions: Sequence[int], line: int, **values: str | int | tuple[int, int] | None
    ) -> None:
        op = kind.create(
            operands=[self._values[ion] for ion in ions if ion in self._values],
            result_types=[] if kind is LeaveOp else [_ION] * len(ions),
            properties={key: _attribute(value) for key, value in values.items() if value is not None},
        )
        op.location = location(self._program.source_name, line)
        for ion, result in zip(ions, op.results):
            self._values[ion], result.name_hint = result, self._hints[ion]
        self._ops.append(op)


@lru_cache(maxsize=1 << 12)
def _attribute(value: str | int | tuple[int, int]) -> Attribute:
    if isinstance(value, str):
        return StringAttr(value)
    return IntegerAttr(value, i64) if isinstance(value, int) else PointAttr(value)


def _hint(name: str) -> str:
    """The printer numbers equal hints with a suffix such as `_1`, so a hint has no underscore of its own."""
    letters = re.sub("[^A-Za-z0-9]", "", name)
    return letters if letters[:1].isalpha() else f"q{letters}"
