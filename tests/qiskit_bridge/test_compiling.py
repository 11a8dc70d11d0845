from itertools import product

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.library import efficient_su2, qaoa_ansatz
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, Layout, TranspilerError
from qiskit.transpiler.preset_passmanagers.plugin import list_stage_plugins
from qiskit_aer import AerSimulator

import qir

needs_plug_in = pytest.mark.skipif("qir" not in list_stage_plugins("layout"), reason="the package is not installed")
STAGES = [
    {"layout_method": "qir", "routing_method": "qir"},
    {"layout_method": "qir"},
    {"routing_method": "qir"},
    {"layout_method": "qir", "routing_method": "qir", "initial_layout": [4, 0, 3, 1, 2]},
]


def backend(qubits, entangler="cx", both_ways=True):
    line = CouplingMap.from_line(qubits, bidirectional=both_ways)
    return GenericBackendV2(qubits, ["id", "rz", "sx", "x", entangler], coupling_map=line, control_flow=True, seed=3)


def counts(circuit, shots=64):
    return AerSimulator(seed_simulator=1).run(circuit, shots=shots).result().get_counts()


def assert_runs_on(circuit, target, qubits=None):
    for instruction in circuit.data:
        places = tuple((qubits or range(target.num_qubits))[circuit.find_bit(q).index] for q in instruction.qubits)
        assert instruction.name == "barrier" or target.instruction_supported(instruction.name, places)
        for block in getattr(instruction.operation, "blocks", ()):
            assert_runs_on(block, target, places)


def arithmetic():
    """One sure outcome, which changes under any exchange of unequal bits or of the registers."""
    a, b, low, high = QuantumRegister(3, "a"), QuantumRegister(2, "b"), ClassicalRegister(2), ClassicalRegister(4)
    circuit = QuantumCircuit(a, b, low, high)
    circuit.x([a[0], b[1]])
    circuit.ccx(a[0], b[1], a[2])
    circuit.swap(a[0], b[0])
    circuit.cx(a[2], a[1])
    circuit.cswap(b[1], a[0], a[1])
    circuit.mcx([a[0], a[2], b[0]], b[1])
    circuit.measure([b[1], a[0], a[2], a[1], b[0]], [low[0], low[1], high[0], high[2], high[1]])
    return circuit


def dynamic():
    """Teleports |1⟩, repeats until a coin shows 0, and switches on what is known for sure."""
    coins, sure = ClassicalRegister(2, "coins"), ClassicalRegister(3, "sure")
    circuit = QuantumCircuit(QuantumRegister(5), coins, sure)
    circuit.x(0)
    circuit.h(4)
    circuit.cx(4, 2)
    circuit.cx(0, 4)
    circuit.h(0)
    circuit.measure([0, 4], coins)
    with circuit.if_test((coins[1], 1)):
        circuit.x(2)
    with circuit.while_loop((coins[0], 1)):
        circuit.h(0)
        circuit.measure(0, coins[0])
    circuit.measure(2, sure[0])
    with circuit.switch(sure) as case:
        with case(0, 2):
            circuit.x(1)
        with case(1), circuit.for_loop(range(3)):
            circuit.cx(2, 3)
            circuit.cx(0, 3)
        with case(case.DEFAULT):
            circuit.x([1, 3])
    circuit.measure([1, 3], sure[1:])
    return circuit


@pytest.mark.parametrize(("stages", "level"), [*product(STAGES, range(3)), (STAGES[0], 3)])
@needs_plug_in
def test_the_plug_in_keeps_the_counts_bit_for_bit(stages, level):
    chip = backend(7, "ecr", both_ways=False)
    compiled = transpile(arithmetic(), chip, optimization_level=level, seed_transpiler=1, **stages)
    assert counts(compiled) == counts(transpile(arithmetic(), basis_gates=["u", "cx"])) == {"0011 10": 64}
    assert_runs_on(compiled, chip.target)


@pytest.mark.parametrize("stages", STAGES, ids=lambda stages: "+".join(stages))
@needs_plug_in
def test_the_plug_ins_layout_undoes_the_mapping(stages):
    circuit = random_circuit(5, 6, max_operands=3, seed=2)
    circuit.swap(0, 3)
    compiled = transpile(circuit, coupling_map=CouplingMap.from_line(5), seed_transpiler=1, **stages)
    assert Operator.from_circuit(compiled).equiv(Operator(circuit))
    assert compiled.layout.initial_index_layout() == stages.get(
        "initial_layout", compiled.layout.initial_index_layout()
    )


@pytest.mark.parametrize("device", ["surface7", "line:6", backend(6, "cz").target], ids=["timed", "untimed", "target"])
def test_control_flow_keeps_its_outcomes(device):
    compiled = qir.compile(dynamic(), device).to_qiskit()
    assert set(counts(compiled)) == set(counts(dynamic())) == {"101 00", "101 10"}


@needs_plug_in
def test_control_flow_through_the_plug_in():
    compiled = transpile(dynamic(), backend(6), **STAGES[0])
    assert set(counts(compiled)) == {"101 00", "101 10"}
    assert_runs_on(compiled, backend(6).target)


@pytest.mark.parametrize("objective", ["latency", "fidelity"])
def test_an_observable_follows_the_layout_and_parameters_stay_the_users(objective):
    cost = SparsePauliOp(["ZIIZI", "IZZII", "ZZIII", "IIZZI", "ZIZII"], [1, 0.5, -1, 2, 0.3])
    circuit = qaoa_ansatz(cost, reps=2).compose(efficient_su2(5, reps=1))
    values = [0.1 * (index + 1) for index in range(circuit.num_parameters)]
    chip = backend(8, "ecr")
    result = qir.compile(circuit, chip, objective=objective)
    symbolic, observable = result.to_qiskit(), SparsePauliOp(["XIZIY", "IZIII", "IIIIX"], [1, 2, 3])
    assert_runs_on(symbolic, chip.target)
    expected = Statevector(circuit.assign_parameters(values)).expectation_value(observable)
    for bound in (symbolic.assign_parameters(dict(zip(circuit.parameters, values))), result.bind(values).to_qiskit()):
        assert Statevector(bound).expectation_value(observable.apply_layout(bound.layout)) == pytest.approx(expected)


def test_an_unused_qubit_has_a_place_in_the_layout():
    circuit = QuantumCircuit(4)
    circuit.x(3)
    circuit.cx(3, 1)
    compiled = qir.compile(circuit, "line:5").to_qiskit()
    assert Statevector(compiled).probabilities_dict(compiled.layout.final_index_layout(), 9) == {"1010": 1}


@needs_plug_in
def test_the_plug_in_raises_qiskits_own_error():
    circuit = QuantumCircuit(2, 1)
    circuit.store(circuit.clbits[0], True)
    with pytest.raises(TranspilerError, match="only `measure` writes a bit"):
        transpile(circuit, coupling_map=CouplingMap.from_line(2), layout_method="qir")


def test_qubits_are_pinned_as_qiskit_pins_them():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    pins = dict(zip(circuit.qubits, (5, 2)))
    for layout in (pins, Layout(pins), Layout(pins | {QuantumRegister(1, "ancilla")[0]: 0})):
        assert qir.compile(circuit, initial_layout=layout, level=1).report["initial_layout"] == [5, 2]
