"""The `inline` pass."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.dialects.builtin import ModuleOp

from qir.dialects.packing import PackedOp, holds_circuit, pack
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class Inline(PackedPass):
    """Puts the body of each `func.func` on qubits in place of its calls. Its gates take the call's attributes."""

    name = "inline"

    def apply_packed(self, module: ModuleOp) -> None:
        # Gate tables hold no calls, so packing inlines, and a packed module has nothing left to inline.
        if holds_circuit(module) and not isinstance(module.body.block.first_op, PackedOp):
            pack(module)
