import runpy
from pathlib import Path

import pytest
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "randomised_benchmarking.py"


def test_the_example_finds_the_error_of_its_edge_and_of_no_other():
    example, chip, noise = runpy.run_path(EXAMPLE), GenericBackendV2(3, ["rz", "sx", "x", "cz"], seed=1), NoiseModel()
    for edge in ([1, 2], [2, 1]):
        noise.add_quantum_error(depolarizing_error(0.02, 2), "cz", edge)
    simulator = AerSimulator(noise_model=noise)
    assert example["survival"](chip, (0, 1), simulator).tolist() == [1] * 4
    # A two-qubit Clifford takes 1.5 CZs on average.
    error = example["error_per_clifford"](example["survival"](chip, (1, 2), simulator))
    assert error == pytest.approx(1.5 * 0.02 * 3 / 4, rel=0.2)
