"""The algebra of a LINEAR node: Z rotations of parities of its inputs, and then a linear map."""

import cython
from cython.cimports.libc.math import M_PI, M_PI_2
from cython.cimports.qir.core.kernels.linear import combined, product, row_of, with_cnot
from cython.cimports.qir.core.kernels.quaternions import is_multiple, line_to_blame, tidy
from cython.cimports.qir.passes.mapping.kernels.records import LINEAR, Node, operand_of

from qir.core.kernels import linear

IDENTITY = cython.declare(cython.int, linear.IDENTITY)


def axis_on(node: cython.pointer[Node], operand: cython.int) -> cython.int:
    """The `Axis` with which a node commutes on one of its wires."""
    if node.kind != LINEAR or node.fixed:
        return 3
    if row_of(node.matrix, operand) == 1 << operand or node.hadamards >> operand & 1:
        return 2
    parity: cython.int
    for parity in range(1, 8):
        if parity >> operand & 1 and node.angle[parity] != 0:
            return 3
    return 0 if node.matrix & 0o111 << operand == 1 << 4 * operand else 3


def append(node: cython.pointer[Node], later: cython.pointer[Node]) -> cython.void:
    """Extends a node by one that follows it on some of its wires."""
    # Over the node's operands, `spread` maps those of `later`, and `step` is the linear map of `later`.
    spread: cython.int = 0
    step: cython.int = IDENTITY
    operand: cython.int
    parity: cython.int
    for operand in range(later.width):
        spread |= 1 << operand_of(node, later.wire[operand]) << 3 * operand
    for operand in range(later.width):
        shift: cython.int = 3 * operand_of(node, later.wire[operand])
        step = step & ~(7 << shift) | combined(spread, row_of(later.matrix, operand)) << shift
    for parity in range(1, 1 << later.width):
        node.angle[combined(node.matrix, combined(spread, parity))] += later.angle[parity]
        node.line = line_to_blame(node.line, later.angle[parity], later.line)
    node.matrix = product(step, node.matrix)


def prepend_cnot(node: cython.pointer[Node], control: cython.int, target: cython.int) -> cython.void:
    cnot: cython.int = with_cnot(IDENTITY, control, target)
    parity: cython.int
    for parity in range(1, 8):
        other: cython.int = combined(cnot, parity)
        if parity < other:
            node.angle[parity], node.angle[other] = node.angle[other], node.angle[parity]
    node.matrix = product(node.matrix, cnot)


def classify(node: cython.pointer[Node]) -> cython.void:
    """Sets `parities` and `clifford` from the angles. A half turn of a parity is a Z on each of its wires."""
    parity: cython.int
    operand: cython.int
    node.parities = node.clifford = 0
    for parity in range(7, 0, -1):
        node.angle[parity] = tidy(node.angle[parity])
        if not is_multiple(node.angle[parity], M_PI_2):
            node.parities |= 1 << parity
        elif parity & (parity - 1) and node.angle[parity] == M_PI:
            node.angle[parity] = 0
            for operand in range(3):
                node.angle[1 << operand] = tidy(node.angle[1 << operand] + M_PI * (parity >> operand & 1))
        elif parity & (parity - 1) and node.angle[parity] != 0:
            node.parities |= 1 << parity
            node.clifford = parity
