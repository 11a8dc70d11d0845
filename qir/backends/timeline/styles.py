"""How a circuit appears: its rows, the bars of each operation, and the map of its chip."""

from __future__ import annotations

import math
from dataclasses import replace
from enum import IntEnum

import numpy as np

from qir.backends.timeline.chart import Kind, Look, Row, Site
from qir.core.devices.device import Device
from qir.core.devices.resources import FEEDLINE, GENERATOR, partners, resources_of
from qir.core.expressions import spell
from qir.core.gates import SYMBOLIC, WAITS, Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable, Operation


class Style(IntEnum):
    ONE_QUBIT, TWO_QUBIT, ROUTING, PARKED, MEASURE, RESET, WAIT, BARRIER, FEEDBACK, REGION, MERGED_SWAP = range(11)


_DARK = "#1c2430"
KINDS = (
    Kind("one-qubit gate", "#a9cbee", _DARK),
    Kind("entangling gate", "#2b5797"),
    Kind("routing", "#f2a73b", _DARK),
    Kind("parked", "#d5d9df", "#566172"),
    Kind("measurement", "#2e8464"),
    Kind("reset", "#a5d9c0", _DARK),
    Kind("wait", "#ece4cf", _DARK),
    Kind("barrier", "#566172"),
    Kind("feedback", "#7d55b3"),
    Kind("branch or loop", "#ddd0f0", _DARK),
    Kind("gate with a SWAP merged in", "#a8500f"),
)
_STYLES = {Gate.MEASURE: Style.MEASURE, Gate.RESET: Style.RESET, Gate.BARRIER: Style.BARRIER}
_STYLES |= dict.fromkeys(WAITS, Style.WAIT)
_ROUTING = (Gate.MOVE, Gate.BRIDGE)
_GROUP_FILLS = ("#f6c9c4", "#cfe6c8", "#c9d8f4", "#f3e6b8", "#e2cff0")
_DEAD_FILL = "#8a94a3"
_LANDMARKS = 40
_CHANNELS = {"generator": GENERATOR, "feedline": FEEDLINE}


