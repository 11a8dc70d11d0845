"""The faults that a Stim circuit puts after each operation, and in each idle stretch."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from qir.core.devices.calibration import calibration_of
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.gates import Gate


class Noise(NamedTuple):
    error: Callable[[Gate, tuple[int, ...]], float]
    """The probability that an operation on these qubits fails."""
    idling: Callable[[int, int], tuple[float, ...]] = lambda qubit, cycles: ()
    """The probabilities of an X, a Y and a Z on a qubit that idles for some cycles, or nothing."""


def uniform(rate: float) -> Noise:
    return Noise(lambda gate, qubits: rate)


def noise_of(device: Device | None) -> Noise:
    if device is None or not device.calibrated:
        return uniform(0)
    calibration, edge = calibration_of(device), resources_of(device).edge
    by_qubit = {Gate.MEASURE: calibration.measure_error, Gate.RESET: calibration.reset_error}
    t1_ns, t2_ns = (_coherence_ns(device, key) for key in ("t1_us", "t2_us"))

    def error(gate: Gate, qubits: tuple[int, ...]) -> float:
        if len(qubits) == 2:
            return float(calibration.two_qubit_error[edge[qubits]])
        return float(by_qubit.get(gate, calibration.rotation_error)[qubits[0]])

    def idling(qubit: int, cycles: int) -> tuple[float, ...]:
        """Relaxation and dephasing, averaged over the Paulis."""
        ns = cycles * (device.cycle_ns or 0)
        flip = -math.expm1(-ns / t1_ns[qubit]) / 4
        phase = max(-math.expm1(-ns / min(t2_ns[qubit], 2 * t1_ns[qubit])) / 2 - flip, 0)
        return (flip, flip, phase) if flip or phase else ()

    return Noise(error, idling)


def _coherence_ns(device: Device, key: str) -> list[float]:
    """A qubit that has no figure gets the median of the others."""
    known = {entry.qubit: value for entry in device.qubit_calibration if (value := getattr(entry, key)) is not None}
    usual = float(np.median(list(known.values()))) if known else math.inf
    return [1000 * known.get(qubit, usual) for qubit in range(device.qubits)]
