"""Writes cQASM 3. It has no control flow and no bundles, so loops are unrolled and a schedule shows as waits."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from qir.backends.cqasm.spelling import (
    durations,
    expressible,
    fixed_pulse,
    number,
    spell_operations,
    untimed_unless_shown,
    warn_of_missing_entanglers,
)
from qir.backends.delays import with_delays
from qir.backends.qasm_text.names import qubit_registers
from qir.backends.tags import refuse_opaque, with_known_gates
from qir.core.diagnostics import QirError
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.gates import Gate, spelled
from qir.core.limits import MAX_GATES
from qir.core.program import Body, For, Program, Register
from qir.core.table import GateTable, Operation

_NAMES = spelled("cqasm3") | {
    Gate.P: "Rz", Gate.U: "Rn", Gate.PRX: "Rn", Gate.CY: "ctrl.Y", Gate.CH: "ctrl.H", Gate.RESET: "reset",
}  # fmt: skip
# OpenSquirrel 0.9 lacks these. They are written out, unless a schedule needs them whole.
_RECENT = frozenset({Gate.CCX, Gate.CSWAP, Gate.ECR, Gate.ISWAP})
_RESERVED = {
    "asm", "barrier", "bit", "ctrl", "eu", "false", "init", "inv", "measure", "measureX", "measureY", "measureZ",
    "pi", "pow", "qubit", "reset", "tau", "true", "version", "wait",
}  # fmt: skip


def emit(program: Program) -> str:
    program = with_known_gates(program)
    refuse_opaque(program, "cQASM 3")
    warn_of_dropped_tags(program, "cQASM 3")
    warn_of_missing_entanglers(program, _NAMES.keys() - _RECENT, "cQASM 3")
    program = untimed_unless_shown(program, {*_NAMES, Gate.MEASURE}, "cQASM 3", has_instants=True)
    taken = set(_RESERVED)
    bits = _legal_names(program.bit_registers, taken)
    qubits = _legal_names(qubit_registers(program), taken)
    lines = ["version 3.0", "", *_declarations("qubit", qubits), *_declarations("bit", bits), ""]
    _check_unrolled_size(program.body)
    spell = partial(_instruction, _operands(qubits), _operands(bits))
    run, _ = _unrolled(program.body, program)
    if program.timed:
        run = _unlinked(with_delays(run, run.start + durations(run, program.device)))
    spelled_gates = _NAMES.keys() - (() if program.timed else _RECENT)
    lines += spell_operations(expressible(run, spelled_gates, "cQASM 3"), spell).tolist()
    return "\n".join(lines) + "\n"


def _legal_names(registers: Sequence[Register], taken: set[str]) -> list[Register]:
    renamed = []
    for name, size in registers:
        name = re.sub(r"\W|^(?=\d)", "_", name, flags=re.ASCII)
        while name in taken:
            name += "_"
        taken.add(name)
        renamed.append(Register(name, size))
    return renamed


def _operands(registers: Sequence[Register]) -> list[str]:
    return [name for register in registers for name in register.names]


def _declarations(kind: str, registers: Sequence[Register]) -> list[str]:
    return [f"{kind}{'' if size is None else f'[{size}]'} {name}" for name, size in registers if size != 0]


def _instruction(qubit_names: Sequence[str], bit_names: Sequence[str], operation: Operation) -> str:
    gate, qubits, angles, arg = operation[:4]
    operands = [qubit_names[qubit] for qubit in qubits]
    if gate is Gate.MEASURE:
        return f"{bit_names[arg]} = measure {operands[0]}"
    if gate in (Gate.BARRIER, Gate.WAIT):
        # Both act on each qubit by itself, but neighbouring barriers form one.
        lines = [f"barrier {operand}" for operand in _slices(operands) if gate is Gate.BARRIER or len(qubits) > 1]
        return "\n".join(lines + [f"wait({arg}) {operand}" for operand in _slices(operands) if gate is Gate.WAIT])
    name = _NAMES[gate]
    if gate is Gate.PRX:
        angles = (math.cos(angles[1]), math.sin(angles[1]), 0.0, angles[0], 0.0)
    elif gate is Gate.CP:
        # OpenSquirrel reduces a larger angle itself, and gets the sign of the controlled block wrong.
        angles = (math.pi - (math.pi - angles[0]) % math.tau,) if not -math.pi < angles[0] <= math.pi else angles
    elif gate is Gate.U:
        angles = (*_axis_and_angle(*angles), 0.0)
    if angles:
        name = fixed_pulse(gate, angles[0]) or f"{name}({', '.join(map(number, angles))})"
    return f"{name} {', '.join(operands)}"


def _axis_and_angle(theta: float, phi: float, lam: float) -> tuple[float, float, float, float]:
    """Of U, as a rotation by at most half a turn. OpenSquirrel has no `U`."""
    cosine, sine, half_sum, half_gap = math.cos(theta / 2), math.sin(theta / 2), (phi + lam) / 2, (lam - phi) / 2
    scalar = cosine * math.cos(half_sum)
    x, y, z = sine * math.sin(half_gap), sine * math.cos(half_gap), cosine * math.sin(half_sum)
    length = math.copysign(math.hypot(x, y, z), scalar)
    return (x / length, y / length, z / length, 2 * math.atan2(abs(length), abs(scalar))) if length else (0, 0, 1, 0)


def _unlinked(run: GateTable) -> GateTable:
    """Neighbouring barriers would form one, and so change a schedule. Its waits keep the timing without them."""
    heads = run.heads()
    gates = run.gate[heads]
    run = replace(run, gate=np.where(gates == Gate.WAIT, gates, run.gate), arg=run.arg[heads])
    is_barrier = gates == Gate.BARRIER
    opens = is_barrier & ~np.append(False, is_barrier[:-1])
    first = np.maximum.accumulate(np.where(opens, np.arange(len(run)), 0))
    return run.take(~is_barrier | (run.start == run.start[first]))


def _slices(operands: Sequence[str]) -> list[str]:
    """`q[0]` and `q[2]` as `q[0, 2]`."""
    indices: dict[str, list[str]] = {}
    for operand in operands:
        register, _, index = operand.removesuffix("]").partition("[")
        indices.setdefault(register, []).append(index)
    return [f"{register}[{', '.join(listed)}]" if listed[0] else register for register, listed in indices.items()]


def _check_unrolled_size(body: Body) -> int:
    rows = 0
    for node in body:
        if isinstance(node, GateTable):
            rows += len(node)
            continue
        if not isinstance(node, For):
            raise QirError(
                "cQASM 3 has no conditions on measured bits; use OpenQASM 3 (`qasm3`) or cQASM 1 (`cqasm`)",
                line=node.line,
            )
        rows += node.count * _check_unrolled_size(node.body)
        if rows > MAX_GATES:
            cause = f"cQASM 3 has no loops, and this one unrolls to more than the limit of {MAX_GATES:,} gates"
            raise QirError(f"{cause}; use OpenQASM 3 (`qasm3`) or cQASM 1 (`cqasm`)", line=node.line)
    return rows


def _unrolled(body: Body, program: Program) -> tuple[GateTable, int]:
    """One run for the whole body, and the cycles that it takes if it is timed."""
    runs, cycle = [], 0
    for node in body:
        if isinstance(node, For):
            once, cycles = _unrolled(node.body, program)
            if count := node.count if once else 0:
                rounds, rows = np.divmod(np.arange(count * len(once)), len(once))
                runs.append(replace(once.take(rows), start=cycle + once.start[rows] + rounds * cycles))
            cycle += count * cycles
        elif isinstance(node, GateTable):
            runs.append(replace(node, start=node.start + cycle))
            cycle += int((node.start + durations(node, program.device)).max()) if program.timed else 0
    return GateTable.concatenate(runs), cycle
