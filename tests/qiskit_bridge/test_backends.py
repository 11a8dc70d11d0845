"""`to_qiskit` on targets: the reported program, in their gates and on their time grid."""

import math
from functools import cache

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import CZGate, PhaseGate, RGate, RXGate, RZGate, RZZGate, SXGate, efficient_su2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

import qir

pytestmark = pytest.mark.filterwarnings("ignore:.*no working edge")


@cache
def target(name):
    return getattr(fake_provider, f"Fake{name}")().target


def starts(circuit, chip):
    """Each instruction with its start, if all start as soon as their qubits are free, and the end."""
    free, found = [0] * circuit.num_qubits, []
    for item in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in item.qubits)
        start = max(free[qubit] for qubit in qubits)
        length = item.params[0] if item.name == "delay" else item.name != "barrier" and None
        for qubit in qubits:
            free[qubit] = start + (round(chip[item.name][qubits].duration / chip.dt) if length is None else length)
        found.append((item, start))
    return found, max(free)


@pytest.mark.parametrize("level", [0, 1, 2])
@pytest.mark.parametrize("name", ["Sherbrooke", "Fez", "FractionalBackend", "ManilaV2"])
def test_ibm_takes_the_circuit_and_its_timing(name, level):
    chip, circuit = target(name), random_circuit(4, 4, max_operands=3, seed=level)
    circuit.rzz(-2.5, 0, 1)
    circuit.delay(1.001, 2, "us")
    expected = Statevector(circuit).probabilities()
    circuit.measure_all()
    result = qir.compile(circuit, chip, level=level)
    plain, timed = result.to_qiskit(), result.to_qiskit(delays=True)
    assert is_isa_circuit(plain, chip) == is_isa_circuit(timed, chip) == ""
    gates = [item for item in plain.data if item.is_standard_gate()]
    assert len(gates) == result.report["gates"]
    assert sum(len(item.qubits) == 2 for item in gates) == result.report["two_qubit_gates"]
    for written in (plain, timed):
        for item, start in starts(written, chip)[0]:
            assert start % (chip.acquire_alignment if item.name == "measure" else chip.pulse_alignment) == 0
            assert item.name != "delay" or item.params[0] % chip.granularity == 0
    assert 0 <= starts(timed, chip)[1] - result.report["latency_cycles"] < chip.granularity
    counts = AerSimulator(seed_simulator=1).run(timed, shots=4000).result().get_counts()
    assert [counts.get(f"{value:04b}", 0) / 4000 for value in range(16)] == pytest.approx(expected, abs=0.035)


def test_a_measurement_after_a_loop_stays_on_the_grid():
    chip, circuit = target("Prague"), QuantumCircuit(2, 2)
    with circuit.for_loop(range(3)):
        circuit.sx(0)
        circuit.cz(0, 1)
    circuit.measure([0, 1], [0, 1])
    result = qir.compile(circuit, chip)
    found, end = starts(result.to_qiskit(delays=True), chip)
    assert [start % chip.acquire_alignment for item, start in found if item.name == "measure"] == [0, 0]
    assert (end, result.verify().status) == (result.report["latency_cycles"], "verified")


def test_qubits_without_a_working_edge_run_one_qubit_gates():
    chip, circuit = target("Sherbrooke"), QuantumCircuit(127)
    circuit.x(range(127))
    circuit.measure_all()
    mapped = transpile(circuit, target=chip, optimization_level=1, layout_method="qir", routing_method="qir")
    for written in (mapped, qir.compile(circuit, chip).to_qiskit(delays=True)):
        assert (written.count_ops()["x"], written.count_ops()["measure"], is_isa_circuit(written, chip)) == (
            127,
            127,
            "",
        )


def test_level_0_keeps_every_gate_and_an_identity_takes_its_slot():
    chip, circuit = target("ManilaV2"), QuantumCircuit(2)
    circuit.id([0] * 3)
    circuit.cx([0] * 5, [1] * 5)
    result = qir.compile(circuit, chip, level=0, initial_layout=[0, 1])
    assert dict(result.to_qiskit().count_ops()) == {"cx": 5, "id": 3}
    assert result.report["latency_cycles"] == 3 * 160 + 5 * 1248


def test_every_parameter_stays():
    circuit = QuantumCircuit(3, 3).compose(efficient_su2(3, reps=1))
    circuit.measure(range(3), range(3))
    written = qir.compile(circuit, target("ManilaV2"), level=1).to_qiskit()
    assert list(written.parameters) == list(circuit.parameters)
    assert written.assign_parameters(range(12)).global_phase == 0


