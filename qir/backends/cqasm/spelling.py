"""What the writers of cQASM 1 and 3 share: a gate set's limits, its numbers, and one text for each row."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError, warn
from qir.core.gates import GATES, PARAMETRIC, PREFIXES, Gate
from qir.core.gates.definitions import DEFINED, expand, ladder
from qir.core.program import Program, tables
from qir.core.table import GateTable, Operation

Strings: TypeAlias = NDArray[np.object_]

IDLE = frozenset({Gate.BARRIER, Gate.WAIT, Gate.WITH})

_FIXED_PULSES = {
    (Gate.RX, 2): "X", (Gate.RX, 1): "X90", (Gate.RX, -1): "mX90",
    (Gate.RY, 2): "Y", (Gate.RY, 1): "Y90", (Gate.RY, -1): "mY90",
}  # fmt: skip
_WIDE_ROTATIONS = (Gate.PARITY, Gate.PAULI)
_SAME_ANGLE = 1e-12
_INEXPRESSIBLE = {
    PARAMETRIC: "an angle or a wait that depends on a parameter; bind the parameters first, or use",
    frozenset({Gate.WAIT_NS}): "a wait in nanoseconds; compile for a device with a cycle time, or use",
    frozenset({Gate.CTRL, Gate.NEGCTRL}): "a gate with these controls; run `decompose` first, or use",
}


def number(value: float) -> str:
    """libqasm rejects `1e-05`, and fewer digits would miss the fixed angles."""
    return f"{value:.15f}"


def fixed_pulse(gate: Gate, angle: float) -> str | None:
    """The name of a rotation that has one. RX(-π) has none: it is another waveform than `X`."""
    quarters = round(angle / (math.pi / 2))
    return _FIXED_PULSES.get((gate, quarters)) if abs(angle - quarters * math.pi / 2) < _SAME_ANGLE else None


def durations(run: GateTable, device: Device | None) -> NDArray[np.int64]:
    """The cycles of each row. With no device to say otherwise, a gate takes one."""
    if device:
        return resources_of(device).durations(run)
    return np.where(run.is_any(IDLE), run.arg, 1).astype(np.int64)


def expressible(run: GateTable, spelled: Collection[Gate], language: str) -> GateTable:
    """The run with each gate of several qubits that is not `spelled` written out in smaller ones."""
    for gates, cause in _INEXPRESSIBLE.items():
        for row in np.flatnonzero(run.is_any(gates)):
            raise QirError(f"{language} cannot express {cause} OpenQASM 3 (`qasm3`)", line=run.line[row])
    if run.is_any(_WIDE_ROTATIONS).any():
        run = GateTable.of(step for old in run.operations() for step in _narrowed(old))
    return expand(run, DEFINED.difference(spelled))


def warn_of_missing_entanglers(program: Program, spelled: Collection[Gate], language: str) -> None:
    """A device's own two-qubit gate that has no spelling becomes CNOTs, which the device may lack.

    A timed program gets the warning of `untimed_unless_shown` instead.
    """
    missing = {Gate.RZZ, Gate.RXX, Gate.ECR, Gate.ISWAP}.difference(spelled)
    for run in tables(program.body) if program.physical and program.device and not program.timed else ():
        for row in np.flatnonzero(run.is_any(missing)):
            cause = f"{language} gets CNOTs in place of the native `{GATES[run.gate[row]].mnemonic}`"
            warn(f"{cause}; OpenQASM (`qasm2` or `qasm3`) keeps it", program.source_name)
            return


def untimed_unless_shown(program: Program, spelled: Collection[Gate], language: str, has_instants: bool) -> Program:
    """A schedule needs each operation to be one instruction. Without `has_instants`, each must also take a cycle."""
    for run in tables(program.body) if program.timed else ():
        is_shown = ~run.is_any(IDLE | PARAMETRIC)
        faults = {"it has no `{}`": ~run.is_any(spelled)}
        faults |= {} if has_instants else {"`{}` takes no cycle": durations(run, program.device) == 0}
        for fault, rows in faults.items():
            for row in np.flatnonzero(is_shown & rows):
                cause = f"{language} cannot show this schedule, since {fault.format(GATES[run.gate[row]].mnemonic)}"
                warn(f"{cause}, and so lists the gates in order; OpenQASM 3 (`qasm3`) keeps it", program.source_name)
                return replace(program, timed=False)
    return program


def spell_operations(run: GateTable, spell: Callable[[Operation], str]) -> Strings:
    """One text for each operation. A run repeats few operations many times, so each is spelled only once."""
    is_prefix = run.is_any(PREFIXES)
    is_wide = is_prefix | np.roll(is_prefix, 1)
    plain = np.flatnonzero(~is_wide)
    kinds = _kinds(run)[plain]
    examples = np.zeros(kinds.max(initial=-1) + 1, np.intp)
    examples[kinds] = plain
    used = np.flatnonzero(np.bincount(kinds))  # `np.unique` would import `numpy.ma`.
    by_kind = np.empty(len(examples), object)
    by_kind[used] = [spell(operation) for operation in run.take(examples[used]).operations()]
    texts = np.empty(len(run), object)
    texts[plain] = by_kind[kinds]
    texts[is_wide & ~is_prefix] = [spell(operation) for operation in run.take(is_wide).operations()]
    return texts[~is_prefix]


def _kinds(run: GateTable) -> NDArray[np.intp]:
    """For each row a small number, the same for rows that differ only in start and line."""
    kinds = run.gate.astype(np.int64)
    for column in (*(run.qubits.T + 1), run.arg, *run.angles.T):
        if column.any():
            codes = np.unique(column, return_inverse=True)[1] if column.dtype.kind == "f" else column
            size = int(codes.max()) + 1
            if int(kinds.max()) * size >= 1 << 62:
                kinds = np.unique(kinds, return_inverse=True)[1]
            kinds = kinds * size + codes
    return np.unique(kinds, return_inverse=True)[1]


def _narrowed(operation: Operation) -> list[Operation]:
    return ladder(operation) if operation.gate in _WIDE_ROTATIONS else [operation]
