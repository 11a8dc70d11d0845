"""What the packed forms of `pulse`, `eqasm` and `q1asm` share: one op that holds the whole program as Python data."""

from __future__ import annotations

from abc import ABC
from collections.abc import Iterable
from typing import Any

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation, Region
from xdsl.irdl import irdl_attr_definition, prop_def
from xdsl.printer import Printer

from qir.core.program import Program
from qir.dialects.circuit.packed import InMemoryAttr
from qir.dialects.packing import PackedOp, read_header


@irdl_attr_definition
class HeldAttr(InMemoryAttr[Any]):
    """A whole program, as immutable Python data."""

    name = "circuit.held"

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{type(self.data).__name__}>")


class LoweredOp(PackedOp, ABC):
    held = prop_def(HeldAttr)

    @property
    def header(self) -> Program:
        module = self.parent_op()
        assert isinstance(module, ModuleOp)
        return read_header(module)


def only_op(module: ModuleOp) -> Operation | None:
    first = module.body.block.first_op
    return first if first is module.body.block.last_op else None


def ops_in(region: Region) -> list[Operation]:
    return [op for block in region.blocks for op in block.ops]


def region_of(body: Iterable[Operation]) -> Region:
    inner = list(body)
    return Region(Block(inner)) if inner else Region()


def replace_body(module: ModuleOp, op: Operation) -> None:
    module.body.detach_block(0)
    module.body.add_block(Block([op]))
