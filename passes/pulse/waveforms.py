"""The waveform of each operation, from the device's calibration."""

from __future__ import annotations

import math

from qir.core.devices.channels import generator_amplitude
from qir.core.devices.control import Control
from qir.core.devices.device import Device
from qir.core.pulses import Waveform
from qir.core.rotations import Rotation


def fixed_waveforms(control: Control) -> dict[str, Waveform]:
    cz = Waveform("flux", control.cz_amplitude, sigma_ns=control.flux_sigma_ns)
    if control.cz_samples:
        cz = Waveform("samples", 1.0, samples=control.cz_samples)
    return {
        "cz": cz._replace(corrections=control.cz_phases if any(control.cz_phases) else ()),
        "park": Waveform("flux", control.park_amplitude, sigma_ns=control.flux_sigma_ns),
        "readout": Waveform("square", control.readout_amplitude),
        "reset": Waveform("square", control.reset_amplitude),
    }


class Waveforms:
    """Each method gives a name in `named`. A waveform that differs from the chip's common one is `x90_on3`."""

    def __init__(self, device: Device) -> None:
        self.device = device
        self.named: dict[str, Waveform] = {}
        self._common = fixed_waveforms(device.control)
        self._known: dict[tuple[object, ...], str] = {}

    def of_rotation(self, rotation: Rotation, channel: int) -> str:
        if (rotation, channel) not in self._known:
            control, groups = self.device.control, self.device.frequency_groups
            qubit = groups[channel][0] if groups else channel
            own = _drag(rotation, generator_amplitude(self.device, qubit), control.of_qubit(qubit))
            common = _drag(rotation, control.drive_amplitude, control)
            self._known[rotation, channel] = self._name(rotation.name, own, common, channel)
        return self._known[rotation, channel]

    def of_qubit(self, kind: str, qubit: int) -> str:
        if (kind, qubit) not in self._known:
            own = fixed_waveforms(self.device.control.of_qubit(qubit))[kind]
            self._known[kind, qubit] = self._name(kind, own, self._common[kind], qubit)
        return self._known[kind, qubit]

    def of_cz(self, qubits: tuple[int, ...]) -> str:
        if qubits not in self._known:
            own = fixed_waveforms(self.device.control.of_edge(*qubits))["cz"]
            self._known[qubits] = self._name("cz", own, self._common["cz"], *qubits)
        return self._known[qubits]

    def _name(self, name: str, own: Waveform, common: Waveform, *site: int) -> str:
        if own != common:
            name += "_on" + "_".join(map(str, site))
        self.named.setdefault(name, own)
        return name


def _drag(rotation: Rotation, half_turn_amplitude: float, control: Control) -> Waveform:
    amplitude = half_turn_amplitude * rotation.radians / math.pi
    phase = rotation.phase if rotation.axis == "x" else math.pi / 2
    return Waveform("drag", amplitude, phase, control.drive_sigma_ns, control.drive_beta, rotation.expression)
