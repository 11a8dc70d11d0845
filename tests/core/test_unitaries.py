"""A circuit for a matrix has that matrix, phase included."""

from functools import reduce

import numpy as np
import pytest
from state_vectors import program_of

import qir
from qir.core.unitaries import circuit_of, matrix_of


def dense(size, random):
    return np.linalg.qr(random.normal(size=(size, size)) + 1j * random.normal(size=(size, size)))[0]


def nearly(unitary, random):
    basis = dense(len(unitary), random)
    return unitary @ (basis * np.exp(1e-8j * random.normal(size=len(unitary)))) @ basis.conj().T


KINDS = {
    "dense": dense,
    "permutation": lambda size, random: np.eye(size)[random.permutation(size)],
    "diagonal": lambda size, random: np.diag(np.exp(1j * random.normal(size=size))),
    "fourier": lambda size, random: np.fft.fft(np.eye(size), norm="ortho"),
    "reflection": lambda size, random: 2 / size - np.eye(size),
    "product": lambda size, random: reduce(np.kron, [dense(2, random) for _ in range(size.bit_length() - 1)]),
    "nearly a permutation": lambda size, random: nearly(np.eye(size)[random.permutation(size)], random),
    "nearly the identity": lambda size, random: nearly(np.eye(size), random),
}


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", KINDS)
def test_the_circuit_has_the_matrix(kind, width):
    for seed in range(5):
        random = np.random.default_rng(seed)
        unitary, qubits = KINDS[kind](2**width, random).astype(complex), random.permutation(width).tolist()
        assert np.abs(matrix_of(circuit_of(unitary, qubits), qubits) - unitary).max() < 1e-10


@pytest.mark.parametrize(("width", "cnots"), [(2, 3), (3, 24), (4, 120)])
def test_a_dense_matrix_takes_the_cnots_of_the_shannon_decomposition(width, cnots, tmp_path):
    edges = [[a, b] for a in range(width) for b in range(a)]
    (chip := tmp_path / "chip.json").write_text(f'{{"qubits": {width}, "edges": {edges}}}')
    program = program_of(width, circuit_of(dense(2**width, np.random.default_rng(0)), range(width)))
    assert qir.compile(program, chip, level=1).report["two_qubit_gates"] <= cnots
