"""The `schedule-qmap` pass."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.qmap.kernels.listing import start_cycles
from qir.passes.scheduling.frame import schedule_program
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class ScheduleQmap(TablePass):
    """Qmap's list scheduler (Algorithm 1): cycle by cycle, starts the most critical gates whose resources are free.

    Neighbouring CZs on a qubit may change places. On a device without control rules the pass does nothing.
    """

    name = "schedule-qmap"

    mode: Literal["alap", "asap"] = "alap"
    """Whether to work backward from the end, as the paper's final schedule does, or forward from the start."""

    def transform(self, program: Program) -> Program:
        return schedule_program(program, _backward if self.mode == "alap" else start_cycles, self.name)


def _backward(table: GateTable, device: Device) -> NDArray[np.int64]:
    """Operations that share a generator or a feedline take equally long, so the control rules hold in a mirror too."""
    order = np.argsort(-table.heads(), kind="stable")
    ends = np.empty(len(table), np.int64)
    ends[order] = start_cycles(table.take(order), device)
    ends += resources_of(device).durations(table)
    return np.asarray(ends.max() - ends, np.int64)
