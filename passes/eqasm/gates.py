"""The gate that each pulse becomes, and whether there are opcodes for them all."""

from __future__ import annotations

import re

import numpy as np

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError, warn
from qir.core.eqasm.checks import check_name
from qir.core.eqasm.instructions import Slot
from qir.core.eqasm.opcodes import FIXED_OPCODES, FREE_OPCODES
from qir.core.pulses import Kind, PulseProgram, Score, pulses
from qir.core.rotations import named_rotation, tolerance_that_fits
from qir.passes.pulse.waveforms import Waveforms

_GATE_OF_KIND = {"cz": "cz", "couple": "cz", "acquire": "measz", "reset": "prepz"}
_OWN_LINE = re.compile(r"_on[0-9]+$")


def slots_of(kind: Kind, waveform: str, qubits: tuple[int, ...]) -> tuple[Slot]:
    """A play's gate has the name of its waveform. The control store holds what differs from line to line."""
    gate = _GATE_OF_KIND.get(kind) or _OWN_LINE.sub("", waveform)
    return (Slot(gate, (qubits,) if gate == "cz" else tuple(zip(qubits))),)


def warn_of_edited_waveforms(program: PulseProgram, device: Device) -> None:
    """eQASM holds only a pulse's name, so it cannot show a waveform that is not the calibrated one of that name."""
    calibrated, edited = Waveforms(device), {}
    for pulse in {(p.kind, p.channel, p.waveform, p.qubits[0]): p for p in pulses(program.score)}.values():
        if pulse.kind != "play":
            role = "readout" if pulse.kind == "acquire" else pulse.kind
            name = (
                calibrated.of_cz(pulse.qubits)
                if role in ("cz", "couple")
                else calibrated.of_qubit(role, pulse.qubits[0])
            )
        elif rotation := named_rotation(_OWN_LINE.sub("", pulse.waveform)):
            name = calibrated.of_rotation(rotation, pulse.channel)
        else:
            continue
        given, expected = program.waveforms[pulse.waveform], calibrated.named[name]
        if given[5:] != expected[5:] or not np.allclose(given[1:5], expected[1:5], rtol=0, atol=1e-9):
            edited[f"@{pulse.waveform}"] = pulse.line
    if edited:
        cause = f"{', '.join(edited)} differs from the device's calibration, which eQASM cannot show"
        warn(
            f"{cause}; it only names pulses, so load that waveform into the control store",
            line=next(iter(edited.values())),
        )


def check_gates(score: Score) -> None:
    lines: dict[str, int] = {}
    for pulse in pulses(score):
        if pulse.kind == "play":
            lines.setdefault(_OWN_LINE.sub("", pulse.waveform), pulse.line)
        elif pulse.kind == "shift":
            raise QirError("eQASM has no virtual Z; compile for a device with X and Y pulses and CZ", line=pulse.line)
        elif pulse.kind == "delay":
            raise QirError("eQASM has no delay that is a parameter; give it a value with `bind`", line=pulse.line)
    for gate, line in lines.items():
        check_name(gate, "gate")
        if gate in (*_GATE_OF_KIND.values(), "qnop"):
            raise QirError(f"`{gate}` is not a rotation in eQASM; give the waveform another name", line=line)
    further, room = [gate for gate in lines if gate not in FIXED_OPCODES], len(FREE_OPCODES)
    if len(further) <= room:
        return
    cause = f"the program has {len(further)} distinct pulses besides the fixed ones, and eQASM has {room} free opcodes"
    if tolerance := tolerance_that_fits([rotation for gate in further if (rotation := named_rotation(gate))], room):
        remedy = f"`--round-angles {tolerance:g}` makes them fit, by moving each angle at most so many radians"
    else:
        remedy = "each symbolic rotation needs one of its own, so give some of the parameters values"
    raise QirError(f"{cause}; {remedy}", line=lines[further[room]])
