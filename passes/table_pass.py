"""The bases of passes that work on the packed form instead of on ops."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.program import Program
from qir.dialects.packing import read_program, unpack, write_program


@dataclass(frozen=True)
class PackedPass(ModulePass):
    """A pass that takes a module in either form, and may leave it packed. The runner does not unpack for it."""

    @abstractmethod
    def apply_packed(self, module: ModuleOp) -> None: ...

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        self.apply_packed(op)
        unpack(op)


@dataclass(frozen=True)
class TablePass(PackedPass):
    """A pass from program to program."""

    @abstractmethod
    def transform(self, program: Program) -> Program: ...

    def require_count(self, option: str, most: int) -> None:
        """For `__post_init__`, where a `ValueError` is a usage error."""
        if not 0 <= getattr(self, option) <= most:
            raise ValueError(f"`{option}` of `{self.name}` is {getattr(self, option)}; give 0 to {most:,}")

    def apply_packed(self, module: ModuleOp) -> None:
        write_program(module, self.transform(read_program(module)))
