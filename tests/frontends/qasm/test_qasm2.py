import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qasm_programs import HEAD2, HEAD3, parse, refusal, same_up_to_phase, unitary
from qiskit import qasm2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from state_vectors import operations_of

from qir.core.conditions import Compare
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Register
from qir.core.source import Source
from qir.core.table import Operation
from qir.frontends import read

REGISTERS = HEAD2 + "qreg q[3]; creg c[3];\n"
STANDARD = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in ("delay", "u0")]


def operations(statements):
    return [operation._replace(line=0) for operation in operations_of(parse(REGISTERS + statements))]


@pytest.mark.parametrize("gate", STANDARD, ids=lambda gate: gate.name)
def test_standard_gates_have_qiskits_matrix_and_phase(gate):
    angles = [0.3, -1.1, 2.9, 0.7][: gate.num_params]
    qubits = ", ".join(f"q[{index}]" for index in range(gate.num_qubits))
    program = parse(f"{HEAD2}qreg q[{gate.num_qubits}]; {gate.name}({', '.join(map(str, angles))}) {qubits};")
    assert Operator(unitary(program)) == Operator(gate.constructor(*angles))


@pytest.mark.parametrize("seed", range(8))
def test_what_qiskit_writes(seed):
    circuit = random_circuit(4, 8, max_operands=4, seed=seed)
    assert same_up_to_phase(unitary(parse(qasm2.dumps(circuit))), Operator(circuit).data)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/2", 0.5),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("1-2-3", -4),
        ("8/4/2", 1),
        ("1e-05", 1e-5),
        (".5+2.", 2.5),
        ("-(pi)*--3", -3 * math.pi),
        ("ln(exp(2))+sqrt(4)*cos(0)", 4),
        pytest.param("+".join(["1"] * 500), 500, id="long sum"),
    ],
)
def test_arithmetic(text, value):
    assert operations(f"rz({text}) q[0];")[0].angles == pytest.approx((value,))


def test_registers_broadcast():
    program = parse(REGISTERS + "qreg r[3]; cx q, r; cx q[0], r; measure q -> c; reset r; barrier q[1], q, r[0];")
    expected = [(0, 3), (1, 4), (2, 5), (0, 3), (0, 4), (0, 5), (0,), (1,), (2,), (3,), (4,), (5,), (1, 0, 2, 3)]
    assert [operation.qubits for operation in operations_of(program)] == expected
    assert program.qubit_registers == (Register("q", 3), Register("r", 3))


def test_wide_gates_stay_whole():
    program = parse(HEAD2 + "qreg q[6]; ccx q[0],q[1],q[2]; mcx q[0],q[1],q[2],q[3],q[4],q[5];")
    assert [(op.gate, len(op.controls)) for op in operations_of(program)] == [(Gate.CCX, 0), (Gate.X, 5)]


def test_a_programs_own_definition_wins_from_there_on():
    found = operations("sx q[0]; gate old a { sx a; } gate sx a { z a; } sx q[0]; sx q[1]; old q[0];")
    assert [operation.gate for operation in found] == [Gate.SX, Gate.Z, Gate.Z, Gate.SX]


def test_a_bare_barrier_covers_the_qubits_so_far():
    assert [len(operation.qubits) for operation in operations("barrier; qreg r[1]; barrier;")] == [3, 4]


def test_qiskits_delay_is_a_wait():
    assert operations("opaque delay(param0) q0; delay(100.0) q[1];") == [Operation(Gate.WAIT, (1,), arg=100)]


def test_a_condition_reads_its_whole_register():
    (branch,) = parse(REGISTERS + "if (c == 5) x q;").body
    assert (branch.condition, len(branch.then[0]), branch.line) == (Compare((0, 1, 2), "==", 5), 3, 4)
    assert len(parse(REGISTERS + "if (c == 0) measure q -> c;").body) == 3


def test_rows_know_their_lines():
    program = parse(REGISTERS + "h q[0]; // x q[1];\n\nh q[0]; h\nq[1];\n/* ;\n */ h q[2];")
    assert program.body[0].line.tolist() == [4, 6, 6, 9]


