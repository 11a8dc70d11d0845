import itertools
import math
from dataclasses import replace

import openqasm3
import pytest
import qiskit.qasm2
import qiskit_qasm3_import
from hypothesis import given, reject
from hypothesis import strategies as st
from qasm_programs import HEAD2, HEAD3, parse, same_up_to_phase, trace, unitary
from qiskit.quantum_info import Operator
from state_vectors import operations_of, program_of

from qir.backends import qasm2, qasm3
from qir.core.conditions import Combine, Compare
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.program import If, Program, Register
from qir.core.table import GateTable, Operation

BACKENDS = pytest.mark.parametrize("backend", [qasm2, qasm3], ids=["qasm2", "qasm3"])
ANGLES = (0.3, -1.1, 2.9, 0.7)
OPERATIONS = [
    *(
        Operation(gate, (2, 0, 1)[: gate.qubit_count], ANGLES[: gate.angle_count])
        for gate in sorted(UNITARY - SYMBOLIC - {Gate.PAULI})
    ),
    Operation(Gate.PARITY, (3, 1, 0, 2), (0.4,)),
    Operation(Gate.X, (0, 1, 2, 3), controls=(True, False, True)),
    Operation(Gate.X, (4, 0, 1, 2, 3), controls=(True,) * 4),
    Operation(Gate.SXDG, (1, 0), controls=(False,)),
    Operation(Gate.U, (1, 0), ANGLES[:3], controls=(True,)),
]


def load(backend, program):
    text = backend.emit(program)
    return qiskit.qasm2.loads(text, strict=True) if backend is qasm2 else qiskit_qasm3_import.parse(text)


@BACKENDS
@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda op: f"{op.gate.mnemonic}-{len(op.qubits)}")
def test_qiskit_reads_each_gate_with_our_matrix(backend, operation):
    program = program_of(5, [operation])
    assert same_up_to_phase(Operator(load(backend, program)).data, unitary(program))


@BACKENDS
@given(st.floats(allow_nan=False, allow_infinity=False) | st.integers(-40, 40).map(lambda n: n * math.pi / 12))
def test_angles_read_back_exactly(backend, angle):
    program = program_of(1, [Operation(Gate.RZ, (0,), (angle,))])
    assert parse(backend.emit(program)) == program
    assert load(backend, program).data[0].params == [angle]


def test_the_text_of_version_2():
    source = HEAD2 + "qreg q[2];\ncreg c[2];\nrz(-3*pi/4) q[0];\nu1(1.0e-05) q[1];\nbarrier q[0], q[1];\n"
    source += "measure q[0] -> c[1];\nif(c==2) reset q[1];\n"
    assert qasm2.emit(parse(source)) == source


def test_the_text_of_version_3():
    source = f"""{HEAD3}input float[64] θ;
bit[2] c;
bit flag;
ctrl(2) @ negctrl @ x $0, $1, $5, $2;
for int round in [1:1000000] {{
  rx(-2.0 * θ) $5;
  delay[30dt] $0, $1;
  flag = measure $5;
  if (!flag) {{
    delay[0.5ns] $0;
  }} else {{
    while (c != 2) {{
      c[1] = measure $1;
    }}
  }}
}}
""".replace("-2.0 *", "(-2.0) *")
    assert qasm3.emit(parse(source)) == source


@BACKENDS
def test_a_physical_program_has_one_register_of_the_devices_size(backend):
    gates = [Operation(Gate.X, (6,)), Operation(Gate.MEASURE, (6,), arg=0)]
    program = program_of(1, gates, device=load_device("line:8"), physical=True, initial_layout=(6,), final_layout=(6,))
    circuit = load(backend, replace(program, bit_registers=(Register("q", 1),)))
    assert [(register.name, register.size) for register in (*circuit.qregs, *circuit.cregs)] == [("q_", 8), ("q", 1)]


@BACKENDS
def test_illegal_names_change_and_the_rest_stay(backend):
    names = ["h", "h_", "a b", "a_b", "if", "phases", "2x", "Ü", "x;\nreset q"]
    program = Program((Register("q", 1),), tuple(Register(name, 1) for name in names), ())
    written = [register.name for register in parse(backend.emit(program)).bit_registers]
    assert written[:6] == ["h__", "h_", "a_b_", "a_b", "if_", "phases"]
    assert load(backend, program).num_clbits == len(set(written)) == len(names)


BITS = st.sampled_from([(0, 1, 2), (3,), (0,), (2,), (1, 0), (2, 3, 0)])
CONDITIONS = st.recursive(
    st.builds(Compare, BITS, st.sampled_from(["==", "!=", "<", "<=", ">", ">="]), st.integers(0, 8)),
    lambda inner: st.builds(
        Combine, st.sampled_from(["all", "any", "odd"]), st.lists(inner, min_size=1, max_size=3).map(tuple)
    ),
    max_leaves=6,
)


def branching(condition):
    def run(*operations):
        return (GateTable.of(operations),)

    measured = run(*(Operation(Gate.MEASURE, (0,), arg=bit) for bit in range(4)))
    branch = If(condition, run(Operation(Gate.X, (0,))), run(Operation(Gate.Y, (0,))))
    return Program((Register("q", 1),), (Register("c", 3), Register("d", 1)), (*measured, branch))


@BACKENDS
@given(CONDITIONS)
def test_conditions_keep_their_meaning(backend, condition):
    program = branching(condition)
    try:
        text = backend.emit(program)
    except QirError as error:
        assert backend is qasm2 and "--emit qasm3" in error.cause
        reject()
    again = parse(text)
    for outcomes in itertools.product((0, 1), repeat=4):
        assert trace(again, iter(outcomes)) == trace(program, iter(outcomes))


def test_qiskit_reads_compound_conditions():
    condition = Combine(
        "odd", (Compare((0, 1, 2), "<", 5), Combine("any", (Compare((3,), "==", 0), Compare((1, 0), "!=", 1))))
    )
    assert load(qasm3, branching(condition)).count_ops()["if_else"] == 1


def test_a_long_condition_is_written_as_an_expression():
    text = qasm3.emit(parse(HEAD3 + "qubit q; bit[9] c; if (" + " ^ ".join(f"c[{n}]" for n in range(9)) + ") x q;"))
    assert text.count("if (") == 1
    assert openqasm3.parse(text).statements


def test_version_2_unrolls_a_short_loop_and_writes_qiskits_delay():
    text = qasm2.emit(parse(HEAD3 + "qubit q; for int i in [1:3] delay[5dt] q;"))
    assert [(operation.gate, operation.arg) for operation in operations_of(parse(text))] == [(Gate.WAIT, 5)] * 3
    assert qiskit.qasm2.loads(text).count_ops() == {"delay": 3}


@pytest.mark.parametrize(
    ("statement", "what"),
    [
        ("while (c[0]) c[0] = measure q[0];", "a `while` loop"),
        ("for int i in [0:9999999] x q;", "unrolls to over"),
        ("rx(t) q;", "an `input` angle"),
        ("delay[1us] q;", "a wait in seconds"),
        ("if (c[0] && d) x q;", "this condition"),
        ("if (c == 1) { c[0] = measure q[0]; x q; }", "after measuring into"),
        ("ctrl(2) @ h q[0], q[1], q[2];", "`h` under 2 controls"),
    ],
)
def test_what_version_2_cannot_express_names_version_3(statement, what):
    with pytest.raises(QirError, match=f"{what}.*OpenQASM 3 can") as caught:
        qasm2.emit(parse(f"{HEAD3}qubit[3] q; bit[2] c; bit d; input float t;\n{statement}"))
    assert caught.value.line == 4
