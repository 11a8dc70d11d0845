"""The programs of Qblox's sequencers, one for each line of a chip. Loops and conditions are regions until written."""

from qir.dialects import classes_of
from qir.dialects.q1asm.ops import Q1Asm
from qir.dialects.q1asm.packing import holds_sequencers, read_sequencers, write_sequencers

__all__ = ["Q1Asm", "holds_sequencers", "read_sequencers", "write_sequencers"]
globals().update(classes_of(Q1Asm))
