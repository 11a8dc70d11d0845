"""Runs the generated operations on a stabiliser simulator, each input entangled with a qubit outside."""

from itertools import product

import pytest
from ion_circuits import replayed
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, StabilizerState

from qir import ion
from qir.ion.examples import CODES, EXTRACTIONS, OPERATIONS

HAMMING = [[qubit for qubit in range(7) if (qubit + 1) >> bit & 1] for bit in range(3)]
CHECKS = {
    "steane": {"X": HAMMING, "Z": HAMMING},
    "bacon-shor": {"X": [range(6), range(3, 9)], "Z": [[0, 1, 3, 4, 6, 7], [1, 2, 4, 5, 7, 8]]},
}
LOGICAL = {"steane": {"X": range(7), "Z": range(7)}, "bacon-shor": {"X": [0, 1, 2], "Z": [0, 3, 6]}}
IMAGES = {
    "CNOT": {"XI": "XX", "ZI": "ZI", "IX": "IX", "IZ": "ZZ"},
    "H": {"X": "Z", "Z": "X"},
    "S": {"X": "Y", "Z": "Z"},
    "X": {"X": "X", "Z": "-Z"},
    "Y": {"X": "-X", "Z": "-Z"},
    "Z": {"X": "-X", "Z": "Z"},
    "T": {"X": "X", "Z": "Z"},  # with S for its T, and the S that follows it
}
every_scheme = pytest.mark.parametrize(("code", "extraction"), list(product(CODES, EXTRACTIONS)))


class Run:
    """Measurements are deferred, so their outcomes can be read as parities in the final state."""

    def __init__(self, operation, code, extraction, error=None):
        self.example, self.code = ion.example(operation, code, extraction), code
        self.outside = len(self.example.program.ions)
        self.circuit = QuantumCircuit(self.outside + 2)
        self.measured = []
        for number, block in enumerate(self.example.inputs):
            self.entangle(self.outside + number, block)
        if error:
            getattr(self.circuit, error[0].lower())(self.example.inputs[0][error[1]])
        for each in self.example.program.instructions:
            self.measured += each.ions * each.name.startswith("meas")
            gate = {"c-x": "cx", "measx": "h", "measz": "id", "t": "s"}.get(each.name, each.name)
            getattr(self.circuit, gate)(*reversed(each.ions))
        self.state = StabilizerState(self.circuit)

    def entangle(self, outside, block):
        generators = [(outside, CODES[self.code].logical_x)]
        generators += [(block[pivot], others) for pivot, *others in CODES[self.code].x_generators]
        for pivot, others in generators:
            self.circuit.h(pivot)
            self.circuit.cx(pivot, [block[qubit] for qubit in others])

    def pauli(self, letter, qubits):
        return Pauli("".join(letter if q in qubits else "I" for q in reversed(range(self.circuit.num_qubits))))

    def logical(self, letter, block):
        if letter == "Y":
            return 1j * self.logical("X", block).dot(self.logical("Z", block))
        return self.pauli(letter, [block[qubit] for qubit in LOGICAL[self.code].get(letter, [])])

    def correlation(self, state, before, after):
        operator = self.pauli("I", [])
        for number, (was, becomes, block) in enumerate(zip(before, after.lstrip("-"), self.example.outputs)):
            operator = operator.dot(self.pauli(was, [self.outside + number])).dot(self.logical(becomes, block))
        return state.expectation_value(operator) * (-1 if after.startswith("-") else 1)

    def syndrome(self):
        """The parities of each measured block that are fixed."""
        size = len(self.example.inputs[0])
        blocks = [self.measured[first : first + size] for first in range(0, len(self.measured), size)]
        supports = product(blocks, CHECKS[self.code]["X"] + CHECKS[self.code]["Z"])
        checks = [[block[qubit] for qubit in support] for block, support in supports]
        return tuple(self.state.expectation_value(self.pauli("Z", check)) for check in checks)


@every_scheme
@pytest.mark.parametrize("operation", IMAGES)
def test_the_logical_action(code, extraction, operation):
    run = Run(operation, code, extraction)
    _, state = run.state.measure(run.measured)
    in_a_frame = extraction == "knill" or any(each.name.startswith("magic") for each in run.example.program.ions)
    for before, after in IMAGES[operation].items():
        assert run.correlation(state, before, after) in ((1, -1) if in_a_frame else (1,))


@every_scheme
def test_extraction_sees_an_error_on_any_qubit(code, extraction):
    clean = Run("X", code, extraction).syndrome()
    assert -1 not in clean
    for error in product("XZ", range(len(CODES[code].dual))):
        assert -1 in Run("X", code, extraction, error).syndrome()


@every_scheme
def test_every_example_maps(referee, code, extraction):
    for operation in OPERATIONS:
        text = ion.example(operation, code, extraction).text()
        mapping = ion.map_circuit(text, ion.Options(effort=0))
        assert replayed(referee, text, mapping.trace(), mapping.report["size"]) == mapping.report["latency_us"]