def test_a_delay_may_be_a_parameter():
    circuit, wait = QuantumCircuit(1, 1), Parameter("wait")
    circuit.x(0)
    circuit.delay(wait, 0, "us")
    circuit.measure(0, 0)
    result = qir.compile(circuit, target("ManilaV2"))
    symbolic, bound = (each.to_qiskit().data[1].operation for each in (result, result.bind([15])))
    assert (symbolic.duration, symbolic.unit, bound.duration, bound.unit) == (wait, "us", 67504, "dt")


def lines(*gates):
    return Target.from_configuration([*gates, "measure"], coupling_map=CouplingMap.from_line(3))


def test_a_loop_is_unrolled_if_the_target_has_none_and_a_branch_is_refused():
    circuit = QuantumCircuit(2, 1, name="mine")
    with circuit.for_loop(range(4)):
        circuit.cx(0, 1)
    assert qir.compile(circuit, lines("u", "cx")).to_qiskit().count_ops() == {"cx": 4}
    assert "for_loop" in qir.compile(circuit, target("ManilaV2")).to_qiskit().count_ops()
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    with pytest.raises(qir.QirError, match="<mine>:3:1: error: the target has no `if_else`"):
        qir.compile(circuit, lines("u", "cx")).to_qiskit()
    circuit.data.pop()
    circuit.reset(0)
    with pytest.raises(qir.QirError, match="<mine>:3:1: error: the target has no `reset`"):
        qir.compile(circuit, lines("u", "cx")).to_qiskit()
    with pytest.raises(qir.QirError, match="no durations"):
        qir.compile(circuit, lines("u", "cx")).to_qiskit(delays=True)


def with_gates(*instructions, qubits=3):
    chip = Target(num_qubits=qubits)
    for gate, places, *bounds in instructions:
        chip.add_instruction(gate, dict.fromkeys(places), **({"angle_bounds": bounds} if bounds else {}))
    return chip


T, ALL, EDGES = Parameter("t"), [(0,), (1,), (2,)], [(0, 1), (1, 2)]
R = RGate(T, Parameter("phi"))


@pytest.mark.parametrize(
    "chip",
    [
        *(lines(*gates.split()) for gates in ("r cz", "rx ry rxx", "u1 u2 u3 cx", "p sx iswap", "rz sx x cz rzz")),
        with_gates((RXGate(math.pi / 2), ALL), (RZGate(T), ALL), (CZGate(), EDGES)),
        with_gates((R, ALL), (CZGate(), EDGES[:1]), (RZZGate(T), EDGES[1:], (0, math.pi / 2))),
        with_gates((R, ALL), (CZGate(), EDGES), (RZZGate(T), EDGES, (0, 0.1))),
    ],
    ids=lambda chip: "+".join(sorted(chip.operation_names)),
)
def test_other_gate_sets(chip):
    circuit = random_circuit(3, 4, seed=5)
    circuit.ry(T, 1)
    result = qir.compile(circuit, chip)
    written = result.to_qiskit()
    assert written.size() == result.report["gates"]
    for item in written.data:
        places = tuple(written.find_bit(qubit).index for qubit in item.qubits)
        assert chip.instruction_supported(item.name, places, parameters=item.params)
    assert Operator.from_circuit(written.assign_parameters([0.4])).equiv(Operator(circuit.assign_parameters([0.4])))


def test_the_plugin_keeps_the_phase_where_a_qubit_has_p_for_rz():
    chip = with_gates((RZGate(T), ALL[:1]), (PhaseGate(T), ALL[1:]), (SXGate(), ALL), (CZGate(), EDGES))
    circuit = QuantumCircuit(3)
    circuit.rz(T, range(3))
    mapped = transpile(circuit, target=chip, optimization_level=0, layout_method="qir", routing_method="qir")
    assert Operator.from_circuit(mapped.assign_parameters([0.4])) == Operator(circuit.assign_parameters([0.4]))


STAR = [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize(
    ("chip", "cause"),
    [
        (with_gates((R, ALL), (CZGate(), STAR), (Gate("move", 2, []), STAR), qubits=4), "qubit 3.*resonator"),
        (lines("h", "t", "cx"), "not universal.*a rotation by any angle"),
        (lines("rz", "sx", "rzx"), "cannot build other gates from `rzx`"),
        (with_gates((R, ALL), (RZZGate(0.3), EDGES)), "`rzz` has a fixed angle"),
        (with_gates((R, ALL), (RZZGate(T), EDGES, (0, 0.1))), "must cover 0 to π/2"),
    ],
)
def test_a_target_that_cannot_be_served_is_refused_with_the_cause(chip, cause):
    with pytest.raises(qir.QirError, match=cause):
        qir.compile(QuantumCircuit(1), chip)
