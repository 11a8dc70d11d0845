from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import GATES, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import Program
from qir.core.table import GateTable
from qir.core.timing import latency_cycles
from qir.passes.lowering.fixed_angles import in_eighths
from qir.passes.lowering.kernels.cnots import directed, fused
from qir.passes.lowering.kernels.pulses import to_pulses
from qir.passes.scheduling.schedule import Schedule
from qir.passes.table_pass import TablePass

_MOVES = frozenset({Gate.SWAP, Gate.MOVE})
_TRY_OVERHEAD_ROWS = 600
"""What a try costs before its first row, in rows."""


@dataclass(frozen=True)
class Lower(TablePass):
    """Rewrites a routed program in the device's own gates.

    A device with control rules gets X and Y pulses and CZ. Z rotations are carried through the CZs, a SWAP carries
    along what its qubits are owed, and among equivalent pulses those win that a generator is playing anyway. Any
    other device gets one-qubit gates and CNOTs in the direction of their edges.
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
        return replace(program.map_tables(lambda table: share.native(table, device)), timed=False)

    def native(self, table: GateTable, device: Device) -> GateTable:
        _check(table, device)
        table = replace(table.with_small_angles(), start=np.zeros(len(table), np.int64))
        table = expand(table, DEFINED - _MOVES if device.timed and self.merge else DEFINED)
        if self.fixed_angles:
            table = in_eighths(table)
        if device.timed:
            return self._best_pulses(table, device)
        allowed = np.zeros((device.qubits, device.qubits), np.int32)
        for a, b in device.edges:
            allowed[a, b] = 1
            allowed[b, a] |= not device.directed
        table = directed(table, allowed)
        if self.fixed_angles:
            return to_pulses(table, resources_of(device), True, self.merge, keep_cnots=True, flips=False, noise=0)
        return fused(table, device.qubits) if self.merge else table

    def _best_pulses(self, table: GateTable, device: Device) -> GateTable:
        resources = resources_of(device)
        tries = 1000 * self.effort // (len(table) + _TRY_OVERHEAD_ROWS)

        def attempt(number: int) -> GateTable:
            flips, noise = self.merge and number % 2 == 0, number // 2
            return to_pulses(table, resources, self.fixed_angles, self.merge, False, flips, noise)

        def cost(pulses: GateTable) -> tuple[int, int]:
            return latency_cycles(Schedule().timed(pulses, resources), device), len(pulses)

        return attempt(0) if tries < 2 else min(map(attempt, range(tries)), key=cost)


def _check(table: GateTable, device: Device) -> None:
    for row, cause in violations(table, device, timed=False, direction=False):
        raise QirError(cause, line=table.line[row])
    for row in np.flatnonzero(table.is_any([Gate.CTRL, Gate.NEGCTRL, Gate.PARITY]))[:1]:
        gate = GATES[table.gate[row]].mnemonic
        raise QirError(f"`lower` cannot take `{gate}`; run `decompose` before routing", line=table.line[row])
