"""The base of passes within the `eqasm` dialect."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

from xdsl.dialects.builtin import ModuleOp

from qir.core.eqasm.instructions import Code
from qir.dialects.eqasm import read_code, write_code
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class CodePass(PackedPass):
    """A pass from statements to statements."""

    @abstractmethod
    def transform(self, code: Code) -> Code: ...

    def apply_packed(self, module: ModuleOp) -> None:
        write_code(module, self.transform(read_code(module, self.name)))
