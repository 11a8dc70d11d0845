from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.loading import exclude, load_device
from qir.core.diagnostics import QirError, warn
from qir.core.gates import WAITS, Gate
from qir.core.limits import MAX_WAIT_CYCLES
from qir.core.program import Program, tables
from qir.core.runs import distinct_runs
from qir.core.table import GateTable
from qir.passes.table_pass import TablePass

# A duration that is a whole number of cycles up to rounding, such as 0.06 us of 20 ns, takes no cycle more.
CYCLE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class SetDevice(TablePass):
    """Names the chip that the later passes compile for, and checks that the circuit fits on it.

    On a device with a cycle time, a wait in nanoseconds becomes a wait in cycles, rounded up with a warning, as
    is a wait that does not suit the device's alignment. A physical or timed program stays as it is, and from here on
    must obey the device's rules.
    """

    name = "set-device"

    device: str | Device = ""
    """A built-in name, a family such as `grid:4x5`, or the path of a device file."""
    dead_qubits: tuple[int, ...] = ()
    """Physical qubits to leave alone."""
    dead_edges: tuple[str, ...] = ()
    """Edges to leave alone, each as `2-5`."""

    def transform(self, program: Program) -> Program:
        if not self.device:
            raise QirError("`set-device` needs a device, as in `set-device{device=surface17}`")
        device = load_device(self.device)
        if self.dead_qubits or self.dead_edges:
            device = exclude(device, self.dead_qubits, [parse_edge(edge) for edge in self.dead_edges])
        _check_fit(program, device)
        check_layout(program, device)
        if any(table.is_any(WAITS).any() for table in distinct_runs(program.body)):
            program = program.map_tables(lambda table: _count_cycles(table, device, aligned=not program.timed))
        _warn_of_untimed_operations(program, device)
        return replace(program, device=device)


def parse_edge(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"\s*([0-9]{1,9})-([0-9]{1,9})\s*", text)):
        raise QirError(f"`{text}` is not an edge; write two qubits with a hyphen between them, as in `2-5`")
    return int(match[1]), int(match[2])


def check_layout(program: Program, device: Device) -> None:
    """Rejects a qubit that is placed off the device, on a dead qubit, or on another qubit."""
    holders: dict[int, int] = {}
    for qubit, place in enumerate(program.initial_layout or ()):
        if place is None:
            continue
        if not 0 <= place < device.qubits:
            fault = f"but {device.name} has qubits 0 to {device.qubits - 1}"
        elif place in device.dead_qubits and place not in device.cut_off_qubits:
            fault = "which is dead"
        elif holders.setdefault(place, qubit) != qubit:
            fault = f"and so is {_name(program, holders[place])}"
        else:
            continue
        cause = f"{_name(program, qubit)} is pinned to physical qubit {place}, {fault}"
        raise QirError(cause, line=0 if program.physical else _first_uses(program).get(qubit, 0))


def _check_fit(program: Program, device: Device) -> None:
    if program.physical:
        for qubit, line in _first_uses(program).items():
            if qubit >= device.qubits:
                raise QirError(f"{device.name} has no qubit {qubit}; it has 0 to {device.qubits - 1}", line=line)
        return
    room, used = device.qubits - len(device.dead_qubits) + len(device.cut_off_qubits), set(program.used_qubits())
    if len(used) > room:
        uses = dict.fromkeys(program.idle_qubits, 0) | _first_uses(program)
        qubit, line = [use for use in uses.items() if use[0] in used][room]
        working = " that work" if room < device.qubits else ""
        cause = f"the circuit uses {len(used)} qubits, but {device.name} has only {room}{working}"
        raise QirError(f"{cause}; {_name(program, qubit)} is the first that does not fit", line=line)


def _name(program: Program, wire: int) -> str:
    return program.qubit_names[wire] if wire < program.qubit_count else f"scratch wire {wire}"


def _first_uses(program: Program) -> dict[int, int]:
    """For each qubit in order of appearance, the line of its first operation, or else of its first barrier."""
    table = GateTable.concatenate(list(tables(program.body)))
    table = table.take(np.argsort(table.is_any([Gate.BARRIER, Gate.WITH]), kind="stable"))
    qubits, first = np.unique(table.qubits.ravel(), return_index=True)
    lines = table.line[first // table.qubits.shape[1]]
    return {int(qubits[i]): int(lines[i]) for i in np.argsort(first) if qubits[i] >= 0}


def _warn_of_untimed_operations(program: Program, device: Device) -> None:
    if not device.timed or not program.tags:
        return
    known = {*device.cycles, *device.gates, *(name for site in device.sites for name in site.cycles)}
    for table in tables(program.body):
        for row in np.flatnonzero((table.gate == Gate.OPAQUE) & (table.arg == 0) & (table.tag > 0)):
            tag = program.tags[table.tag[row] - 1]
            if tag.definition is None and (name := tag.name) not in known:
                warn(
                    f"{device.name} has no duration for `{name}`, so it takes no time; add one to `cycles`",
                    line=table.line[row],
                )
                known.add(name)


def _count_cycles(table: GateTable, device: Device, aligned: bool) -> GateTable:
    cycle_ns, step = device.cycle_ns, device.alignment.readout_step if aligned and device.timed else 1
    for row in np.flatnonzero(table.gate == Gate.WAIT_NS)[:1] if device.timed and not cycle_ns else ():
        cause = f"{device.name} has no `cycle_ns`, so this wait cannot be counted in cycles; add one, or wait in `dt`"
        raise QirError(cause, line=table.line[row])
    in_ns = (table.gate == Gate.WAIT_NS) & bool(cycle_ns)
    rows = np.flatnonzero(in_ns | (table.gate == Gate.WAIT) & (table.arg % step != 0))
    if not len(rows):
        return table
    exact = np.where(in_ns[rows], table.angles[rows, 0] / (cycle_ns or 1), table.arg[rows])
    cycles = np.ceil(np.ceil(exact * (1 - CYCLE_TOLERANCE / np.maximum(exact, 1))) / step) * step

    def spelled(index: int, count: float) -> str:
        return f"{count * (cycle_ns or 1):g} ns" if in_ns[rows[index]] else f"{count:.0f} cycles"

    for index in np.flatnonzero(cycles > MAX_WAIT_CYCLES).tolist():
        cause = f"a wait of {spelled(index, exact[index])} is longer than the limit of {MAX_WAIT_CYCLES} cycles"
        raise QirError(cause, line=table.line[rows[index]])
    rounded = np.flatnonzero(cycles - exact > CYCLE_TOLERANCE)
    for index in rounded[np.unique(table.line[rows[rounded]], return_index=True)[1]].tolist():
        unit = (
            f"a whole number of {cycle_ns:g} ns cycles" if step == 1 else f"a multiple of the alignment, {step} cycles"
        )
        cause = f"a wait of {spelled(index, exact[index])} is not {unit}"
        warn(f"{cause}; it is rounded up to {spelled(index, cycles[index])}", line=table.line[rows[index]])
    gate, angles, arg = table.gate.copy(), table.angles.copy(), table.arg.copy()
    gate[rows], angles[rows], arg[rows] = Gate.WAIT, 0, cycles
    return replace(table, gate=gate, angles=angles, arg=arg)
