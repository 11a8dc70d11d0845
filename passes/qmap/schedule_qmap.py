"""The `schedule-qmap` pass."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import IDLE
from qir.core.gates import Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.qmap.kernels.listing import start_cycles
from qir.passes.scheduling.frame import schedule_program
from qir.passes.scheduling.schedule import Schedule
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class ScheduleQmap(TablePass):
    """Qmap's list scheduler (Algorithm 1): cycle by cycle, starts the most critical gates whose resources are free.

    Neighbouring CZs on a qubit may change places. A program with more than the paper's machine has, such
    as other gates or an alignment, gets the list scheduler of `schedule` instead.
    """

    name = "schedule-qmap"

    mode: Literal["alap", "asap"] = "alap"
    """Whether to work backward from the end, as the paper's final schedule does, or forward from the start."""

    def transform(self, program: Program) -> Program:
        if program.physical and program.device and not _suits_the_paper(program, program.device):
            return Schedule(self.mode, rounds=0).transform(program)
        return schedule_program(program, _backward if self.mode == "alap" else start_cycles, self.name)


def _suits_the_paper(program: Program, device: Device) -> bool:
    resources = resources_of(device)
    if not device.runs_xy_pulses or resources.readout_step > 1 or device.holds.get("measure") == "generator":
        return False
    others = [Gate.OPAQUE, Gate.WAIT_SYM, Gate.ID, *[Gate.RESET] * ("reset" in device.holds)]
    return all(
        not table.is_any(others).any() and (resources.durations(table) > 0)[~table.is_any(IDLE)].all()
        for table in tables(program.body)
    )


def _backward(table: GateTable, device: Device) -> NDArray[np.int64]:
    """Operations that share a generator or a feedline take equally long, so the control rules hold in a mirror too."""
    order = np.argsort(-table.heads(), kind="stable")
    ends = np.empty(len(table), np.int64)
    ends[order] = start_cycles(table.take(order), device)
    ends += resources_of(device).durations(table)
    return np.asarray(ends.max() - ends, np.int64)
