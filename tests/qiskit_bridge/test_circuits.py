import itertools
import math

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, Parameter, ParameterVector, Qubit, library
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary
from qiskit.synthesis import SuzukiTrotter
from qiskit_aer import AerSimulator
from state_vectors import evolved, operations_of, random_state

from qir.core.conditions import Compare, holds
from qir.core.diagnostics import QirError
from qir.core.program import For
from qir.passes.setup.bind import parameter_names
from qir.qiskit import from_qiskit, to_qiskit
from qir.qiskit.conditions import read_condition, write_condition
from qir.qiskit.gates import STANDARD

GATES = {name: gate for name, gate in STANDARD.items() if isinstance(gate, Gate) and gate.num_qubits}


def alone(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits[::-1])
    return circuit


def assert_read_and_written_alike(circuit):
    """Our own simulator judges the reading, so that a mistake made in both directions cannot cancel."""
    program, state = from_qiskit(circuit), random_state(circuit.num_qubits)
    expected = Operator(circuit).reverse_qargs().data @ state.ravel()
    assert abs(np.vdot(expected, evolved(state, operations_of(program)))) == pytest.approx(1)
    assert Operator(to_qiskit(program)).equiv(Operator(circuit))


@pytest.mark.parametrize("name", GATES)
def test_every_standard_gate_with_numbers_and_with_parameters(name):
    symbolic = alone(GATES[name])
    values = dict(zip(symbolic.parameters, (0.3, -1.1, 2.5, 0.7)))
    assert_read_and_written_alike(symbolic.assign_parameters(values))
    written = to_qiskit(from_qiskit(symbolic), symbolic).assign_parameters(values, strict=False)
    assert Operator(written).equiv(Operator(symbolic.assign_parameters(values)))


def impostor():
    definition = QuantumCircuit(1, name="x", global_phase=0.4)
    definition.h(0)
    return definition.to_gate()


@pytest.mark.parametrize(
    "operation",
    [
        library.MCXGate(4, ctrl_state="0110"),
        library.CXGate(ctrl_state=0),
        library.MCPhaseGate(0.3, 3),
        library.CUGate(0.1, 0.2, 0.3, 0.4, ctrl_state=0),
        library.CUGate(0.1, 0.2, 0.3, 0.4).control(1, annotated=False),
        library.RZZGate(0.4).control(2, ctrl_state=1, annotated=False),
        library.SwapGate().control(2, annotated=False),
        library.MCMTGate(library.HGate(), 2, 2),
        AnnotatedOperation(library.RYGate(0.3), ControlModifier(2)),
        library.UnitaryGate(random_unitary(8, seed=1)),
        library.PauliEvolutionGate(SparsePauliOp("XYZ"), 0.3).control(1),
        library.PermutationGate([2, 0, 1]),
        library.QFTGate(3),
        random_clifford(3, seed=1),
        impostor(),
        impostor().control(1, annotated=False),
    ],
    ids=lambda operation: operation.name,
)
def test_other_unitaries(operation):
    assert_read_and_written_alike(alone(operation))


@pytest.mark.parametrize("synthesis", [None, SuzukiTrotter(2, reps=2)])
def test_an_evolution_arrives_as_its_terms_in_order(synthesis):
    hamiltonian = SparsePauliOp(["XIZ", "III", "YYI", "IIX"], [0.5, 3, -1, 2])
    circuit = alone(library.PauliEvolutionGate(hamiltonian, 0.25, synthesis=synthesis))
    program = from_qiskit(circuit)
    if synthesis is None:
        terms = [(row.paulis, row.qubits, row.angles, row.tag) for row in operations_of(program)]
        assert terms == [("ZX", (2, 0), (0.25,), 0), ("YY", (1, 0), (-0.5,), 0), ("X", (2,), (1.0,), 0)]
    assert Operator(to_qiskit(program).decompose()).equiv(Operator(circuit.decompose()))


A, B = Parameter("a + b"), ParameterVector("θ", 2)[1]


@pytest.mark.parametrize(
    "angle", [-A, A / 3, 2 * A * B, -((A + B) ** 2), A / (A * B + 1) / B, (A - B).abs(), 2**A, A.arcsin() - B.exp()]
)
def test_expressions_keep_their_value(angle):
    circuit = alone(library.RZGate(angle))
    (written,) = to_qiskit(from_qiskit(circuit), circuit).data[0].params
    values = {parameter: {A: 0.3, B: 1.7}[parameter] for parameter in angle.parameters}
    assert float(written.bind(values)) == pytest.approx(float(angle.bind(values)), rel=1e-14)


def test_parameters_keep_qiskits_order():
    circuit = QuantumCircuit(1)
    for angle in reversed(ParameterVector("x", 11)):
        circuit.rx(angle, 0)
    assert parameter_names(from_qiskit(circuit)) == tuple(f"x[{index}]" for index in range(11))


def test_loose_bits_and_delays_come_back():
    circuit = QuantumCircuit([Qubit()], QuantumRegister(1, "r"), ClassicalRegister(2, "q"), metadata={"run": 3})
    circuit.delay(16, 1)
    circuit.delay(40.0, 0, "ns")
    circuit.delay(A, 0, "us")
    circuit.delay(2 * B, 1)
    circuit.barrier()
    circuit.reset(0)
    circuit.measure(0, 1)
    written = to_qiskit(from_qiskit(circuit), circuit)
    assert (written, written.metadata) == (circuit, {"run": 3})


def test_a_loop_is_unrolled_only_if_it_uses_its_counter():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(1000)):
        circuit.x(0)
    with circuit.for_loop((2, 5)) as counter:
        circuit.rx(counter / 10, 0)
    loop, unrolled = from_qiskit(circuit).body
    assert (type(loop), loop.count) == (For, 1000)
    assert unrolled.angles[:, 0].tolist() == pytest.approx([0.2, 0.5])


