"""Tags, opaque gates, Pauli rotations and schedules, through the readers and writers."""

import re
import warnings
from dataclasses import replace

import numpy as np
import openqasm3
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qasm_programs import HEAD2, HEAD3, parse, same_up_to_phase, unitary
from qiskit.quantum_info import Pauli
from state_vectors import operations_of, program_of

from qir.backends import cqasm, cqasm3, qasm2, qasm3
from qir.backends.delays import with_delays
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import Gate
from qir.core.program import For
from qir.core.table import GateTable, Operation
from qir.core.tags import Tag

WRITERS = pytest.mark.parametrize("writer", [qasm2, qasm3, cqasm, cqasm3], ids=lambda writer: writer.__name__)
NATIVE = [Operation(Gate.PRX, (1,), (0.3, -1.2)), Operation(Gate.ECR, (1, 0)), Operation(Gate.ISWAP, (0, 1))]
BOXED = f"""{HEAD3}h $0;
#pragma braket verbatim
box {{
  x $0;
  @pulse.amplitude 0.5
  @qir.note
  cz $0, $2;
}}
@qir.label "two\\nlines; x $0;"
h $2;
"""


def tags_of(program):
    return [(op.gate, program.tags[op.tag - 1] if op.tag else None) for op in operations_of(program)]


@WRITERS
def test_native_gates_keep_their_matrices(writer):
    program = program_of(2, NATIVE)
    assert same_up_to_phase(unitary(parse(writer.emit(program))), unitary(program))


@pytest.mark.parametrize("writer", [qasm2, qasm3])
def test_native_gates_read_back_as_themselves(writer):
    program = program_of(2, [*NATIVE, Operation(Gate.RZZ, (0, 1), (0.4,)), Operation(Gate.SX, (0,))])
    assert parse(writer.emit(program)) == program


def test_another_gate_of_a_native_name_keeps_its_own_meaning():
    program = parse(HEAD2 + "qreg q[2]; gate ecr a, b { cx a, b; } ecr q[0], q[1];")
    assert [operation.gate for operation in operations_of(program)] == [Gate.CX]


@pytest.mark.parametrize("call", ["pow(3) @ prx(0.3, 0.9) q[0]", "pow(3) @ iswap q[0], q[1]"])
def test_a_power_of_a_native_gate_repeats_it(call):
    once = unitary(parse(f"{HEAD3}qubit[2] q; {call.partition('@')[2]};"))
    assert same_up_to_phase(unitary(parse(f"{HEAD3}qubit[2] q; {call};")), np.linalg.matrix_power(once, 3))


@WRITERS
def test_a_pauli_rotation_is_written_in_gates(writer):
    program = program_of(3, [Operation(Gate.PAULI, (0, 1, 2), (0.7,), paulis="XYZ")])
    wanted = np.cos(0.35) * np.eye(8) - 1j * np.sin(0.35) * Pauli("ZYX").to_matrix()
    assert same_up_to_phase(unitary(parse(writer.emit(program))), wanted)


def test_an_opaque_gate_is_carried_by_openqasm_and_refused_by_cqasm():
    program = parse(
        HEAD2 + "opaque zap(t) a, b; qreg q[2]; gate twice a, b { zap(1) a, b; zap(2) b, a; }\ntwice q[0], q[1];"
    )
    wanted = [(Gate.OPAQUE, Tag("zap", (1.0,))), (Gate.OPAQUE, Tag("zap", (2.0,)))]
    assert tags_of(program) == wanted
    assert parse(qasm2.emit(program)) == parse(qasm3.emit(program)) == program
    for writer in (cqasm, cqasm3):
        with pytest.raises(QirError, match="opaque operation `zap`") as caught:
            writer.emit(program)
        assert caught.value.line == 4


def test_boxes_and_annotations_become_tags_and_are_written_back():
    program = parse(BOXED)
    assert tags_of(program) == [
        (Gate.H, None),
        (Gate.BARRIER, Tag(verbatim=1)),
        (Gate.X, Tag(verbatim=1)),
        (Gate.CZ, Tag(verbatim=1, label="@pulse.amplitude 0.5\n@qir.note")),
        (Gate.BARRIER, Tag(verbatim=1)),
        (Gate.H, Tag(label="two\nlines; x $0;")),
    ]
    assert qasm3.emit(program) == BOXED
    assert openqasm3.parse(BOXED).statements


