"""Reads eQASM assembly back to a timed program."""

from __future__ import annotations

import re
from contextlib import suppress

from qir.core.collector import collector_paused
from qir.core.devices.device import Device
from qir.core.devices.loading import named_device
from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.instructions import Bundle, Code, Instruction, number
from qir.core.gates import Gate
from qir.core.program import Body, Program, Register, tables
from qir.core.source import Source
from qir.frontends.common.parsing import locating
from qir.frontends.eqasm.assembly import read_assembly
from qir.frontends.eqasm.bits import Bits
from qir.frontends.eqasm.execution import Execution, TooLong
from qir.frontends.eqasm.jumps import Jumps
from qir.frontends.eqasm.machine import State
from qir.frontends.eqasm.timeline import Timeline, Unstructured, gate_file

_HEADER = re.compile(r'# eQASM for "(surface7|surface17)"')


def parse(source: Source, device: Device | None = None) -> Program:
    """The text has no durations, so they come from `device`, or else from the built-in chip that its masks fit."""
    with locating(source), collector_paused():
        chip, code = _assembled(source, device)
        jumps = Jumps(code)
        named = _named_qubits(code, chip)
        qubit_count = device.qubits if device else max(named, default=0) + 1
        bits = Bits(jumps, addresses_of(chip), qubit_count)
        body = _body(jumps, bits, chip, min(named, default=chip.live_qubits[0]))
    measures = any(table.is_any([Gate.MEASURE]).any() for table in tables(body))
    bit_registers = (Register("b", qubit_count), *(Register(name, None) for name in bits.names)) if measures else ()
    return Program(
        (Register("q", qubit_count),), bit_registers, body, physical=True, timed=True, source_name=source.name
    )


def _assembled(source: Source, device: Device | None) -> tuple[Device, Code]:
    header = _HEADER.match(source.text)
    chip = device or named_device(header[1] if header else "surface17")
    try:
        return chip, read_assembly(source, addresses_of(chip), gate_file)
    except QirError:
        if not device and not header:
            with suppress(QirError):
                return _assembled(source, named_device("surface7"))
        raise


def _named_qubits(code: Code, chip: Device) -> set[int]:
    qubits: set[int] = set()
    for load in {s.operands for s in code if isinstance(s, Instruction) and s.mnemonic in ("smis", "smit")}:
        mask = addresses_of(chip).mask(str(load[0])[0], load[1]) if isinstance(load[1], int) else load[1]
        qubits.update(qubit for target in mask if isinstance(target, tuple) for qubit in target)
    return qubits


def _body(jumps: Jumps, bits: Bits, chip: Device, idle_qubit: int) -> Body:
    def execute(keep_loops: bool) -> Body:
        timeline = Timeline(chip, idle_qubit, _first_point(jumps.code))
        Execution(jumps, bits, chip, keep_loops).run(0, len(jumps.code), State(), timeline)
        return timeline.cut(0, timeline.point_after_cut(0))

    try:
        return execute(keep_loops=True)
    except Unstructured:
        # Passes that differ, or that overlap, can still be listed one by one.
        if jumps.closing:
            with suppress(TooLong):
                return execute(keep_loops=False)
        raise


def _first_point(code: Code) -> int:
    """A program usually opens with `bs 1`, and that bundle is cycle 0."""
    for statement in code:
        if isinstance(statement, Bundle):
            return -min(statement.interval, 1)
        if isinstance(statement, Instruction) and statement.mnemonic == "qwait" and number(statement):
            return -1
    return 0
