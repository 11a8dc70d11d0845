"""The `ion` dialect: ions that are created, moved and operated on in a fabric of wells.

An ion is a linear SSA value. The same ops serve from the bare circuit to the routed one, and gain a level, a well
and a time in µs as mapping goes on:

    ion.block on <size = 1> {
      %a = ion.create "a" = 0 in <5, 0>
      %a_1 = ion.move %a to <0, 0> at 0
      %a_2 = ion.move %a_1 to <0, 5> at 50
      %a_3 = ion.apply 0 "measz" %a_2 in <0, 5> at 100
      ion.leave %a_3 at 150
    }
"""

from xdsl.ir import Dialect

from qir.dialects.ion.attributes import FabricAttr, IonType, PointAttr
from qir.dialects.ion.building import build_module, write_module
from qir.dialects.ion.from_ops import holds_block, read_module
from qir.dialects.ion.ops import ApplyOp, BlockOp, CreateOp, EnterOp, LeaveOp, MoveOp

__all__ = ["Ion", "build_module", "holds_block", "read_module", "write_module"]

Ion = Dialect("ion", [BlockOp, CreateOp, EnterOp, MoveOp, ApplyOp, LeaveOp], [IonType, FabricAttr, PointAttr])
