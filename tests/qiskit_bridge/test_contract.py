"""What Qiskit's transpiler promises, and the plug-in has to keep."""

import math

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Annotation, Gate, Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import MCXGate, RZXGate, XGate, efficient_su2
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap, PassManager, Target
from qiskit_aer import AerSimulator
from qiskit_aer.library import SaveProbabilitiesDict
from qiskit_ibm_runtime.circuit import MidCircuitMeasure

import qir
from qir.qiskit import mapping
from qir.qiskit.plugin import QirMapping

QIR = {"layout_method": "qir", "routing_method": "qir", "seed_transpiler": 1}
pytestmark = pytest.mark.filterwarnings("error::qir.QirWarning")


def line(qubits, gates=("cz", "rz", "sx", "x")):
    coupling = CouplingMap.from_line(qubits)
    return GenericBackendV2(qubits, list(gates), coupling_map=coupling, control_flow=True, seed=1).target


def widened(circuit, width):
    return QuantumCircuit(width).compose(circuit)


@pytest.mark.parametrize("level", range(3))
@pytest.mark.parametrize(
    "gates", [("cz", "rz", "sx", "x"), ("ecr", "rz", "sx"), ("cz", "rzz", "rx", "rz"), ("r", "cz")]
)
def test_the_unitary_is_kept_with_its_phase(level, gates):
    circuit = random_circuit(4, 5, seed=level)
    circuit.global_phase = 0.7
    mapped = transpile(circuit, target=line(4, gates), optimization_level=level, **QIR)
    assert Operator.from_circuit(mapped) == Operator(circuit)


def test_the_phase_follows_the_parameters():
    a, b = Parameter("a"), Parameter("b")
    circuit = efficient_su2(3, reps=1)
    circuit.global_phase = a * b
    circuit.p(a, 0)
    circuit.u(a, b, 0.3, 1)
    circuit.cp(1 / b, 0, 2)
    values = {parameter: 0.2 + number / 3 for number, parameter in enumerate(circuit.parameters)}
    mapped = transpile(circuit, target=line(3), optimization_level=1, **QIR)
    assert Operator.from_circuit(mapped.assign_parameters(values)) == Operator(circuit.assign_parameters(values))


def test_the_phase_is_kept_where_the_state_is_too_large_to_simulate(monkeypatch):
    monkeypatch.setattr(mapping, "_PHASE_BUDGET", 0)
    circuit = random_circuit(5, 6, seed=3)
    for level in (1, 2):
        mapped = transpile(circuit, target=line(5), optimization_level=level, **QIR)
        assert Operator.from_circuit(mapped) == Operator(circuit)


def test_a_circuit_is_still_right_without_its_final_measurements():
    circuit = QuantumCircuit(3, 3)
    circuit.h(range(3))
    circuit.append(MCXGate(2, ctrl_state=1), range(3))
    circuit.t(0)
    expected = Operator(circuit)
    circuit.measure(range(3), range(3))
    mapped = PassManager(QirMapping(line(3), initially_zero=False)).run(circuit)
    mapped.remove_final_measurements()
    assert Operator.from_circuit(mapped) == expected


@pytest.mark.parametrize("pins", [None, [0, 2, 5, 3]])
@pytest.mark.parametrize("level", [1, 2])
def test_idle_qubits_keep_their_state_unless_they_are_known_to_be_zero(pins, level):
    circuit = QuantumCircuit(4)
    for a, b in [(0, 2), (2, 3), (0, 3), (2, 0)]:
        circuit.cx(a, b)
        circuit.rx(0.3, a)
    options = {"optimization_level": level, "initial_layout": pins, "qubits_initially_zero": False}
    mapped = transpile(circuit, target=line(6), **options, **QIR)
    direct = qir.compile(circuit, line(6), level=level, initial_layout=pins, initially_zero=False).to_qiskit()
    assert Operator.from_circuit(mapped) == Operator(widened(circuit, 6))
    assert Operator.from_circuit(direct).equiv(Operator(widened(circuit, 6)))


def both_ways(circuit, target, **options):
    mapped = transpile(circuit, target=target, optimization_level=0, **QIR)
    return mapped, qir.compile(circuit, target, **options).to_qiskit()


def test_labelled_instructions_stay():
    circuit = QuantumCircuit(3)
    circuit.append(XGate(label="one"), [0])
    circuit.append(XGate(label="two"), [0])
    circuit.cz(0, 2, label="pair")
    circuit.barrier(label="end")
    for written in both_ways(circuit, line(3)):
        labelled = [(item.name, item.label) for item in written.data if item.label]
        assert labelled == [("x", "one"), ("x", "two"), ("cz", "pair"), ("barrier", "end")]


def test_the_label_of_a_group_is_dropped_with_a_warning():
    group = QuantumCircuit(1)
    group.x([0, 0])
    circuit = QuantumCircuit(1)
    circuit.append(group.to_gate(label="oracle"), [0])
    with pytest.warns(qir.QirWarning, match="label `oracle` is dropped"):
        assert qir.compile(circuit, line(2)).report["gates"] == 0


class Note(Annotation):
    namespace = "note"


def test_a_box_keeps_its_gates_its_idle_qubits_and_its_annotations():
    target, note = line(5), Note()
    circuit = QuantumCircuit(4, 1)
    circuit.cz(0, 1)
    circuit.cz(1, 2)
    with circuit.box([note], label="outer"):
        circuit.cz(0, 2)
        circuit.cz(0, 2)
        circuit.noop(3)
        with circuit.box():
            circuit.x(0)
    with circuit.box():
        circuit.measure(0, 0)
    for written in both_ways(circuit, target):
        first, last = (item.operation for item in written.data if item.name == "box")
        assert (first.label, list(first.annotations), first.num_qubits) == ("outer", [note], 3)
        assert [item.name for item in first.body.data] == ["cz", "cz", "box"]
        assert (dict(last.body.count_ops()), "barrier" in written.count_ops()) == ({"measure": 1}, False)


