"""The warning that pulses were made from figures that no device file gave."""

from __future__ import annotations

from collections.abc import Iterator

from qir.core.devices.device import Device
from qir.core.diagnostics import warn
from qir.core.pulses import Kind, PulseProgram, pulses

_NEEDED: dict[Kind, tuple[str, ...]] = {
    "play": ("drive_ghz", "drive_amplitude", "drive_sigma_ns", "drive_beta"),
    "park": ("park_amplitude", "flux_sigma_ns"),
    "reset": ("reset_amplitude",),
    "acquire": ("readout_ghz", "readout_amplitude"),
}


def warn_of_placeholders(program: PulseProgram, device: Device, thresholds: bool = False) -> None:
    """With `thresholds`, the output also says how to tell a qubit's states apart."""
    used = {(pulse.kind, pulse.qubits) for pulse in pulses(program.score)}
    if keys := sorted({key for kind, qubits in used for key in _placeholders(kind, qubits, device, thresholds)}):
        warn(
            f"the output uses placeholder values for {', '.join(keys)}, which are no chip's calibration; "
            f"give them under `control` in a device file for {device.name}"
        )


def _placeholders(kind: Kind, qubits: tuple[int, ...], device: Device, thresholds: bool) -> Iterator[str]:
    if kind in ("cz", "couple"):
        control = device.control.of_edge(*qubits)
        yield from (key for key in ("cz_amplitude", "flux_sigma_ns") if not (control.cz_samples or control.states(key)))
    else:
        keys = (*_NEEDED.get(kind, ()), *["threshold"] * (thresholds and kind == "acquire"))
        yield from (key for qubit in qubits for key in keys if not device.control.of_qubit(qubit).states(key))
