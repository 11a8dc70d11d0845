"""Plays a Qblox file on q1simulator, and turns its samples back into gates with nothing but the calibration."""

import json
import os
import runpy
import threading
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

os.environ["QT_QPA_PLATFORM"] = "offscreen"

EXAMPLE = Path(__file__).resolve().parents[2] / "examples/load_qblox.py"
VOLTS = {"QCM": 2.5, "QRM": 0.5, "QCM_RF": 3.3, "QRM_RF": 3.3}


class Played(NamedTuple):
    samples: dict  # by line: the complex envelope, as a fraction of full scale, one a nanosecond
    acquired: dict  # by line: the time and bin of each acquisition
    results: dict  # by line: the thresholded value in each bin
    end_ns: dict


def play(text, outcomes=None, render_ns=5_000_000):
    """All sequencers run together, with their own settings. `outcomes` lists each readout line's results."""
    from q1simulator import Cluster

    program = json.loads(text)["sequencers"]
    # The simulated trigger network spans one cluster, so each module gets the next free slot in a single one.
    slots = {}
    for entry in program.values():
        settings = entry["settings"]
        slot, _ = slots.setdefault((settings["cluster"], settings["slot"]), (len(slots) + 1, settings["type"]))
        settings.update(cluster=1, slot=slot)
    cluster = Cluster("simulated", {slot: kind.replace("_", "-") for slot, kind in slots.values()})
    _lock_trigger_queues()
    loaded = {}
    try:
        loaded = runpy.run_path(str(EXAMPLE))["load"](program, {1: cluster})
        cluster.config("max_render_time", render_ns)
        for name, results in (outcomes or {}).items():
            loaded[name].set_acquisition_mock_data([[1e9 if one else -1e9 for one in results]], name="results")
        for sequencer in loaded.values():
            sequencer.nco_freq(0)  # The samples are then those that a qubit sees in its own frame.
            sequencer.arm_sequencer()
        for sequencer in loaded.values():
            sequencer.start_sequencer()
        played = Played({}, {}, {}, {})
        for name, sequencer in loaded.items():
            assert sequencer.get_sequencer_status(timeout=2).err_flags == [], name
            renderer = sequencer.rt_renderer
            played.samples[name] = _envelope(sequencer, program[name]["settings"])
            played.end_ns[name] = renderer.time - renderer.t_sync
            if program[name]["sequence"]["acquisitions"]:
                played.acquired[name] = [(int(time), int(slot)) for time, slot in renderer.get_acquisition_list()[0]]
                played.results[name] = sequencer.get_acquisitions()["results"]["acquisition"]["bins"]["threshold"]
        return played
    finally:
        for sequencer in loaded.values():
            sequencer.stop_sequencer()
        cluster.close()


@cache
def _lock_trigger_queues():
    """The simulator's threads share these without a lock, and a queue that one is sorting looks empty to the others."""
    from q1simulator.event_distributor import SequencerQueue

    lock = threading.Lock()

    def locked(method):
        def call(*arguments):
            with lock:
                return method(*arguments)

        return call

    SequencerQueue.add_trigger, SequencerQueue.get_event = map(
        locked, (SequencerQueue.add_trigger, SequencerQueue.get_event)
    )


def _envelope(sequencer, settings):
    output = sequencer.get_output()
    signal = (output["I"].data + 1j * (output["Q"].data if "Q" in output else 0)) / VOLTS[settings["type"]]
    return signal * np.sqrt(2) if settings["sequencer"]["mod_en_awg"] else signal


def bursts(samples, ns):
    """The start and samples of each pulse on a line whose pulses all last `ns`, and are not 0 where they start."""
    found, free_from = [], 0
    for start in np.flatnonzero(np.abs(samples) > 0).tolist():
        if start >= free_from:
            found.append((start, samples[start : start + ns]))
            free_from = start + ns
    return found


def rotations(samples, amplitude=0.5, sigma_ns=5.0, ns=20, grid_ns=1):
    """The start, angle and phase of each pulse. A half turn is a Gaussian of `amplitude`; DRAG adds no area."""
    half_turn = amplitude * np.exp(-(((np.arange(ns) + 0.5 - ns / 2) / sigma_ns) ** 2) / 2).sum()
    found, free_from = [], 0
    for start in np.flatnonzero(np.abs(samples) > 0).tolist():
        if start >= free_from:
            start -= start % grid_ns  # The first samples of a very weak pulse round to 0.
            area, free_from = samples[start : start + ns].sum(), start + ns
            found.append((start, np.pi * abs(area) / half_turn, np.angle(area)))
    return found


