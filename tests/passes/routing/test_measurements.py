"""A measurement that is last on its qubit is last on its physical qubit, whatever is routed after it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import REVERSIBLE, assert_legal, circuits, devices, share_of_examples
from qasm_programs import HEAD3
from state_vectors import operations_of, program_of

import qir
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation


def assert_last_on_its_qubit(program, qubit, bit):
    place = program.final_layout[qubit]
    steps = [step for step in operations_of(program) if place in step.qubits and step.gate is not Gate.BARRIER]
    assert (steps[-1].gate, steps[-1].arg) == (Gate.MEASURE, bit)


@share_of_examples(50)
@given(st.data(), devices().filter(lambda device: device.qubits > 3), st.integers(0, 2), st.booleans())
def test_routing_goes_round_a_qubit_that_has_been_read(data, device, level, barrier):
    qubits = data.draw(st.integers(4, device.qubits))
    last = qubits - 1
    operations = [*data.draw(circuits(qubits, REVERSIBLE)), Operation(Gate.MEASURE, (last,), arg=last)]
    operations += [Operation(Gate.BARRIER, tuple(range(qubits)))] * barrier + data.draw(circuits(last, REVERSIBLE))
    result = qir.compile(program_of(qubits, operations), device, level=level)
    assert_last_on_its_qubit(result.program, last, bit=last)
    assert result.verify().ok


@pytest.mark.parametrize("level", [0, 1, 2, 3])
@pytest.mark.parametrize("then", ["cx q[0], q[2];", "barrier q; cx q[0], q[2];", "if (c) cx q[0], q[2];"])
def test_a_read_qubit_steps_aside_if_it_is_the_only_way_through(level, then):
    text = f"{HEAD3}qubit[3] q; bit c; h q; c = measure q[1]; {then}"
    program = qir.compile(text, "line:3", level=level, initial_layout=[0, 1, 2]).program
    assert_legal(program)
    assert_last_on_its_qubit(program, qubit=1, bit=0)


def test_a_read_qubit_that_must_stay_at_home_is_no_way_through():
    text = f"{HEAD3}qubit[3] q; bit c; h q; c = measure q[1]; barrier q; cx q[0], q[2];"
    with pytest.raises(QirError, match="restore-layout"):
        qir.compile(text, "line:3", initial_layout=[0, 1, 2], restore_layout=True)
    assert qir.compile(text, "grid:2x2", initial_layout=[0, 1, 3], restore_layout=True).verify().ok