class Looks:
    """A row for each qubit that is used or parked, and under `device`'s timing one for each channel in use."""

    def __init__(self, program: Program, device: Device | None) -> None:
        self.program = program
        self.resources = resources_of(device) if device else None
        self.bit_names = program.bit_names
        table = GateTable.concatenate(list(tables(program.body)))
        # Routing leaves its gates without a line, which tells them apart only if the others have one.
        self.marks_routing = program.physical and bool(table.line.any())
        self.rows: list[Row] = []
        self.row_of: dict[tuple[str, int], int] = {}
        self.known: dict[tuple[object, ...], Look] = {}
        self._add_qubits(table)
        if self.resources:
            for kind, held in _CHANNELS.items():
                qubits = table.qubits[(self.resources.holds[table.gate] == held) & (table.qubits[:, 1] < 0), 0]
                self._add_channels(kind, getattr(self.resources, kind)[qubits].tolist())

    def control_row(self, depth: int) -> int:
        if ("control", depth) not in self.row_of:
            self._add("control", depth, Row(f"level {depth + 1}", "control flow"))
        return self.row_of["control", depth]

    def of(self, operation: Operation, duration: int, exchanges: bool = False) -> Look:
        """With `exchanges`, the operation completes a SWAP."""
        key = (*operation[:4], operation.controls, operation.tag, operation.line == 0, exchanges)
        if key not in self.known:
            look = self._look(operation, duration)
            if exchanges:
                kind = look.kind if look.kind == Style.ROUTING else Style.MERGED_SWAP
                look = look._replace(label=f"{look.label}⇅", kind=kind)
            self.known[key] = look
        return self.known[key]

    def _add(self, kind: str, number: int, row: Row) -> None:
        self.row_of[kind, number] = len(self.rows)
        self.rows.append(row)

    def _add_qubits(self, table: GateTable) -> None:
        program, qubits = self.program, table.qubits.ravel()
        if self.resources:
            partner = partners(table)
            edges = self.resources.edge[table.qubits[:, 0], partner][partner >= 0]
            qubits = np.append(qubits, self.resources.parked[edges[edges >= 0]])
        names = program.qubit_names
        at_first = {place: name for name, place in zip(names, program.initial_layout or ())}
        for qubit in np.unique(qubits[qubits >= 0]).tolist():
            if program.physical:
                row = Row(f"{qubit} ← {at_first[qubit]}" if qubit in at_first else str(qubit), "qubits", qubit)
            else:
                row = Row(names[qubit] if qubit < len(names) else f"scratch {qubit - len(names)}", "qubits")
            self._add("qubit", qubit, row)

    def _add_channels(self, kind: str, used: list[int]) -> None:
        for number in sorted(set(used) - {-1}):
            self._add(kind, number, Row(f"{kind} {number}", "channels"))

    def _look(self, operation: Operation, duration: int) -> Look:
        gate, qubits = operation.gate, operation.qubits
        label, name = self._names(operation)
        title = f"{name} on qubit{'s' * (len(qubits) > 1)} {', '.join(map(str, qubits))}"
        style = _STYLES.get(gate, Style.ONE_QUBIT if len(qubits) == 1 else Style.TWO_QUBIT)
        if gate in _ROUTING or (self.marks_routing and operation.line == 0 and gate not in _STYLES):
            style, title = Style.ROUTING, f"{title}, added by routing"
        echoes: list[tuple[int, int]] = []
        if self.resources and len(qubits) == 2 and gate not in _STYLES and self.resources.edge[qubits] >= 0:
            parked = [q for q in self.resources.parked[self.resources.edge[qubits[0], qubits[1]]].tolist() if q >= 0]
            echoes = [(self.row_of["qubit", qubit], Style.PARKED) for qubit in parked]
            title += f", parking {' and '.join(map(str, parked))}" if parked else ""
        elif self.resources and duration and self.resources.holds[gate]:
            kind = "generator" if self.resources.holds[gate] == GENERATOR else "feedline"
            channel = self.row_of.get((kind, int(getattr(self.resources, kind)[qubits[0]])))
            echoes = [] if channel is None else [(channel, style)]
        return Look(label, title, style, duration, tuple(self.row_of["qubit", q] for q in qubits), tuple(echoes))

    def _names(self, operation: Operation) -> tuple[str, str]:
        """A short name for the bar, and a full one."""
        gate, name = operation.gate, "c" * len(operation.controls) + operation.gate.mnemonic.removesuffix("_sym")
        if gate is Gate.MEASURE:
            return "measure", f"measure into {self.bit_names[operation.arg]}"
        if gate is Gate.OPAQUE:
            return (self.program.tags[operation.tag - 1].name,) * 2
        if gate is Gate.WAIT_SYM:
            return "wait", f"wait of {spell(self.program.expressions[operation.arg])}"
        if gate in WAITS:
            return (
                "wait",
                f"wait of {operation.arg} cycles" if gate is Gate.WAIT else f"wait of {operation.angles[0]:g} ns",
            )
        if gate in SYMBOLIC:
            factor = "" if operation.angles[0] == 1 else f"{operation.angles[0]:g} × "
            return f"{name[1:].upper()}θ", f"{name}({factor}{spell(self.program.expressions[operation.arg])})"
        degrees = [math.degrees(angle) for angle in operation.angles]
        full = f"{name}({', '.join(f'{angle:.6g}°' for angle in degrees)})" if degrees else name
        if name in ("rx", "ry", "rz"):
            return f"{name[1].upper()}{degrees[0]:.0f}", full
        return name if gate in _STYLES else name.upper(), full


def sites_of(device: Device) -> list[Site]:
    """The qubits, tinted by frequency group."""
    fills = {q: _GROUP_FILLS[i % len(_GROUP_FILLS)] for i, group in enumerate(device.frequency_groups) for q in group}
    fills |= dict.fromkeys(device.dead_qubits, _DEAD_FILL)
    positions = device.xy or _positions(device)
    return [Site(x, y, str(qubit), fills.get(qubit, "#ffffff")) for qubit, (x, y) in enumerate(positions)]


def _positions(device: Device) -> tuple[tuple[float, float], ...]:
    """A plane in which distances resemble those along edges, by multidimensional scaling on some landmarks."""
    whole = replace(device, edges=device.edges + device.dead_edges)
    reached = map(whole.reach, range(0, device.qubits, math.ceil(device.qubits / _LANDMARKS)))
    squares = np.array([[row.get(qubit, 0) for qubit in range(device.qubits)] for row in reached], float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, weights, axes = np.linalg.svd(squares, full_matrices=False)
    plane = np.pad(axes[:2] * np.sqrt(weights[:2, None]), ((0, 2 - len(axes[:2])), (0, 0)))
    return tuple((x, y) for x, y in plane.T.round(3).tolist())
