"""How far lowering may change each row, which follows from its tag."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import native_rows
from qir.core.gates import ROTATIONS, UNITARY, Gate
from qir.core.gates.definitions import expand
from qir.core.table import GateTable
from qir.core.tags import Tag

_ORDER_ONLY = Tag(order_only=True)


class Freedom(IntEnum):
    """`records.pxd` has the same values, and explains them."""

    FREE, ORDERED, ISOLATED, AS_WRITTEN = range(4)


class Marked(NamedTuple):
    table: GateTable
    freedom: NDArray[np.uint8]  # this and `origin` by row
    origin: NDArray[np.int64]  # the row of the program that it is a part of


def mark(table: GateTable, device: Device, tags: Sequence[Tag], merge: bool, expanded: Iterable[Gate]) -> Marked:
    """Replaces the gates of `expanded` with their definitions, but for those that run as written."""
    rows = np.arange(len(table))
    freedom = np.full(len(table), Freedom.FREE if merge else Freedom.ISOLATED, np.uint8)
    if table.tag.any():
        ordered = only_ordered(table, tags) & merge
        freedom[table.tag > 0] = np.where(ordered, Freedom.ORDERED, Freedom.ISOLATED)[table.tag > 0]
        table = _with_idle_slots(table, (table.tag > 0) & ~ordered & (table.gate == Gate.ID), device)
        table = _as_general_pulses(table, (table.tag > 0) & ~ordered & table.is_any((Gate.RX, Gate.RY)), device)
    if (isolated := freedom == Freedom.ISOLATED).any():
        freedom[isolated & (native_rows(table, device) | ~table.is_any(UNITARY))] = Freedom.AS_WRITTEN
        if device.parametric_gates and table.tag.any():
            rows, parts = _whole_symbolic_blocks(table, only_ordered(table, tags))
            freedom[parts] = Freedom.ISOLATED
    kept = freedom == Freedom.AS_WRITTEN
    if not (table.is_any(expanded) & ~kept).any():
        return Marked(table, freedom, rows)
    # `start` is of no use before scheduling, and each part of a gate inherits it.
    hidden = replace(table, gate=np.where(kept, Gate.OPAQUE, table.gate), start=np.arange(len(table)))
    split = expand(hidden, expanded)
    whole = split.start
    gate = np.where(kept[whole], table.gate[whole], split.gate)
    return Marked(replace(split, gate=gate, start=np.zeros_like(whole)), freedom[whole], rows[whole])


def only_ordered(table: GateTable, tags: Sequence[Tag]) -> NDArray[np.bool_]:
    """A mask of the rows whose tag does no more than keep their place."""
    ordering = np.array([False, *(tag == _ORDER_ONLY for tag in tags), False])
    return np.asarray(ordering[np.minimum(table.tag, len(tags) + 1)])


def with_free_pulses(table: GateTable, tags: Sequence[Tag]) -> GateTable:
    """Takes the tag off the one-qubit gates that are only ordered, so that they may merge."""
    if not table.tag.any():
        return table
    return replace(table, tag=np.where(only_ordered(table, tags) & table.is_any(ROTATIONS), 0, table.tag))


def _whole_symbolic_blocks(table: GateTable, ordered: NDArray[np.bool_]) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Readers split an RZZ by a parameter into three rows of one line. Returns origins that join them, and the rows."""
    order = np.flatnonzero(ordered & (table.line > 0))
    order = order[np.argsort(table.line[order], kind="stable")]
    threes = np.column_stack([order[:-2], order[1:-1], order[2:]])
    is_block = (table.gate[threes] == (Gate.CX, Gate.RZ_SYM, Gate.CX)).all(axis=1)
    threes = threes[is_block & (table.line[threes[:, 0]] == table.line[threes[:, 2]])]
    origin = np.arange(len(table))
    origin[threes] = threes[:, :1]
    return origin, threes.ravel()


def _as_general_pulses(table: GateTable, pulses: NDArray[np.bool_], device: Device) -> GateTable:
    """An RX or RY that the device lacks keeps its angle, sign and full turns included, as a PRX or a U."""
    rows = np.flatnonzero(pulses)
    native = resources_of(device).native[table.qubits[rows, 0]]
    lacking = ~native[np.arange(len(rows)), table.gate[rows]] & (native[:, Gate.PRX] | native[:, Gate.U])
    if not lacking.any():
        return table
    rows, has_prx = rows[lacking], native[lacking, Gate.PRX]
    gate, angles, azimuth = table.gate.copy(), table.angles.copy(), (table.gate[rows] == Gate.RY) * math.pi / 2
    gate[rows] = np.where(has_prx, Gate.PRX, Gate.U)
    angles[rows, 1] = np.where(has_prx, azimuth, azimuth - math.pi / 2)
    angles[rows, 2] = np.where(has_prx, 0, math.pi / 2 - azimuth)
    return replace(table, gate=gate, angles=angles)


def _with_idle_slots(table: GateTable, identities: NDArray[np.bool_], device: Device) -> GateTable:
    """An identity that the device lacks lasts as long as a pulse, or on an untimed device turns by zero."""
    resources = resources_of(device)
    rows = np.flatnonzero(identities & ~resources.native[table.qubits[:, 0], Gate.ID])
    if not len(rows):
        return table
    gate, arg, qubits = table.gate.copy(), table.arg.copy(), table.qubits[rows, 0]
    if device.timed:
        gate[rows], arg[rows] = (
            Gate.WAIT,
            -(-resources.rotation_cycles[qubits] // resources.gate_step) * resources.gate_step,
        )
    else:
        turning = np.array([Gate.U, Gate.PRX, Gate.RX, Gate.RY, Gate.RZ, Gate.P])
        gate[rows] = turning[resources.native[qubits][:, turning].argmax(axis=1)]
    return replace(table, gate=gate, arg=arg)
