"""The base of passes that work on gate tables instead of ops."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.program import Program


@dataclass(frozen=True)
class TablePass(ModulePass):
    """A pass from program to program. The pipeline runner hands it the packed form."""

    @abstractmethod
    def transform(self, program: Program) -> Program: ...

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        from qir.dialects.packing import read_program, unpack, write_program

        write_program(op, self.transform(read_program(op)))
        unpack(op)
