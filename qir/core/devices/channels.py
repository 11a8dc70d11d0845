"""A chip's channels, and their rules, which are checked on the pulses alone and without any schedule."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from qir.core.devices.control import RESONATORS_PER_BAND
from qir.core.devices.device import Device
from qir.core.devices.resources import Ints, Resources, resources_of
from qir.core.pulses import CHANNELS, Pulse, Run

_CZS = ("cz", "couple")


def channels_of(shared: Ints) -> Ints:
    """By qubit, its generator or feedline. On a device that shares none, a qubit's own line has its number."""
    return np.where(shared < 0, np.arange(len(shared)), shared).astype(np.int32)


def has_couplers(device: Device) -> bool:
    """Whether a CZ plays on its edge's coupler. Frequency groups and CZ rules speak of qubits that are lowered."""
    stated = device.control.cz_flux
    return stated == "coupler" if stated else not (device.frequency_groups or device.cz_rules)


def drive_ghz(device: Device, qubit: int) -> float:
    channel = int(channels_of(resources_of(device).generator)[qubit])
    common = device.control.drive_frequency_ghz(channel, len(device.frequency_groups) or device.qubits)
    return device.control.own_figure(qubit, "drive_ghz") or common


def readout_ghz(device: Device, qubit: int) -> float:
    place = next((line.index(qubit) for line in device.feedlines if qubit in line), qubit % RESONATORS_PER_BAND)
    return device.control.own_figure(qubit, "readout_ghz") or device.control.readout_frequency_ghz(qubit, place)


def generator_amplitude(device: Device, qubit: int) -> float:
    """Of a rotation by 180 degrees on the qubit's drive line: the largest that any qubit on the line needs."""
    sharing = next((group for group in device.frequency_groups if qubit in group), (qubit,))
    return max((device.control.of_qubit(other).drive_amplitude for other in sharing), key=abs)


def switch_gain(device: Device, qubit: int) -> float:
    """The part of a play's amplitude that reaches the qubit."""
    whole = generator_amplitude(device, qubit)
    return device.control.of_qubit(qubit).drive_amplitude / whole if whole else 1.0


def conflicts(run: Run, device: Device) -> Iterator[tuple[int, str]]:
    """The place in `run` of each pulse that the chip cannot play, with the cause."""
    resources = resources_of(device)
    faults = [(place, cause) for place in range(len(run.pulses)) if (cause := _fault(run, place, resources))]
    yield from faults or _overlaps(run, resources)


def _fault(run: Run, place: int, resources: Resources) -> str | None:
    """What is wrong with a pulse by itself."""
    start, cycles, kind, channel, _, qubits, bits = run.pulses[place][:7]
    if kind not in CHANNELS:
        if not 0 <= start <= run.cycles:
            return f"cycle {start} is not within its run of {run.cycles}"
    elif cycles < 1 or start < 0 or start + cycles > run.cycles:
        return f"a pulse from cycle {start} for {cycles} must last a cycle or more, within its run of {run.cycles}"
    if place and start < run.pulses[place - 1].start:
        return f"cycle {start} follows cycle {run.pulses[place - 1].start}; a run lists its pulses in order of start"
    if not qubits or len(set(qubits)) < len(qubits) or not all(0 <= q < len(resources.generator) for q in qubits):
        return f"{list(qubits)} must be one or more different qubits from 0 to {len(resources.generator) - 1}"
    if kind in _CZS:
        if len(qubits) != 2:
            return f"a CZ is on two qubits, not {len(qubits)}"
        edge = resources.edge[qubits]
        if edge < 0:
            return f"qubits {qubits[0]} and {qubits[1]} share no edge"
        if kind == "cz" and resources.edge_qubits[edge, 0] != channel:
            return f"a CZ on this edge lowers qubit {qubits[1]}, so it plays on flux {qubits[1]}"
    elif kind in ("play", "acquire"):
        shared = resources.generator if kind == "play" else resources.feedline
        if strangers := [qubit for qubit in qubits if (qubit if shared[qubit] < 0 else shared[qubit]) != channel]:
            return f"{CHANNELS[kind]} {channel} does not reach qubit {strangers[0]}"
    if kind == "acquire" and len(bits) != len(qubits):
        return f"an acquisition from {len(qubits)} qubits needs as many bits, and has {len(bits)}"
    return None


def _overlaps(run: Run, resources: Resources) -> Iterator[tuple[int, str]]:
    playing: list[Pulse] = []
    for cycle, group in groupby(enumerate(run.pulses), lambda entry: entry[1].start):
        starting = [(place, pulse) for place, pulse in group if pulse.kind in CHANNELS]
        playing = [pulse for pulse in playing if pulse.start + pulse.cycles > cycle]
        for place, pulse in starting:
            causes = (_clash(earlier, pulse, resources) for earlier in playing)
            yield from ((place, f"cycle {cycle}: {cause}") for cause in causes if cause)
            playing.append(pulse)
        for place, pulse in starting:
            for qubit in _unparked(pulse, playing, resources):
                yield place, f"cycle {cycle}: flux {qubit} must park its qubit for the whole of this CZ"


def _clash(earlier: Pulse, pulse: Pulse, resources: Resources) -> str | None:
    channel = CHANNELS[pulse.kind]
    if (CHANNELS[earlier.kind], earlier.channel) == (channel, pulse.channel):
        # Qubits whose calibrated lengths differ leave the same waveform, or the same readout, at different times.
        same = pulse.kind == "acquire" or (pulse.kind == "play" and pulse.waveform == earlier.waveform)
        if not same or pulse.start != earlier.start:
            return f"{channel} {pulse.channel} is busy with @{earlier.waveform}, which starts at cycle {earlier.start}"
    if shared := set(pulse.qubits).intersection(earlier.qubits):
        return f"qubit {min(shared)} is busy with @{earlier.waveform}, which starts at cycle {earlier.start}"
    both_cz = pulse.kind in _CZS and earlier.kind in _CZS
    if both_cz and resources.edge[earlier.qubits] in resources.conflicts[resources.edge[pulse.qubits]]:
        return f"of this CZ and the one on {earlier.qubits}, one detunes or disturbs a qubit that the other needs"
    return None


def _unparked(pulse: Pulse, playing: list[Pulse], resources: Resources) -> list[int]:
    if pulse.kind not in _CZS:
        return []
    end = pulse.start + pulse.cycles
    parked = {other.channel for other in playing if other.kind == "park" and other.start + other.cycles >= end}
    return [qubit for qubit in resources.parked[resources.edge[pulse.qubits]].tolist() if qubit not in {-1, *parked}]
