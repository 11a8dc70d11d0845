"""Moves a circuit between its two forms: one op for each gate, and one op that holds gate tables."""

from __future__ import annotations

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block

from qir.core.program import Program
from qir.dialects.circuit.building import append
from qir.dialects.circuit.header import read_header, write_header
from qir.dialects.circuit.locations import location
from qir.dialects.circuit.packed import BodyOp, PackedOp

__all__ = [
    "PackedOp",
    "build_module",
    "holds_circuit",
    "pack",
    "read_header",
    "read_program",
    "unpack",
    "write_program",
]


def build_module(program: Program) -> ModuleOp:
    """A new module that holds `program` in packed form."""
    module = ModuleOp([])
    module.location = location(program.source_name)
    if program.carried:
        module.attributes = dict(program.carried.attributes)
    write_program(module, program)
    return module


def write_program(module: ModuleOp, program: Program) -> None:
    """Replaces all that `module` holds with `program`, in packed form."""
    write_header(module, program)
    old = module.body.detach_block(0)
    if isinstance(old.first_op, PackedOp):
        # An op and its block refer to each other, which would keep the old tables until the collector runs.
        old.detach_op(old.first_op)
    module.body.add_block(Block([BodyOp(program)]))


def read_program(module: ModuleOp) -> Program:
    """The program that `module` holds in either form. Reading the packed form copies nothing."""
    first = module.body.block.first_op
    if isinstance(first, BodyOp) and first.next_op is None:
        return first.program
    from qir.dialects.from_ops import program_of

    return program_of(module)


def holds_circuit(module: ModuleOp) -> bool:
    """Whether `module` is empty, or in `logical` or `physical` and not yet lowered to another dialect."""
    block = module.body.block
    dialects = [op.name.partition(".")[0] for op in (block.first_op, block.last_op) if op]
    return {*dialects} <= {"func", "arith"} or not {"circuit", "logical", "physical"}.isdisjoint(dialects)


def pack(module: ModuleOp) -> None:
    write_program(module, read_program(module))


def unpack(module: ModuleOp) -> None:
    """Expands every packed op."""
    block = module.body.block
    for op in [op for op in block.ops if isinstance(op, PackedOp)]:
        expanded = op.expand()
        if op is block.last_op:
            append(block, expanded)
        else:
            block.insert_ops_before(expanded, op)
        block.erase_op(op)
