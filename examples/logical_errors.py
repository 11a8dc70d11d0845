"""Plots the logical error rate of two schedules of a distance-3 memory on Surface-17.

python examples/logical_errors.py errors.png [SHOTS]

It needs `sinter` and `pymatching`. The error rates below are made up; put your chip's in a device file.
"""

import sys
from dataclasses import replace

import matplotlib.pyplot as plt
import sinter
import stim

import qir
from qir.core.devices.device import EdgeCalibration, QubitCalibration

SCHEDULES = {"Stim's order (-O2)": 2, "searched order (-O3)": 3}
COHERENCE_US = (10, 20, 40, 80)


def chip(coherence_us: float) -> qir.Device:
    """A figure that is given for one qubit or edge stands for all."""
    device = qir.load_device("surface17")
    qubit = QubitCalibration(0, 2e-4, measure_error=3e-3, reset_error=1e-3, t1_us=coherence_us, t2_us=coherence_us)
    return replace(device, qubit_calibration=(qubit,), edge_calibration=(EdgeCalibration(device.edges[0], 1e-3),))


def tasks() -> list[sinter.Task]:
    memory = str(stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=6))
    found = []
    for name, level in SCHEDULES.items():
        result = qir.compile(memory, "surface17", level=level)
        print(f"{name}: {result.report['latency_cycles']} cycles, distance {result.report['fault_distance']}")
        for coherence_us in COHERENCE_US:
            # The same schedule on a chip of another quality.
            noisy = replace(result, program=replace(result.program, device=chip(coherence_us))).emit("stim")
            found.append(sinter.Task(circuit=stim.Circuit(noisy), json_metadata={"name": name, "t": coherence_us}))
    return found


if __name__ == "__main__":
    shots = int(sys.argv[2]) if len(sys.argv) > 2 else 200_000
    stats = sinter.collect(num_workers=1, tasks=tasks(), decoders=["pymatching"], max_shots=shots)
    figure, axes = plt.subplots()
    sinter.plot_error_rate(
        ax=axes, stats=stats, x_func=lambda s: s.json_metadata["t"], group_func=lambda s: s.json_metadata["name"]
    )
    axes.set(xscale="log", yscale="log", xlabel="T1 = T2 (µs)", ylabel="logical errors in 6 rounds")
    axes.legend()
    figure.savefig(sys.argv[1])
