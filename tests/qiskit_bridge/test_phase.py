import cmath

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.circuit.random import random_circuit, random_clifford_circuit
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector

from qir.qiskit import from_qiskit, to_qiskit
from qir.qiskit.from_circuit import Reader
from qir.qiskit.phase import clusters, stabilizer
from qir.qiskit.phase.recovery import with_hidden_angles
from qir.qiskit.phase.steps import TooHard, steps

SEEDS = st.integers(0, 2**31)


def steps_and_amplitude(circuit):
    reader = Reader(circuit, controls=False)
    return steps(reader.read().body), Statevector(circuit)[0] * cmath.exp(-1j * sum(reader.phases))


@given(st.integers(2, 6), st.integers(0, 60), SEEDS)
def test_the_sum_over_paths_gives_a_clifford_circuits_amplitude(width, gates, seed):
    circuit, expected = steps_and_amplitude(random_clifford_circuit(width, gates, seed=seed))
    assert stabilizer.amplitude(circuit) == pytest.approx(expected)


@given(st.integers(2, 5), st.integers(1, 4), SEEDS)
def test_clusters_give_any_circuits_amplitude(width, depth, seed):
    circuit, expected = steps_and_amplitude(random_circuit(width, depth, seed=seed))
    assert clusters.amplitude(circuit, 10**6) == pytest.approx(expected, abs=1e-6)


def test_each_simulator_gives_up_rather_than_guess():
    circuit, _ = steps_and_amplitude(random_circuit(5, 8, seed=1))
    for amplitude in (stabilizer.amplitude, lambda steps: clusters.amplitude(steps, 100)):
        with pytest.raises(TooHard):
            amplitude(circuit)


def test_hiding_the_angles_keeps_the_unitary_and_leaves_a_clifford_circuit():
    circuit = QuantumCircuit(3)
    circuit.append(PauliEvolutionGate(SparsePauliOp("XYZ"), 0.3), range(3))
    circuit.u(0.1, 0.2, 0.3, 0)
    circuit.ccx(0, 1, 2)
    circuit.cp(0.7, 2, 0)
    circuit.cry(0.5, 1, 0)
    hidden, phase = with_hidden_angles(from_qiskit(circuit))
    assert Operator(to_qiskit(hidden)) * cmath.exp(1j * phase) == Operator(circuit.decompose("PauliEvolution"))
    assert abs(stabilizer.amplitude(steps(hidden.body))) == pytest.approx(1)