@pytest.mark.parametrize("writer", [qasm2, cqasm, cqasm3])
def test_a_format_without_tags_says_so(writer):
    with pytest.warns(QirWarning) as seen:
        writer.emit(parse(BOXED))
    assert sorted(re.search(r"has no (\w+)", w.message.cause)[1] for w in seen) == ["labels", "verbatim"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#pragma braket noise bit_flip(0.1) q\n", "pragma `braket noise bit_flip` is not known"),
        ("@reversible\ngate g a { x a; }", "annotation `@reversible` is on no operation"),
        ("x q;\n#pragma braket verbatim\nx q;\nbox { x q; }", "must stand just before a `box`"),
    ],
)
def test_a_directive_without_effect_gets_a_warning(text, cause):
    with pytest.warns(QirWarning, match=cause):
        assert not parse(f"{HEAD3}qubit q;\n{text}").tags


def test_neighbouring_barriers_of_cqasm_3_form_one():
    program = parse("version 3.0\nqubit[3] q\nbarrier q[0]\nbarrier q[2, 0]\nX q[1]\nbarrier q[1]\nbarrier q[2]")
    assert [operation.qubits for operation in operations_of(program)] == [(0, 2), (1,), (1, 2)]


STEPS = st.tuples(
    st.lists(st.integers(0, 3), min_size=1, max_size=4, unique=True), st.integers(0, 3), st.integers(0, 3)
)


@given(st.lists(STEPS, min_size=1, max_size=12))
def test_delays_make_each_operation_start_in_its_cycle(steps):
    free, operations = [0] * 4, []
    for line, (qubits, gap, cycles) in enumerate(steps, 1):
        start = max(free[qubit] for qubit in qubits) + gap
        operations.append(Operation(Gate.OPAQUE, tuple(qubits), arg=cycles, start=start, line=line))
        free = [start + cycles if qubit in qubits else cycle for qubit, cycle in enumerate(free)]
    run = GateTable.of(sorted(operations, key=lambda operation: operation.start))
    clock, replayed = [0] * 4, []
    for operation in with_delays(run, run.start + run.arg[run.heads()], range(4)).operations():
        assert {clock[qubit] for qubit in operation.qubits} == {operation.start}
        clock = [cycle + operation.arg * (qubit in operation.qubits) for qubit, cycle in enumerate(clock)]
        replayed += [operation] * (operation.gate is Gate.OPAQUE)
    assert replayed == list(run.operations())
    assert clock == [max(free)] * 4


def scheduled(device, *operations):
    return program_of(2, operations, device=load_device(device), physical=True, timed=True)


def test_a_schedule_is_written_in_the_devices_names_with_delays():
    program = scheduled(
        "line:2:rz,r=5,cz=10,measure=50",
        Operation(Gate.RZ, (0,), (0.5,)),
        Operation(Gate.PRX, (0,), (1.0, 2.0)),
        Operation(Gate.CZ, (0, 1), start=7),
        Operation(Gate.PRX, (1,), (1.0, 0.0), start=17),
    )
    lines = ["rz(0.5) q[0];", "r(1.0, 2.0) q[0];", "delay[2dt] q[0];", "delay[7dt] q[1];", "cz q[0], q[1];"]
    lines.append("r(1.0, 0) q[1];")
    with warnings.catch_warnings(action="error"):
        text = qasm3.emit(program)
    assert text.splitlines()[-6:] == lines
    assert [op.gate for op in operations_of(parse(text))] == [
        Gate.RZ,
        Gate.PRX,
        Gate.WAIT,
        Gate.WAIT,
        Gate.CZ,
        Gate.PRX,
    ]
    looped = qasm3.emit(replace(program, body=(For(2, program.body),)))
    assert looped.splitlines()[-2:] == ["  delay[5dt] q[0];", "}"]
    with pytest.warns(QirWarning, match="cannot show this schedule, since it has no `prx`"):
        assert same_up_to_phase(unitary(parse(cqasm.emit(program))), unitary(program))


def test_a_wait_that_is_a_parameter_puts_off_every_qubit_of_a_schedule():
    rows = [
        Operation(Gate.X, (1,)),
        Operation(Gate.WAIT_SYM, (0,), (1.0, 0.0), start=2),
        Operation(Gate.X, (0,), start=2),
    ]
    program = replace(scheduled("line:2:rz,sx=5,x=5,cz=9", *rows, Operation(Gate.X, (1,), start=6)), expressions=("w",))
    on_one = [line for line in qasm3.emit(program).splitlines() if line.endswith("q[1];")]
    assert [re.sub(r"\[.*w.*\] ", "[w] ", line) for line in on_one] == [
        "x q[1];", "delay[w] q[1];", "delay[1dt] q[1];", "x q[1];",
    ]  # fmt: skip
