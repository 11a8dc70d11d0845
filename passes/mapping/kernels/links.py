"""Lets one block leave a CNOT undone, which a later block on the same two wires would only undo again.

Two equal CNOTs may be put after one block and before another if all that lies between commutes with them. With the H
gates of a compute/uncompute pair in between, that turns two Toffolis into relative-phase ones, of three CNOTs each.
Each insertion is an identity by itself, so a local search may try them in any order.
"""

import cython
from cython.cimports.qir.core.kernels.linear import with_cnot
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.mapping.kernels.blocks import axis_on, classify, prepend_cnot
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.order import line_length
from cython.cimports.qir.passes.mapping.kernels.records import Node, operand_of
from cython.cimports.qir.passes.mapping.kernels.words import Words

REACH = cython.declare(cython.int, 48)
X = cython.declare(cython.int, 0)
Z = cython.declare(cython.int, 2)


def share_cnots(nodes: Nodes, words: Words, sweeps: cython.int, noise: cython.ulonglong) -> None:
    """All sweeps but the last also take some of the changes that gain nothing, as `noise` decides."""
    sweep: cython.int
    index: cython.int
    target: cython.int
    for sweep in range(sweeps):
        for index in range(nodes.count):
            if nodes.at[index].width == 3:
                for target in range(3):
                    noise = mixed(noise)
                    _improve(nodes, words, index, target, noise >> 40 if sweep < sweeps - 1 else 0)


@cython.cfunc
def _improve(nodes: Nodes, words: Words, index: cython.int, target: cython.int, tie_breaks: cython.int) -> cython.void:
    """Tries CNOTs onto one wire of a node, with each of the following blocks that X on that wire can reach."""
    node: cython.pointer[Node] = nodes.at + index
    wire: cython.int = node.wire[target]
    other: cython.int = node.next[target]
    axis: cython.int = X
    for _ in range(REACH):
        if other == nodes.count:
            return
        later: cython.pointer[Node] = nodes.at + other
        operand: cython.int = operand_of(later, wire)
        axis = _carried(later, operand, axis)
        if axis == X and later.width == 3 and _try(nodes, words, index, target, other, tie_breaks):
            return
        if axis == 3 or axis_on(later, operand) != axis:
            return
        other = later.next[operand]


@cython.cfunc
def _try(
    nodes: Nodes, words: Words, index: cython.int, target: cython.int, other: cython.int, tie_breaks: cython.int
) -> cython.bint:
    node: cython.pointer[Node] = nodes.at + index
    later: cython.pointer[Node] = nodes.at + other
    usable: cython.int = 0
    control: cython.int
    for control in range(3):
        if control != target and operand_of(later, node.wire[control]) >= 0 and _keeps_z(nodes, index, control, other):
            usable |= 1 << control
    if not usable:
        return False
    lowest: cython.int = 2 * (_cost(words, node) + _cost(words, later))
    best: cython.int = 0
    controls: cython.int
    for controls in range(1, 8):
        if controls & ~usable:
            continue
        first: Node = node[0]
        second: Node = later[0]
        _insert(cython.address(first), cython.address(second), controls, target)
        cost: cython.int = 2 * (_cost(words, cython.address(first)) + _cost(words, cython.address(second)))
        cost -= tie_breaks >> controls & 1
        if cost < lowest:
            best, lowest = controls, cost
    _insert(node, later, best, target)
    return best != 0


@cython.cfunc
def _insert(
    first: cython.pointer[Node], second: cython.pointer[Node], controls: cython.int, target: cython.int
) -> cython.void:
    control: cython.int
    for control in range(3):
        if controls >> control & 1:
            first.matrix = with_cnot(first.matrix, control, target)
            prepend_cnot(second, operand_of(second, first.wire[control]), operand_of(second, first.wire[target]))
    if controls:
        classify(second)


@cython.cfunc
def _keeps_z(nodes: Nodes, index: cython.int, operand: cython.int, until: cython.int) -> cython.bint:
    """Whether Z on a wire after one node is Z on it before another, and commutes with all between."""
    wire: cython.int = nodes.at[index].wire[operand]
    axis: cython.int = Z
    for _ in range(REACH):
        index = nodes.at[index].next[operand]
        operand = operand_of(nodes.at + index, wire)
        axis = _carried(nodes.at + index, operand, axis)
        if index == until:
            return axis == Z
        if axis == 3 or axis_on(nodes.at + index, operand) != axis:
            break
    return False


@cython.cfunc
def _carried(node: cython.pointer[Node], operand: cython.int, axis: cython.int) -> cython.int:
    """What a lead-in makes of an axis, or 3 unless that is again an axis with a plus sign."""
    return 3 if node.signs[operand] >> axis & 1 else node.carry[operand] >> 2 * axis & 3


@cython.cfunc
def _cost(words: Words, node: cython.pointer[Node]) -> cython.int:
    """Mostly the length on the line that suits it best, and a little that on the others."""
    lowest: cython.int = 100
    total: cython.int = 0
    middle: cython.int
    for middle in range(3):
        length: cython.int = line_length(words, node, middle)
        lowest, total = min(lowest, length), total + length
    return 6 * lowest + total