REGISTER = ClassicalRegister(3, "c")
NUMBER = {bit: index for index, bit in enumerate(REGISTER)}


@pytest.mark.parametrize(
    ("condition", "meaning"),
    [
        ((REGISTER, 5), lambda c: c == 5),
        ((REGISTER[1], False), lambda c: not c & 2),
        (expr.less(2, REGISTER), lambda c: c > 2),
        (expr.logic_not(REGISTER), lambda c: c == 0),
        (expr.equal(REGISTER[0], REGISTER[2]), lambda c: c & 1 == c >> 2),
        (expr.equal(expr.bit_xor(REGISTER[0], REGISTER[1]), False), lambda c: c & 3 in (0, 3)),
        (expr.logic_or(expr.index(REGISTER, 2), expr.equal(REGISTER, 1)), lambda c: c >= 4 or c == 1),
        (expr.equal(expr.bit_and(REGISTER, 5), 4), lambda c: c & 5 == 4),
        (expr.less(expr.bit_not(REGISTER), REGISTER), lambda c: 7 - c < c),
        (expr.equal(expr.shift_right(REGISTER, 1), 2), lambda c: c >> 1 == 2),
        (expr.greater(expr.shift_left(REGISTER, REGISTER), 1), lambda c: (c << c) % 8 > 1),
        (expr.index(REGISTER, expr.bit_and(REGISTER, 1)), lambda c: c >> (c & 1) & 1),
        (expr.greater(expr.add(REGISTER, 3), 4), lambda c: (c + 3) % 8 > 4),
        (expr.equal(expr.mul(REGISTER, REGISTER), 1), lambda c: c % 2),
        (expr.less(expr.add(*(expr.cast(bit, types.Uint(2)) for bit in REGISTER[:2])), 2), lambda c: c & 3 != 3),
        (expr.cast(expr.cast(REGISTER, types.Uint(2)), types.Bool()), lambda c: c & 3 != 0),
        (expr.lift(True), lambda c: True),
        (expr.logic_and(REGISTER[0], False), lambda c: False),
    ],
)
def test_conditions_keep_their_meaning(condition, meaning):
    read = read_condition(condition, NUMBER)
    again = read_condition(write_condition(read, QuantumCircuit(REGISTER)), NUMBER)
    for value in range(8):
        bits = [value >> place & 1 for place in range(3)]
        assert holds(read, bits) == holds(again, bits) == meaning(value)


@pytest.mark.parametrize("relation", ["==", "!=", "<", "<=", ">", ">="])
def test_a_comparison_of_bits_that_are_no_register(relation):
    cases = list(itertools.product(range(5), itertools.product((0, 1), repeat=2)))
    circuit = QuantumCircuit(3, 2 + len(cases))
    for index, (value, bits) in enumerate(cases):
        circuit.reset(range(3))
        for qubit in np.flatnonzero(bits):
            circuit.x(qubit)
        circuit.measure([0, 1], [0, 1])
        with circuit.if_test(write_condition(Compare((1, 0), relation, value), circuit)):
            circuit.x(2)
        circuit.measure(2, 2 + index)
    (outcome,) = AerSimulator().run(circuit, shots=1).result().get_counts()
    expected = [holds(Compare((1, 0), relation, value), bits) for value, bits in cases]
    assert [digit == "1" for digit in outcome[::-1][2:]] == expected


def test_a_variable_stands_for_its_value_until_a_bit_of_it_is_measured_again():
    circuit = QuantumCircuit(2, 2)
    circuit.measure([0, 1], [0, 1])
    odd = circuit.add_var("odd", expr.bit_xor(*circuit.clbits))
    circuit.store(odd, expr.logic_not(odd))
    with circuit.if_test(odd):
        circuit.x(0)
    condition = from_qiskit(circuit).body[1].condition
    assert [holds(condition, bits) for bits in itertools.product((0, 1), repeat=2)] == [True, False, False, True]
    with circuit.while_loop(odd):
        circuit.measure(0, 0)
    with pytest.raises(QirError, match=":6:1: error: `odd` is an input, or a bit of its value has been measured again"):
        from_qiskit(circuit)


def with_break(circuit):
    with circuit.for_loop(range(3)):
        circuit.x(0)
        circuit.break_loop()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda circuit: circuit.append(Gate("mystery", 1, []), [0]), "`mystery` has no definition"),
        (lambda circuit: circuit.rx(math.inf, 0), "not a finite real number"),
        (lambda circuit: circuit.rx(A.sign(), 0), "not a real expression"),
        (lambda circuit: circuit.delay(circuit.add_stretch("s"), 0), "not a stretch"),
        (lambda circuit: circuit.store(circuit.clbits[0], True), "only `measure` writes a bit"),
        (with_break, "`break_loop` is not supported"),
    ],
)
def test_what_cannot_be_compiled_is_named(build, cause):
    circuit = QuantumCircuit(1, 1, name="mine")
    circuit.h(0)
    build(circuit)
    with pytest.raises(QirError, match=f"<mine>:2:1: error: .*{cause}"):
        from_qiskit(circuit)


def test_a_condition_may_divide_by_a_constant():
    circuit = QuantumCircuit(1, 4)
    with circuit.if_test(expr.equal(expr.div(expr.add(circuit.cregs[0], 5), 3), 1)):
        circuit.x(0)
    (branch,) = from_qiskit(circuit).body
    taken = [value for value in range(16) if holds(branch.condition, [value >> bit & 1 for bit in range(4)])]
    assert taken == [0, 14, 15]
