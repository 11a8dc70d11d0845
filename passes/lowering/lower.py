from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device, per_device
from qir.core.devices.instructions import missing_gates
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import GATES, ROTATIONS, Gate
from qir.core.gates.definitions import DEFINED
from qir.core.program import Program
from qir.core.runs import map_runs
from qir.core.table import GateTable
from qir.core.tags import Tag
from qir.core.timing import latency_cycles
from qir.passes.lowering.edges import edge_gates
from qir.passes.lowering.families import families_of
from qir.passes.lowering.fixed_angles import in_eighths
from qir.passes.lowering.freedom import Freedom, Marked, mark, only_ordered, with_free_pulses
from qir.passes.lowering.kernels.blocks import plan_blocks
from qir.passes.lowering.kernels.cnots import directed, fused
from qir.passes.lowering.kernels.entanglers import write_steps
from qir.passes.lowering.kernels.pulses import to_pulses
from qir.passes.lowering.kernels.steps import Steps
from qir.passes.scheduling.schedule import Schedule
from qir.passes.table_pass import TablePass

_MOVES = frozenset({Gate.SWAP, Gate.MOVE})
_BEYOND_BLOCKS = DEFINED - _MOVES - {Gate.RZZ, Gate.CAN}
_FREE_PULSES = [Gate.RX, Gate.RY, Gate.PRX, Gate.U]
_IS_WIDE = np.isin(GATES, [Gate.CTRL, Gate.NEGCTRL, Gate.PARITY])
_TRY_OVERHEAD_ROWS = 600
"""What a try costs before its first row, in rows."""


@dataclass(frozen=True)
class Lower(TablePass):
    """Rewrites a routed program in the device's own gates.

    Neighbouring gates on a pair are rebuilt from the edge's entanglers, and one-qubit gates are put off while they
    commute. On X and Y pulses and CZ, those pulses win that a generator is playing anyway. An untimed device that
    lists no gates gets one-qubit gates and CNOTs in the direction of their edges.
    """

    name = "lower"

    merge: bool = True
    """Whether one-qubit gates merge. If not, each gate is translated by itself."""
    fixed_angles: bool = False
    """Use only X and Y rotations of ±45°, ±90° and ±180°."""
    effort: int = 0
    """Thousands of rows to spend on trying other choices of pulses, keeping the one with the shortest schedule."""

    def __post_init__(self) -> None:
        self.require_count("effort", 10_000)

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if not program.physical:
            raise QirError("`lower` needs physical qubits; run `place` and `route` first")
        share = replace(self, effort=self.effort if len(program.body) == 1 else 0)
        return replace(map_runs(program, lambda table: share.native(table, device, program.tags)), timed=False)

    def native(self, table: GateTable, device: Device, tags: Sequence[Tag] = ()) -> GateTable:
        _check(table, device)
        table = _with_durations(table.with_small_angles(), device, tags)
        if table.start.any():
            table = replace(table, start=np.zeros(len(table), np.int64))
        if not device.timed and not device.lists_gates:
            return self._cnots(self._marked(table, device, tags, DEFINED), device, tags)
        if _suits_pulse_synthesis(device, self.fixed_angles):
            return self._best_pulses(
                self._marked(table, device, tags, DEFINED - _MOVES if self.merge else DEFINED), device
            )
        if self.fixed_angles and resources_of(device).native[:, _FREE_PULSES].any():
            raise QirError(f"`--fixed-angles` needs X and Y pulses with CZ, or fixed pulses; {device.name} has others")
        if cause := _missing_gates(device):
            raise QirError(cause)
        steps = Steps(*mark(table, device, tags, self.merge, _BEYOND_BLOCKS))
        plan_blocks(steps, edge_gates(device))
        return write_steps(steps, edge_gates(device), families_of(device))

    def _marked(self, table: GateTable, device: Device, tags: Sequence[Tag], expanded: frozenset[Gate]) -> Marked:
        marked = mark(table, device, tags, self.merge, expanded)
        # Only a verbatim or labelled pulse is kept to the letter; any other may still be tidied or dropped.
        tidied = ((marked.table.tag == 0) | only_ordered(marked.table, tags)) & marked.table.is_any(ROTATIONS)
        marked.freedom[tidied & (marked.freedom == Freedom.AS_WRITTEN)] = Freedom.ISOLATED
        if not self.fixed_angles:
            return marked
        split = in_eighths(replace(marked.table, start=np.arange(len(marked.table))))
        return Marked(replace(split, start=0 * split.start), marked.freedom[split.start], marked.origin[split.start])

    def _cnots(self, marked: Marked, device: Device, tags: Sequence[Tag]) -> GateTable:
        table = directed(marked.table, _runs_as_written(marked.table, device))
        if self.merge:
            table = with_free_pulses(table, tags)
        if self.fixed_angles:
            freedom = np.where((table.tag > 0) | (not self.merge), Freedom.ISOLATED, Freedom.FREE).astype(np.uint8)
            return to_pulses(table, freedom, resources_of(device), True, keep_cnots=True, flips=False, noise=0)
        return fused(table, device.qubits) if self.merge else table

    def _best_pulses(self, marked: Marked, device: Device) -> GateTable:
        table, freedom, _ = marked
        resources = resources_of(device)
        tries = 1000 * self.effort // (len(table) + _TRY_OVERHEAD_ROWS)

        def attempt(number: int) -> GateTable:
            flips, noise = self.merge and number % 2 == 0, number // 2
            return to_pulses(table, freedom, resources, self.fixed_angles, False, flips, noise)

        def cost(pulses: GateTable) -> tuple[int, int]:
            return latency_cycles(Schedule().timed(pulses, resources), device), len(pulses)

        return attempt(0) if tries < 2 else min(map(attempt, range(tries)), key=cost)


_missing_gates = per_device(missing_gates)


def _suits_pulse_synthesis(device: Device, fixed_angles: bool) -> bool:
    if not device.runs_xy_pulses or device.directed or device.angle_bounds:
        return False
    return bool(device.frequency_groups) or fixed_angles or not device.lists_gates


def _runs_as_written(table: GateTable, device: Device) -> NDArray[np.uint8]:
    """For each two-qubit row, whether a CNOT runs in its direction."""
    resources = resources_of(device)
    return np.asarray(resources.native[resources.sites(table), Gate.CX.value], np.uint8)


def _with_durations(table: GateTable, device: Device, tags: Sequence[Tag]) -> GateTable:
    """Gives each opaque operation the cycles that the device states for it, now that it has its qubits."""
    if not tags or not device.timed:
        return table
    rows = np.flatnonzero((table.gate == Gate.OPAQUE) & (table.tag > 0) & (table.tag <= len(tags)))
    arg, firsts = table.arg.copy(), np.searchsorted(table.heads(), rows)
    for first, row in zip(firsts.tolist(), rows.tolist()):
        cycles = device.cycles_of(tags[table.tag[row] - 1].name, *table.qubits[first : row + 1, 0].tolist())
        arg[row] = arg[row] if cycles is None else cycles
    return replace(table, arg=arg)


def _check(table: GateTable, device: Device) -> None:
    for row, cause in violations(table, device, timed=False, direction=False):
        raise QirError(cause, line=table.line[row])
    for row in _IS_WIDE[table.gate].nonzero()[0][:1]:
        gate = GATES[table.gate[row]].mnemonic
        raise QirError(f"`lower` cannot take `{gate}`; run `decompose` before routing", line=table.line[row])
