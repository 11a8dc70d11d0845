"""Places a whole interaction graph, by simulated annealing on the weighted distances between wires."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import expf
from cython.cimports.qir.core.kernels.arrays import ConstDoubles, ConstInts, DoubleRows, Doubles, Ints
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.mapping.kernels.chip import Chip
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.records import Node

from qir.core.interrupts import poll

FAINTEST = cython.declare(cython.double, 0.01)
TEMPERATURES = cython.declare(cython.int, 48)
HOPELESS = cython.declare(cython.double, 10)
"""A move that costs this many times the temperature is refused without a draw."""
DRAW_BITS = cython.declare(cython.int, 16)
DRAW_MASK = cython.declare(cython.int, (1 << DRAW_BITS) - 1)
"""One random word gives a move its four draws."""


def attractions(nodes: Nodes, decay: cython.double, travel: cython.double, in_order: cython.bint) -> Any:
    """Rows of two wires and a weight, which falls by `decay` for each other partner that either has had before.

    A wire that goes from one partner to the next has less far to go if those two are near, which `travel` weighs.
    Partners in commuting nodes count as following each other only if they are taken `in_order`.
    """
    rows: DoubleRows = np.empty((6 * nodes.count + 1, 3))
    fresh: Doubles = np.ones(nodes.wires)
    partner: Ints = np.full(nodes.wires, -1, np.int32)
    partner_fresh: Doubles = np.zeros(nodes.wires)
    group: Ints = np.full(nodes.wires, -1, np.int32)
    count: cython.int = 0
    index: cython.int
    operand: cython.int
    i: cython.int
    for index in range(nodes.count):
        node: cython.pointer[Node] = nodes.at + index
        if node.width < 2:
            continue
        for operand in range(node.width):
            wire: cython.int = node.wire[operand]
            other: cython.int = node.wire[(operand + 1) % node.width]
            moves_on: cython.bint = partner[wire] >= 0
            for i in range(node.width):
                moves_on &= node.wire[i] != partner[wire]
            if moves_on:
                rows[count, 0], rows[count, 1] = partner[wire], other
                rows[count, 2] = travel * partner_fresh[wire] * fresh[other]
                count += rows[count, 2] > FAINTEST and (in_order or group[wire] != node.group[operand])
                fresh[wire] *= decay if in_order or group[wire] != node.group[operand] else 1
            partner[wire], partner_fresh[wire], group[wire] = other, fresh[other], node.group[operand]
        for operand in range(0 if node.width == 3 else 2, 3):
            wire, other = node.wire[operand == 0], node.wire[2 - (operand == 2)]
            rows[count, 0], rows[count, 1], rows[count, 2] = (
                wire,
                other,
                node.pull[operand] * fresh[wire] * fresh[other],
            )
            count += rows[count, 2] > FAINTEST
    return np.asarray(rows)[:count]


def anneal(
    chip: Chip,
    offsets: ConstInts,
    partners: ConstInts,
    weights: ConstDoubles,
    start: ConstInts,
    pins: ConstInts,
    moves: int,
    hottest: float,
    coldest: float,
    seed: int,
) -> Any:
    """The partners of wire w are `partners[offsets[w]:offsets[w + 1]]`. `pins` has -1 for a wire that may move."""
    place: Ints = np.array(start)
    holders = np.full(chip.qubits, -1, np.int32)
    holders[np.asarray(start)] = np.arange(len(start))
    holder: Ints = holders
    degree: Ints = (np.asarray(chip.neighbours) >= 0).sum(axis=1, dtype=np.int32)
    noise: cython.ulonglong = seed % (1 << 63)
    count: cython.int = moves // TEMPERATURES
    temperature: cython.double
    i: cython.int
    for temperature in np.geomspace(hottest, coldest, TEMPERATURES).tolist():
        poll()
        with cython.nogil:
            for _ in range(count):
                noise = mixed(noise)
                wire: cython.int = (noise & DRAW_MASK) * place.shape[0] >> DRAW_BITS
                here: cython.int = place[wire]
                # The wire goes next to where it is, or next to a partner.
                there: cython.int = here
                draw: cython.int = (noise >> DRAW_BITS & DRAW_MASK) * 2 * (
                    offsets[wire + 1] - offsets[wire]
                ) >> DRAW_BITS
                if draw & 1:
                    there = place[partners[offsets[wire] + draw // 2]]
                there = chip.neighbours[there, (noise >> 2 * DRAW_BITS & DRAW_MASK) * degree[there] >> DRAW_BITS]
                if there < 0 or there == here or pins[wire] >= 0:
                    continue
                other: cython.int = holder[there]
                if other >= 0 and pins[other] >= 0:
                    continue
                change: cython.double = 0
                for i in range(offsets[wire], offsets[wire + 1]):
                    change += weights[i] * (chip.far[there, place[partners[i]]] - chip.far[here, place[partners[i]]])
                place[wire] = there
                for i in range(offsets[other] if other >= 0 else 0, offsets[other + 1]):
                    change += weights[i] * (chip.far[here, place[partners[i]]] - chip.far[there, place[partners[i]]])
                if change > HOPELESS * temperature or (
                    change > 0 and noise >> 3 * DRAW_BITS >= DRAW_MASK * expf(-change / temperature)
                ):
                    place[wire] = here
                    continue
                holder[there], holder[here] = wire, other
                if other >= 0:
                    place[other] = here
    return np.asarray(place)
