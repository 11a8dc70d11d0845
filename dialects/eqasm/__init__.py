"""The instructions of QuTech's control processor, in their own syntax.

The verifier checks the ranges of registers and fields, masks against the device, and that every label exists.
"""

from qir.dialects import classes_of
from qir.dialects.eqasm.ops import Eqasm
from qir.dialects.eqasm.packing import holds_code, read_code, write_code

__all__ = ["Eqasm", "holds_code", "read_code", "write_code"]
globals().update(classes_of(Eqasm))
