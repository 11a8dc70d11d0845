from __future__ import annotations

from dataclasses import dataclass, replace

from xdsl.dialects.builtin import ModuleOp

from qir.core.devices.resources import resources_of
from qir.core.diagnostics import QirError
from qir.core.eqasm.instructions import MAX_LONG
from qir.core.pulses import Pulse, Run, pulses
from qir.dialects.packing import read_header
from qir.dialects.pulse import read_pulses, write_pulses
from qir.passes.pulse.waveforms import Waveforms
from qir.passes.table_pass import PackedPass


@dataclass(frozen=True)
class RepeatShots(PackedPass):
    """Makes a pulse program run several times. Each shot starts by resetting every qubit that the program uses."""

    name = "repeat-shots"

    count: int = 1
    """The number of shots."""

    def apply_packed(self, module: ModuleOp) -> None:
        program = read_pulses(module, self.name)
        device = read_header(module).require_device(self.name)
        shots = self.count * program.shots
        if not 1 <= shots <= MAX_LONG:
            raise QirError(f"{shots} shots are asked for; there can be 1 to {MAX_LONG}")
        used = sorted({qubit for pulse in pulses(program.score) if pulse.kind != "park" for qubit in pulse.qubits})
        cycles = resources_of(device).reset_cycles.tolist()
        calibrated = Waveforms(device)
        for qubit in (qubit for qubit in used if not cycles[qubit]):
            raise QirError(f"each shot starts with a reset, and {device.name} gives none a duration on qubit {qubit}")
        resets = tuple(Pulse(0, cycles[q], "reset", q, calibrated.of_qubit("reset", q), (q,)) for q in used)
        waveforms = {**program.waveforms}
        waveforms |= {name: waveform for name, waveform in calibrated.named.items() if name not in waveforms}
        preparation = Run(max((reset.cycles for reset in resets), default=0), resets)
        write_pulses(module, replace(program, waveforms=waveforms, score=(preparation, *program.score), shots=shots))
