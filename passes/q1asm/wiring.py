"""Gives each line a sequencer and an output, and works out their settings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from qir.core.devices.channels import drive_ghz, readout_ghz
from qir.core.devices.control import Control
from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.q1asm.outputs import LO_GHZ, MODULES, OUTPUTS, SEQUENCERS_PER_MODULE, SLOTS, Line, Output

NCO_GHZ = 0.5
"""How far a sequencer can modulate from its local oscillator, either way."""
_CLEARANCE_GHZ = 0.1  # from the oscillator, whose leak should not drive a qubit
_OUTPUT_SWITCHES = {"QCM_RF": 0b11, "QRM_RF": 0b10}  # the markers that open an RF module's outputs


def figures_of(line: Line, device: Device) -> Control:
    return device.control.of_edge(*line.qubits) if line.role == "coupler" else device.control.of_qubit(*line.qubits)


def settings_of(lines: Sequence[Line], device: Device) -> dict[Line, dict[str, Any]]:
    """By line: where its sequencer is, and the parameters of that sequencer and its module."""
    found = {}
    taken: Counter[tuple[int, int]] = Counter()
    for output in device.control.qblox or _default_outputs(lines, device):
        for line in output.lines:
            if line in lines:
                place = {"cluster": output.cluster, "slot": output.slot, "type": output.module}
                found[line] = {
                    **place,
                    "index": taken[output.cluster, output.slot],
                    **_parameters(line, output, device),
                }
            taken[output.cluster, output.slot] += 1
    if missing := [line.name for line in lines if line not in found]:
        raise QirError(f"the program plays on {', '.join(missing)}, which `control.qblox` does not wire to any output")
    return found


def _ghz(line: Line, device: Device) -> float:
    return (drive_ghz if line.role == "drive" else readout_ghz)(device, *line.qubits)


def _default_outputs(lines: Sequence[Line], device: Device) -> Iterator[Output]:
    """Fills the slots in order with the lines in use."""
    groups: dict[str, list[tuple[Line, ...]]] = {
        "QRM_RF": (_multiplexed([line for line in lines if line.role == "readout"], device)),
        **{kind: [(line,) for line in lines if MODULES[line.role][0] == kind] for kind in ("QCM_RF", "QCM")},
    }
    modules = -1
    for kind, members in groups.items():
        for number, group in enumerate(members):
            modules += number % OUTPUTS[kind] == 0
            yield Output(group, kind, modules % SLOTS + 1, number % OUTPUTS[kind], modules // SLOTS + 1)


def _multiplexed(lines: list[Line], device: Device) -> list[tuple[Line, ...]]:
    """Resonators share an output while they share any feedline that the device states, and one oscillator serves."""
    feedline = {qubit: number for number, qubits in enumerate(device.feedlines) for qubit in qubits}

    def fits(group: tuple[Line, ...]) -> bool:
        tones = {_ghz(line, device) for line in group}
        together = len({feedline.get(line.qubits[0]) for line in group}) == 1
        return together and len(group) == len(tones) <= SEQUENCERS_PER_MODULE and max(tones) - min(tones) < 2 * NCO_GHZ

    groups: list[tuple[Line, ...]] = []
    for line in lines:
        if (place := next((at for at, group in enumerate(groups) if fits((*group, line))), None)) is None:
            groups.append((line,))
        else:
            groups[place] += (line,)
    return groups


def _oscillator_ghz(output: Output, device: Device) -> float:
    if output.lo_ghz is not None:
        return output.lo_ghz
    low, *_, high = sorted([_ghz(line, device) for line in output.lines] * 2)
    below = low - _CLEARANCE_GHZ
    ghz = below if high - below < NCO_GHZ else (low + high) / 2
    return round(min(max(ghz, LO_GHZ[0]), LO_GHZ[1]), 9)


def _parameters(line: Line, output: Output, device: Device) -> dict[str, dict[str, Any]]:
    paths = ("IQ",) if output.is_rf else "IQ"
    sequencer: dict[str, Any] = {"sync_en": True, "mod_en_awg": line.is_modulated}
    sequencer |= {f"connect_out{port}": path for port, path in zip(output.ports, paths)}
    module: dict[str, Any] = {}
    if line.is_modulated:
        ghz, oscillator = _ghz(line, device), _oscillator_ghz(output, device)
        if abs(ghz - oscillator) > NCO_GHZ + 1e-12:
            raise QirError(
                f"{line.name} is at {ghz:g} GHz and its oscillator at {oscillator:g}, over the limit of {NCO_GHZ:g} "
                "GHz by which a sequencer modulates; give it another output or `lo_ghz` in `control.qblox`"
            )
        sequencer["nco_freq"] = round((ghz - oscillator) * 1e9, 2)
        if output.is_rf:
            port = f"out{output.output}"
            source = f"{port}_in0_lo" if line.role == "readout" else f"{port}_lo"
            module = {
                f"{source}_freq": round(oscillator * 1e9),
                f"{source}_en": True,
                f"{port}_att": output.attenuation_db,
            }
            sequencer |= {"marker_ovr_en": True, "marker_ovr_value": _OUTPUT_SWITCHES[output.module]}
    if line.role == "readout":
        inputs = {"connect_acq": "in0"} if output.is_rf else {"connect_acq_I": "in0", "connect_acq_Q": "in1"}
        sequencer |= {**inputs, "demod_en_acq": True}
    return {"module": module, "sequencer": sequencer}
