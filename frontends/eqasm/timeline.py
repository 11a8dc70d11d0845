"""Cuts the one timeline of eQASM into the runs of a timed program, each of which ends before the next node starts."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.program import Body, Node, join
from qir.core.rotations import named_rotation
from qir.core.table import GateTable, Operation
from qir.core.timing import feedback_cycles, latency_cycles

_GATES = {"prepz": Gate.RESET, "measz": Gate.MEASURE, "cz": Gate.CZ, "i": Gate.WAIT}


class Unstructured(QirError):
    """Legal eQASM that has no timed program, at least while its loops stay loops."""


class Native(NamedTuple):
    gate: Gate
    angles: tuple[float, ...] = ()


@cache
def native(gate: str) -> Native:
    if gate in _GATES:
        return Native(_GATES[gate])
    # OpenQL puts the sign first, as in `mx90`.
    rotation = named_rotation(gate[1] + "m" + gate[2:] if gate[:2] in ("mx", "my") else gate)
    if rotation is None:
        raise QirError(
            f"what `{gate}` does is not known; the gates are {', '.join(_GATES)}, qnop, and rotations that are named "
            "by their axis and degrees, such as x, ym90 and x22p5"
        )
    if rotation.expression is not None:
        raise QirError(f"`{gate}` has a parameter, which eQASM does not record; compile the source with a value for it")
    return Native(Gate.RX if rotation.axis == "x" else Gate.RY, (rotation.radians,))


def gate_file(gate: str) -> str | None:
    return None if gate == "qnop" else "t" if native(gate).gate is Gate.CZ else "s"


class Timeline:
    """One region's nodes, and its open run.

    `point` is the timing point, counted from the start of the open run. It is negative while an operation of an earlier
    node is still running, or the feedback latency has not yet passed, and nothing may start until it is made up.
    """

    def __init__(self, device: Device, idle_qubit: int, point: int) -> None:
        self.device = device
        self.idle_qubit = idle_qubit
        self.point = point
        self.nodes: list[Node] = []
        self._run: list[Operation] = []

    def region(self, point: int) -> Timeline:
        return Timeline(self.device, self.idle_qubit, point)

    def start(self, gate: Native, qubits: tuple[int, ...], bit: int, line: int) -> None:
        if self.point < 0:
            raise Unstructured(
                f"this starts {-self.point} cycles too early: a branch, a loop and each of its passes begin when all "
                f"earlier operations have ended, and a test takes {feedback_cycles(self.device)} cycles more",
                line=line,
            )
        arg = self.device.cycles.get("rotation", 1) if gate.gate is Gate.WAIT else bit
        self._run.append(Operation(gate.gate, qubits, gate.angles, arg, self.point, line))

    def point_after_cut(self, pause: int) -> int:
        """The highest `point` that the next node can start with, if `pause` cycles must lie before it."""
        return min(self.point - pause - latency_cycles(GateTable.of(self._run), self.device), 0)

    def cut(self, pause: int, point: int) -> Body:
        """Ends the open run, with the wait that leaves the timing point at `point`. Returns the region so far."""
        table = GateTable.of(self._run)
        idle = range(latency_cycles(table, self.device), self.point - pause - point)
        waits = (
            Operation(Gate.WAIT, (self.idle_qubit,), arg=min(idle.stop - start, MAX_WAIT_CYCLES), start=start)
            for start in idle[::MAX_WAIT_CYCLES]
        )
        self.nodes += [table, GateTable.of(waits)]
        self._run, self.point = [], point
        return join(self.nodes)
