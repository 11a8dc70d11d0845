"""The `schedule-in-order` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.passes.scheduling.frame import schedule_program
from qir.passes.scheduling.schedule import start_cycles_in_order
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class ScheduleInOrder(TablePass):
    """Starts each operation, in the order given, at the first cycle that the control rules and the earlier ones leave.

    Where `schedule` sets its own priorities, this keeps those of a router that has planned the timing, such as
    `route-ctqr`. A program for a device without durations is left as it is.
    """

    name = "schedule-in-order"

    def transform(self, program: Program) -> Program:
        return schedule_program(program, start_cycles_in_order, self.name)