def test_a_box_that_fits_nowhere_gets_swaps_inside():
    circuit = QuantumCircuit(3)
    with circuit.box():
        circuit.ccx(0, 1, 2)
    result = qir.compile(circuit, line(4))
    assert (result.to_qiskit().count_ops(), result.verify().status) == ({"box": 1}, "verified")


def test_a_plain_box_is_a_verbatim_region_on_a_target_without_boxes():
    circuit = QuantumCircuit(1)
    with circuit.box():
        circuit.x([0, 0])
    written = qir.compile(circuit, Target.from_configuration(["rz", "sx", "x", "cz"], 2)).to_qiskit()
    assert [item.name for item in written.data] == ["barrier", "x", "x", "barrier"]


def test_the_targets_own_instructions_stay():
    target, angle = line(4), Parameter("angle")
    target.add_instruction(MidCircuitMeasure(), {(qubit,): None for qubit in range(4)})
    target.add_instruction(Gate("ms", 2, [Parameter("t")]), dict.fromkeys(target.qargs_for_operation_name("cz")))
    circuit = QuantumCircuit(3, 1)
    for pair, value in (([0, 1], 0.5), ([1, 2], angle), ([0, 2], 2 * angle)):
        circuit.append(Gate("ms", 2, [value]), pair)
    circuit.append(MidCircuitMeasure(), [0], [0])
    circuit.x(0)
    for written in both_ways(circuit, target):
        assert [item.params for item in written.data if item.name == "ms"] == [[0.5], [angle], [2 * angle]]
        assert written.count_ops()["measure_2"] == 1
    bound = qir.compile(circuit, target).bind([1.0]).to_qiskit()
    assert [item.params for item in bound.data if item.name == "ms"] == [[0.5], [1.0], [2.0]]


def test_a_gate_without_a_definition_is_routed_and_left_to_qiskit():
    circuit = QuantumCircuit(3)
    for pair in ([0, 1], [1, 2], [2, 0]):
        circuit.append(Gate("mystery", 2, []), pair)
    mapped = transpile(circuit, coupling_map=CouplingMap.from_line(3), optimization_level=1, **QIR)
    pairs = [[mapped.find_bit(q).index for q in item.qubits] for item in mapped.data if item.name == "mystery"]
    assert [abs(a - b) for a, b in pairs] == [1, 1, 1]


def test_a_simulators_directive_follows_its_qubits():
    target = line(4)
    target.add_instruction(SaveProbabilitiesDict, name="save_probabilities_dict")
    circuit = QuantumCircuit(4)
    circuit.x(0)
    circuit.cx(0, 2)
    circuit.save_probabilities_dict([2, 1, 3])
    for written in both_ways(circuit, target):
        assert AerSimulator().run(written).result().data()["probabilities"] == pytest.approx({1: 1})


def test_delays_are_left_to_qiskit():
    circuit = QuantumCircuit(2)
    stretch = circuit.add_stretch("s")
    for duration, unit in ((stretch, None), (17, "dt"), (Parameter("t"), "us")):
        circuit.delay(duration, 0, unit)
    mapped = PassManager(QirMapping(line(2))).run(circuit)
    assert [item.operation for item in mapped.data] == [item.operation for item in circuit.data]


def test_a_condition_on_two_registers():
    a, b, result = ClassicalRegister(2), ClassicalRegister(2), ClassicalRegister(1)
    circuit = QuantumCircuit(QuantumRegister(5), a, b, result)
    circuit.h(range(4))
    circuit.measure(range(4), range(4))
    with circuit.if_test(expr.less(a, expr.bit_xor(b, 1))):
        circuit.x(4)
    circuit.measure(4, 4)
    counts = (
        AerSimulator(seed_simulator=1).run(transpile(circuit, target=line(5), **QIR), shots=200).result().get_counts()
    )
    assert set(counts) == {f"{int(x < y ^ 1)} {y:02b} {x:02b}" for x in range(4) for y in range(4)}


def test_gates_that_we_cannot_lower_to_are_left_to_qiskit():
    target = Target.from_configuration(["rz", "sx"], 3)
    target.add_instruction(RZXGate(Parameter("t")), dict.fromkeys(CouplingMap.from_line(3).get_edges()))
    circuit = random_circuit(3, 3, seed=1)
    mapped = transpile(circuit, target=target, optimization_level=1, **QIR)
    assert Operator.from_circuit(mapped) == Operator(circuit)


def test_a_symbolic_rzz_stays_one_gate():
    circuit = QuantumCircuit(2)
    circuit.h([0, 1])
    circuit.rzz(Parameter("gamma"), 0, 1)
    for written in both_ways(circuit, line(2, ("cz", "rzz", "rx", "rz", "sx", "x"))):
        assert (written.num_nonlocal_gates(), written.count_ops()["rzz"]) == (1, 1)
        assert np.isclose(abs(Statevector(written.assign_parameters([math.pi / 3]))[0]), 0.5)


def test_a_variable_is_tested_before_its_bits_are_measured_again():
    circuit = QuantumCircuit(4, 4)
    circuit.x([0, 2])
    circuit.measure([0, 1], [0, 1])
    odd = circuit.add_var("odd", expr.bit_xor(circuit.clbits[0], circuit.clbits[1]))
    with circuit.if_test(odd):
        circuit.cx(2, 3)
    circuit.measure(range(4), range(4))
    mapped = transpile(circuit, target=line(5), **QIR | {"seed_transpiler": 2**63 + 5})
    assert AerSimulator().run(mapped, shots=5).result().get_counts() == {"1101": 5}
