"""The bases of passes that work on the packed form instead of on ops."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.diagnostics import QirError
from qir.core.program import For, If, Program, While, walk
from qir.core.table import GateTable
from qir.dialects.packing import holds_circuit, read_program, unpack, write_program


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
        try:
            program = read_program(module)
        except QirError as error:
            error.cause += "" if holds_circuit(module) else f" (`{self.name}` works on gates, so run it earlier)"
            raise
        if not isinstance(program := self.transform(program), Program):
            raise QirError(f"`transform` of `{self.name}` must return a `Program`, not {type(program).__name__}")
        for node in walk(program.body):
            if not isinstance(node, GateTable | If | For | While):
                raise QirError(f"`{self.name}` left a {type(node).__name__} in the body, where a `GateTable` belongs")
        write_program(module, program)
