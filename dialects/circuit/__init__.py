"""What `logical` and `physical` share: the attributes of a module, those of its ops, and the packed form."""

from xdsl.ir import Dialect

from qir.dialects.circuit.conditions import ConditionAttr
from qir.dialects.circuit.expressions import ExpressionsAttr
from qir.dialects.circuit.header import CountAttr, DeviceAttr, LayoutAttr, RegistersAttr, StatisticsAttr
from qir.dialects.circuit.literals import AnglesAttr, BitAttr
from qir.dialects.circuit.packed import BodyAttr, BodyOp, TagsAttr
from qir.dialects.circuit.values import ValueAttr

Circuit = Dialect(
    "circuit",
    [BodyOp],
    [
        AnglesAttr,
        BitAttr,
        BodyAttr,
        ConditionAttr,
        CountAttr,
        DeviceAttr,
        ExpressionsAttr,
        LayoutAttr,
        RegistersAttr,
        StatisticsAttr,
        TagsAttr,
        ValueAttr,
    ],
)
