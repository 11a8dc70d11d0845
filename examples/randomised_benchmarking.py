"""Two-qubit randomised benchmarking of one edge, on a noisy simulator. Needs `qiskit` and `qiskit-aer`."""

from __future__ import annotations

from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford, random_clifford
from qiskit_aer import AerSimulator

import qir

LENGTHS = (1, 8, 16, 32)
SAMPLES = 6
SHOTS = 500


def sequence(length: int, random: np.random.Generator) -> QuantumCircuit:
    """Random Cliffords and then their inverse. Without the barriers, a compiler would cancel them all."""
    circuit = QuantumCircuit(2, 2)
    for step in range(length + 1):
        clifford = random_clifford(2, random) if step < length else Clifford(circuit).adjoint()
        circuit.compose(clifford.to_circuit(), inplace=True)
        circuit.barrier()
    circuit.measure([0, 1], [0, 1])
    return circuit


def survival(backend: Any, edge: tuple[int, int], simulator: Any) -> np.ndarray[Any, Any]:
    """For each length, how often the qubits come back to 00."""
    random = np.random.default_rng(1)
    circuits = [sequence(length, random) for length in LENGTHS for _ in range(SAMPLES)]
    batch = qir.compile(circuits, backend, level=1, initial_layout=edge)
    compiled = [result.to_qiskit() for result in batch if isinstance(result, qir.Result)]
    counts = simulator.run(compiled, shots=SHOTS, seed_simulator=1).result().get_counts()
    return np.reshape([each.get("00", 0) / SHOTS for each in counts], (len(LENGTHS), SAMPLES)).mean(axis=1)


def error_per_clifford(survived: np.ndarray[Any, Any]) -> float:
    """Fits A·p^length + 1/4."""
    slope, _ = np.polyfit(LENGTHS, np.log(survived - 1 / 4), 1)
    return float(3 / 4 * (1 - np.exp(slope)))


if __name__ == "__main__":
    chip = GenericBackendV2(3, ["rz", "sx", "x", "cz"], seed=1)
    error = error_per_clifford(survival(chip, (1, 2), AerSimulator.from_backend(chip)))
    print(f"error per Clifford: {error:.4f}; the target's CZ has {chip.target['cz'][1, 2].error:.4f}")
