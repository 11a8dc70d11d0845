from __future__ import annotations

from dataclasses import dataclass

from xdsl.dialects.builtin import ModuleOp

from qir.core.q1asm.checks import check
from qir.dialects.q1asm import read_sequencers
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class CheckQ1Asm(PackedPass):
    """Refuses sequencers that pass a limit of the hardware, and changes nothing. The writer checks the same.

    The limits are the time grid, instruction and waveform memory, registers, bins, the rate of acquisitions, the
    sequencers in a module, and a real-time queue that never runs dry.
    """

    name = "check-q1asm"

    def apply_packed(self, module: ModuleOp) -> None:
        check(read_sequencers(module, self.name))