def prx(angle, phase):
    off = -1j * np.sin(angle / 2)
    return np.array([[np.cos(angle / 2), off * np.exp(-1j * phase)], [off * np.exp(1j * phase), np.cos(angle / 2)]])


def gates(played, amplitudes=None, cz_ns=40, cz_phases=None):
    """The start, qubits and matrix of each gate, in order of time. `cz_phases` are those that a bare CZ lacks."""
    found = []
    for name, samples in played.samples.items():
        role = name.rstrip("0123456789_")
        qubits = tuple(map(int, name.removeprefix(role).split("_")))
        if role == "drive":
            pulses = rotations(samples, (amplitudes or {}).get(qubits[0], 0.5), grid_ns=4)
            found += [(start, qubits, prx(angle, phase)) for start, angle, phase in pulses]
        elif role == "coupler":
            a, b = (cz_phases or {}).get(qubits, (0, 0))
            matrix = np.diag(np.exp(-1j * np.array([0, b, a, a + b])) * [1, 1, 1, -1])
            found += [(start, qubits, matrix) for start, _ in bursts(samples, cz_ns)]
    return sorted(found, key=lambda gate: gate[:2])


def applied(decoded, wires, state):
    """`state` has an axis for each of the physical qubits in `wires`, and may have more after them."""
    for _, qubits, matrix in decoded:
        axes = [wires.index(qubit) for qubit in qubits]
        tensor = matrix.reshape((2,) * 2 * len(axes))
        state = np.moveaxis(
            np.tensordot(tensor, state, (range(len(axes), 2 * len(axes)), axes)), range(len(axes)), axes
        )
    return state


def chip(folder, control=None, **keys):
    """The path of a device file: six qubits in two rows, with phased pulses of 20 ns and CZs of 40."""
    device = {
        "name": "six", "qubits": 6, "edges": [[0, 1], [1, 2], [3, 4], [4, 5], [0, 3], [1, 4], [2, 5]],
        "gates": ["prx", "cz"], "cycle_ns": 4, "cycles": {"prx": 5, "cz": 10, "measure": 250, "reset": 100},
        "control": control or {}, **keys,
    }  # fmt: skip
    path = Path(folder) / "chip.json"
    path.write_text(json.dumps(device))
    return path


def source_fidelity(source, result, decoded, states=3):
    """The least overlap, over random input states, of the decoded gates' result and Qiskit's for the source."""
    from qiskit.quantum_info import Statevector, random_statevector

    first, last = result.report["initial_layout"], result.report["final_layout"]
    wires = sorted({*first, *last, *(qubit for _, qubits, _ in decoded for qubit in qubits)} - {None})
    count = source.num_qubits

    def placed(vector, layout):
        state = np.zeros((2,) * len(wires), complex)
        own = vector.data.reshape((2,) * count).T[tuple(slice(None) if place is not None else 0 for place in layout)]
        places = [place for place in layout if place is not None]
        state[tuple(slice(None) if wire in places else 0 for wire in wires)] = own.transpose(np.argsort(places))
        return state / np.linalg.norm(state)

    overlaps = []
    for seed in range(states):
        start = Statevector(random_statevector(2**count, seed))
        wanted, found = placed(start.evolve(source), last), applied(decoded, wires, placed(start, first))
        # A Z rotation just before a measurement may be left out, so only the probabilities must then agree.
        measured = result.program.bit_count
        overlaps.append(np.sum(np.abs(wanted * found)) if measured else abs(np.vdot(wanted, found)))
    return min(overlaps)


def scheduled_times(result):
    """The start in nanoseconds and the qubits of each pulse and CZ in a result's one run."""
    (table,) = result.program.body
    gates = [op for op in table.operations() if op.gate.mnemonic in ("prx", "rx", "ry", "sx", "x", "cz")]
    return sorted((op.start * result.program.device.cycle_ns, tuple(sorted(op.qubits))) for op in gates)
