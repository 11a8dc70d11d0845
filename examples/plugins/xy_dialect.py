"""A dialect with two gates: one that is decomposed and verified, and one that is only placed, routed and scheduled."""

import numpy as np
from xdsl.ir import Dialect
from xdsl.irdl import irdl_op_definition

from qir.dialects.custom import CustomGate, Record


def exchange(angle):
    cos, sin = np.cos(angle / 2), 1j * np.sin(angle / 2)
    return np.array([[1, 0, 0, 0], [0, cos, sin, 0], [0, sin, cos, 0], [0, 0, 0, 1]])


@irdl_op_definition
class ExchangeOp(CustomGate, record=Record(qubits=2, angles=1, matrix=exchange)):
    name = "xy.exchange"


@irdl_op_definition
class ISwapOp(CustomGate, record=Record(qubits=2)):
    name = "xy.iswap"


XY = Dialect("xy", [ExchangeOp, ISwapOp])
