"""The base of passes within the `q1asm` dialect."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

from xdsl.dialects.builtin import ModuleOp

from qir.core.q1asm.instructions import Code, Sequencer
from qir.dialects.q1asm import read_sequencers, write_sequencers
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class SequencerPass(PackedPass):
    """A pass that rewrites each sequencer's code by itself."""

    @abstractmethod
    def transform(self, sequencer: Sequencer) -> Code: ...

    def apply_packed(self, module: ModuleOp) -> None:
        sequencers = read_sequencers(module, self.name)
        write_sequencers(module, (sequencer._replace(code=self.transform(sequencer)) for sequencer in sequencers))
