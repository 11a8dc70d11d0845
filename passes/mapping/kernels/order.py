"""Puts nodes in the order in which the search meets them, and tells it what depends on what and what is urgent."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_2
from cython.cimports.libc.string import memset
from cython.cimports.qir.core.kernels.arrays import ConstInts, IntRows, Ints, Longs
from cython.cimports.qir.core.kernels.gates import MEASURE, RESET
from cython.cimports.qir.core.kernels.linear import with_cnot
from cython.cimports.qir.core.kernels.quaternions import is_multiple
from cython.cimports.qir.passes.mapping.kernels.blocks import axis_on
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.records import (
    CANONICAL,
    CNOT_BLOCK,
    CNOT_SWAP_BLOCK,
    CYCLES_PER_GATE,
    EDGE,
    FENCE,
    GENERAL_BLOCK,
    LINE,
    LOCAL_BLOCK,
    SWAP_BLOCK,
    TWO_AXES_BLOCK,
    WINDOW,
    ZZ_BLOCK,
    ZZ_SWAP_BLOCK,
    Node,
    Span,
    Word,
    operand_of,
)
from cython.cimports.qir.passes.mapping.kernels.words import Words, order_of

from qir.core.kernels import linear

IDENTITY = cython.declare(cython.int, linear.IDENTITY)


def arrange(nodes: Nodes, words: Words, commute: bool, readout_cycles: cython.int, block_gates: ConstInts) -> None:
    """`block_gates` is what each kind of block takes on a typical edge."""
    index: cython.int
    for index in range(nodes.count):
        _appraise(nodes, words, nodes.at + index, readout_cycles, block_gates)
    _sort(nodes, np.argsort(_start_cycles(nodes), kind="stable").astype(np.int32))
    _find_groups(nodes, commute)
    _find_dependencies(nodes)
    _find_tails(nodes)


def couplings(nodes: Nodes) -> Any:
    """A row for each pair of wires that a node wants on an edge: the node, and the two wires."""
    pairs: IntRows = np.empty((2 * nodes.count + 1, 3), np.int32)
    count: cython.int = 0
    index: cython.int
    operand: cython.int
    for index in range(nodes.count):
        node: cython.pointer[Node] = nodes.at + index
        middle: cython.int = 0
        for operand in range(node.width if node.width == 3 else 0):
            middle = operand if node.pull[operand] < node.pull[middle] else middle
        for operand in range(node.width):
            if operand != middle:
                pairs[count, 0], pairs[count, 1], pairs[count, 2] = index, node.wire[middle], node.wire[operand]
                count += 1
    return np.asarray(pairs)[:count]


def first_tails(nodes: Nodes) -> Any:
    """For each wire, the cycles from the start of its first node to the end, if all nodes ran as late as they can."""
    cycles: Ints = np.empty(nodes.wires, np.int32)
    wire: cython.int
    for wire in range(nodes.wires):
        cycles[wire] = nodes.at[nodes.first[wire]].tail
    return np.asarray(cycles)


def extent(nodes: Nodes) -> tuple[int, int]:
    """The gates of a run that needs no routing, and its cycles if the nodes of a group go in the best order."""
    group: Ints = np.full(nodes.wires, -1, np.int32)
    start: Longs = np.zeros(nodes.wires, np.int64)
    end: Longs = np.zeros(nodes.wires + 1, np.int64)
    gates: cython.longlong = 0
    index: cython.int
    operand: cython.int
    for index in range(nodes.count):
        node: cython.pointer[Node] = nodes.at + index
        ready: cython.longlong = 0
        for operand in range(node.width):
            wire: cython.int = node.wire[operand]
            if group[wire] != node.group[operand]:
                group[wire], start[wire] = node.group[operand], end[wire]
            ready = max(ready, start[wire])
        for operand in range(node.width):
            end[node.wire[operand]] = max(end[node.wire[operand]], ready) + CYCLES_PER_GATE * node.gates
        gates += node.gates
    return gates, int(np.max(end))


def line_length(words: Words, node: cython.pointer[Node], middle: cython.int) -> cython.int:
    return words.shortest(node, LINE, order_of((middle + 1) % 3, middle))


@cython.cfunc
def _appraise(
    nodes: Nodes, words: Words, node: cython.pointer[Node], readout_cycles: cython.int, block_gates: ConstInts
) -> cython.void:
    """Sets `gates`, `block`, `cycles`, `pull` and `slack`."""
    middle: cython.int
    if node.kind == CANONICAL:
        node.block[0], node.block[1], node.pull[2] = _canonical_block(node, 0), _canonical_block(node, M_PI_2), 1
        node.gates = block_gates[node.block[0]]
    elif node.width == 2:
        if node.matrix == IDENTITY and node.clifford:
            _as_cnot(node)
        span: Span = words.for_node(node, EDGE, 0)
        node.gates, node.pull[2] = block_gates[GENERAL_BLOCK], 1
        for middle in range(span.count):
            word: cython.pointer[Word] = words.pool + span.first + middle
            node.gates = min(node.gates, block_gates[word.block[0]] if word.length else 0)
    elif node.width == 3:
        for middle in range(3):
            node.pull[middle] = line_length(words, node, middle) / 3.0
        best: cython.float = min(node.pull[0], node.pull[1], node.pull[2])
        mean: cython.float = (node.pull[0] + node.pull[1] + node.pull[2]) / 3
        node.gates, node.slack = cython.cast(cython.int, 3 * best + 0.5), max(0.5 + best - mean, 0)
        for middle in range(3):
            node.pull[middle] += node.slack - best
    node.cycles = CYCLES_PER_GATE * node.gates
    if node.width == 1 and node.first_row == node.last_row and nodes.rows.gate[node.last_row] in (MEASURE, RESET):
        node.cycles = readout_cycles


@cython.cfunc
def _as_cnot(node: cython.pointer[Node]) -> cython.void:
    """A lone CZ is H·CX·H, in which form it can absorb a SWAP. Its phases stay outside the H gates."""
    node.angle[1] += node.angle[3]
    node.angle[2] += node.angle[3]
    node.angle[3] = node.clifford = 0
    node.parities &= ~(1 << 3)
    node.matrix, node.hadamards = with_cnot(IDENTITY, 0, 1), 2


@cython.cfunc
def _canonical_block(node: cython.pointer[Node], shift: cython.double) -> cython.int:
    turning: cython.int = 0
    clifford: cython.int = 0
    axis: cython.int
    for axis in range(3):
        turning += not is_multiple(node.angle[axis] + shift, M_PI)
        clifford += is_multiple(node.angle[axis], M_PI_2)
    if turning == 0:
        return LOCAL_BLOCK
    if turning == 1:
        return CNOT_BLOCK if clifford == 3 else ZZ_BLOCK
    if turning == 2:
        return CNOT_SWAP_BLOCK if clifford == 3 else TWO_AXES_BLOCK
    return SWAP_BLOCK if clifford == 3 else ZZ_SWAP_BLOCK if clifford == 2 else GENERAL_BLOCK


@cython.cfunc
def _start_cycles(nodes: Nodes) -> Any:
    """When each node would start if nothing had to move. Nodes without a gate keep their order among themselves."""
    free: Longs = np.zeros(nodes.wires, np.int64)
    start: Longs = np.zeros(nodes.count + 1, np.int64)
    latest: cython.longlong = 0
    fence: cython.longlong = 0
    readout: cython.longlong = 0
    index: cython.int
    operand: cython.int
    for index in range(nodes.count):
        node: cython.pointer[Node] = nodes.at + index
        start[index] = latest if node.kind == FENCE else max(fence, readout if node.width == 1 else 0)
        for operand in range(node.width):
            start[index] = max(start[index], free[node.wire[operand]])
        for operand in range(node.width):
            free[node.wire[operand]] = start[index] + node.cycles
        latest = max(latest, start[index])
        fence = latest if node.kind == FENCE else fence
        readout = start[index] if node.width == 1 else readout
    return np.asarray(start)[: nodes.count]


@cython.cfunc
def _sort(nodes: Nodes, order: Ints) -> cython.void:
    """Follows each cycle of the permutation, so as not to hold the nodes twice."""
    first: cython.int
    for first in range(nodes.count):
        if order[first] < 0:
            continue
        held: Node = nodes.at[first]
        index: cython.int = first
        while order[index] != first:
            nodes.at[index] = nodes.at[order[index]]
            source: cython.int = order[index]
            order[index], index = -1, source
        nodes.at[index], order[index] = held, -1
    nodes.link()


@cython.cfunc
def _find_groups(nodes: Nodes, commute: cython.bint) -> cython.void:
    """A group is named after its first node, which takes over the lead-ins of the others."""
    index: cython.int
    operand: cython.int
    for index in range(nodes.count):
        node: cython.pointer[Node] = nodes.at + index
        for operand in range(node.width):
            node.group[operand] = index
            axis: cython.int = axis_on(node, operand)
            if not commute or node.previous[operand] == nodes.count or not node.passes[operand] >> axis & 1:
                continue
            before: cython.pointer[Node] = nodes.at + node.previous[operand]
            if axis_on(before, operand_of(before, node.wire[operand])) == axis:
                node.group[operand] = before.group[operand_of(before, node.wire[operand])]
                _hand_over(nodes, node, operand)


@cython.cfunc
def _hand_over(nodes: Nodes, node: cython.pointer[Node], operand: cython.int) -> cython.void:
    row: cython.int = node.lead_in[operand]
    if row < 0:
        return
    first: cython.pointer[Node] = nodes.at + node.group[operand]
    own: cython.int = operand_of(first, node.wire[operand])
    while nodes.earlier[row] >= 0:
        row = nodes.earlier[row]
    nodes.earlier[row], first.lead_in[own] = first.lead_in[own], node.lead_in[operand]
    carry: cython.int = 0
    axis: cython.int
    for axis in range(3):
        carry |= ((node.carry[operand] | 3 << 6) >> 2 * (first.carry[own] >> 2 * axis & 3) & 3) << 2 * axis
    first.carry[own] = carry


@cython.cfunc
def _find_dependencies(nodes: Nodes) -> cython.void:
    fence: cython.int = -WINDOW
    single: cython.int = -WINDOW
    index: cython.int
    operand: cython.int
    for index in range(nodes.count):
        node: cython.pointer[Node] = nodes.at + index
        node.after = _bit(index - fence) | (_bit(index - single) if node.width == 1 else 0)
        for operand in range(node.width):
            earlier: cython.int = node.previous[operand]
            while earlier < nodes.count and index - earlier < WINDOW:
                if earlier < node.group[operand]:
                    node.after |= _bit(index - earlier)
                earlier = nodes.at[earlier].previous[operand_of(nodes.at + earlier, node.wire[operand])]
        if node.kind == FENCE:
            node.after, fence = ~cython.cast(cython.ulonglong, 0), index
        elif node.width == 1:
            single = index


@cython.cfunc
def _bit(places_back: cython.int) -> cython.ulonglong:
    return cython.cast(cython.ulonglong, 1) << (WINDOW - places_back) if places_back < WINDOW else 0


@cython.cfunc
def _find_tails(nodes: Nodes) -> cython.void:
    index: cython.int
    operand: cython.int
    memset(nodes.at + nodes.count, 0, cython.sizeof(Node))
    for index in range(nodes.count - 1, -1, -1):
        node: cython.pointer[Node] = nodes.at + index
        node.tail = node.cycles
        for operand in range(node.width):
            node.tail = max(node.tail, node.cycles + nodes.at[node.next[operand]].tail)