NUMBERS = st.sampled_from(["0", "1", "2", "3", "01", "1.0", "2.", ".5", "1e0", "1e999", "0.25", "1e-3", "9" * 40])
SHAPES = ["rz(#) q[#];", "U(-#*pi, #/#, #) q[#];", "cx q[#],q[#];", "cp(pi/#) q[#] /* # */, q[2];", "h q#[#];"]


def outcome(text):
    try:
        return operations_of(parse(text))[-1]._replace(line=0)
    except QirError as error:
        return error.cause


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
@pytest.mark.parametrize("shape", SHAPES)
@given(numbers=st.lists(NUMBERS, min_size=5, max_size=5))
def test_an_earlier_statement_of_the_same_shape_changes_nothing(head, shape, numbers):
    registers, template = head + "qreg q[3]; qreg q1[2]; qreg q2[2];\n", shape.replace("#", "{}")
    earlier = template.format(1, 0, 1, 1, 1) if "/#," not in shape else template.format(1, 1, 1, 1, 1)
    assert outcome(f"{registers}{earlier}\n{template.format(*numbers)}") == outcome(
        registers + template.format(*numbers)
    )


@pytest.mark.parametrize(
    ("statement", "column", "cause"),
    [
        ("h q[0]", 7, "unexpected end of input; expected `,` or `;`"),
        ("h q[0] h q[1];", 8, "unexpected `h`"),
        ("h q[0]; ?", 9, "unexpected character '?'"),
        ("hh q[0];", 1, "unknown gate `hh`; did you mean"),
        ("h q[1]; h q[3];", 13, "index 3 is out of range: `q` has 3 qubits"),
        ("cx q[0], q[1]; cx q[1], q[1];", 16, "`cx` is given qubit q[1] twice"),
        ("cx q, q[2];", 1, "given qubit q[2] twice"),
        ("qreg r[2]; cx q, r;", 12, "sizes 2 and 3"),
        ("rz q[0];", 1, "`rz` takes 1 angle, but is given 0"),
        ("cx q[0];", 1, "`cx` takes 2 qubits, but is given 1"),
        ("h c[0];", 3, "`c` holds bits"),
        ("measure q -> c[0];", 1, "cannot measure 3 qubits into 1 bit"),
        ("creg q[1];", 6, "`q` is already declared"),
        ("rz(theta) q[0];", 4, "unknown name `theta`"),
        ("rz(1/0) q[0];", 4, "division by zero"),
        ("rz(sqrt(-1)) q[0];", 4, "no real value"),
        ("rz(cosh(1)) q[0];", 4, "unknown function"),
        ("gate g a { g a; }", 12, "unknown gate `g`"),
        ("gate g a { h q[0]; }", 14, "only its own qubits"),
        ("gate g a, a { }", 11, "used twice"),
        ("gate g a { } gate g a { }", 19, "already defined"),
        ("OPENQASM 2.0;", 1, "must be the first statement"),
        ('include "nowhere.inc";', 1, "cannot find `nowhere.inc`"),
    ],
)
def test_errors_have_a_place_and_a_cause(statement, column, cause):
    error = refusal(REGISTERS + statement)
    assert (error.file, error.line, error.column, error.excerpt) == ("in.qasm", 4, column, statement)
    assert cause in error.cause


def test_a_missing_header_is_named():
    assert 'add `include "qelib1.inc";`' in refusal("OPENQASM 2.0; qreg q[1]; h q;").cause


def test_includes_are_found_beside_their_file(tmp_path):
    folder = tmp_path / "my gates"
    folder.mkdir()
    (folder / "outer.inc").write_text('include "inner.inc";\ng q[1];')
    (folder / "inner.inc").write_text("gate g a { x a; }")
    main = tmp_path / "main.qasm"
    main.write_text(REGISTERS + 'include "my gates/outer.inc";')
    assert operations_of(read(Source.read(main))) == [Operation(Gate.X, (1,), line=4)]

    (folder / "inner.inc").write_text("\ngate g a { w a; }")
    with pytest.raises(QirError, match=r"inner\.inc:2:12: error: unknown gate `w`"):
        read(Source.read(main))
