import itertools
import math

import numpy as np
import pytest
import qiskit_qasm3_import
from qasm_programs import HEAD3, parse, refusal, same_up_to_phase, trace, unitary
from qiskit import ClassicalRegister, QuantumCircuit, qasm3
from qiskit.circuit.classical import expr
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from state_vectors import SYMBOL_VALUE, operations_of

from qir.core.conditions import Compare
from qir.core.diagnostics import QirWarning
from qir.core.expressions import evaluate
from qir.core.gates import Gate
from qir.core.program import For, If, While
from qir.core.table import Operation

REGISTERS = HEAD3 + "qubit[4] q; bit[3] c;\n"
STDGATES = {
    (0, 1): "x y z h s sdg t tdg sx id", (1, 1): "p rx ry rz phase u1",
    (0, 2): "cx cy cz ch swap CX", (1, 2): "cp crx cry crz cphase", (4, 2): "cu", (0, 3): "ccx cswap",
}  # fmt: skip


def operations(statements):
    return [operation._replace(line=0) for operation in operations_of(parse(REGISTERS + statements))]


def agrees_with_qiskit(statements):
    text = REGISTERS + statements
    return same_up_to_phase(unitary(parse(text)), Operator(qiskit_qasm3_import.parse(text)).data)


@pytest.mark.parametrize(
    ("name", "angles", "qubits"), [(name, *shape) for shape, names in STDGATES.items() for name in names.split()]
)
def test_standard_gates_under_a_control_agree_with_qiskit(name, angles, qubits):
    values = ", ".join(["0.3", "-1.1", "2.9", "0.7"][:angles])
    assert agrees_with_qiskit(f"ctrl @ {name}({values}) {', '.join(f'q[{n}]' for n in range(qubits + 1))};")


@pytest.mark.parametrize(
    "statement",
    [
        "negctrl @ ctrl(2) @ ry(0.4) q[3], q[0], q[2], q[1];",
        "inv @ ctrl @ g(0.4) q[2], q[0], q[1];",
        "negctrl @ pow(3) @ g(0.4) q[2], q[0], q[1];",
        "pow(-2) @ g(0.4) q[1], q[0];",
        "pow(0.3) @ g(0.4) q[1], q[3];",
        "ctrl @ pow(0.5) @ x q[0], q[1];",
        "pow(0.5) @ swap q[0], q[1];",
        "ctrl @ gphase(0.7) q[2]; gphase(1);",
    ],
)
def test_modifiers_agree_with_qiskit(statement):
    assert agrees_with_qiskit("gate g(a) u, v { gphase(a); rx(a) u; cx u, v; t v; }" + statement)


@pytest.mark.parametrize("seed", range(8))
def test_gates_that_qiskit_writes(seed):
    circuit = random_circuit(4, 8, max_operands=4, seed=seed)
    assert same_up_to_phase(unitary(parse(qasm3.dumps(circuit))), Operator(circuit).data)


def test_control_flow_that_qiskit_writes():
    bits = ClassicalRegister(2, "c")
    circuit = QuantumCircuit(2)
    circuit.add_register(bits)
    circuit.measure([0, 1], bits)
    flag = circuit.add_var("flag", expr.bit_xor(bits[0], bits[1]))
    with circuit.if_test(expr.logic_and(flag, expr.less(expr.bit_and(bits, 3), 2))):
        circuit.x(0)
    with circuit.switch(bits) as case:
        with case(0, 1):
            circuit.y(0)
        with case(case.DEFAULT):
            circuit.z(0)
    with circuit.for_loop(range(5)):
        circuit.measure(0, 0)
        with circuit.if_test((bits[0], 1)):
            circuit.break_loop()
    program = parse(qasm3.dumps(circuit))

    def gates(*outcomes):
        return " ".join(
            op.gate.mnemonic for op in trace(program, itertools.chain(outcomes, itertools.repeat(0)))[0][2:]
        )

    assert gates(1, 0, 1) == "x y measure"
    assert gates(0, 1, 0, 1) == "z measure measure"
    assert gates() == "y" + " measure" * 5


@pytest.mark.parametrize(
    ("setup", "text", "value"),
    [
        ("", "1/2", 0),
        ("", "-7/2 + 1./2", -2.5),
        ("", "-7 % 3", -1),
        ("", "-2**2 + 2**3**2", 508),
        ("", "0x1F + 0b1_0 + 0o7 + 1_000", 1040),
        ("", "τ - 2*π + log(euler)", 1),
        ("", "1 | 6 ^ 3 & 1 << 1", 5),
        ("", "int(2.9) + int(3 > 2 && !false)", 3),
        ("", "1us / 250ns", 4),
        ("const uint[4] n = 19;", "n", 3),
        ("int[4] n = 7; n += 1;", "n", -8),
        ("uint[4] n = 5;", "~n + n[2] + popcount(n)", 13),
        ("uint[4] n = 9; n[1] = 1;", "rotl(n, 1)", 7),
        ('const bit[4] b = "0110";', "uint[2](b[0:1])", 2),
        ("angle[2] a = -1.5;", "a", 3 * math.pi / 2),
        ("array[float, 2, 2] a = {{1, 2}, {3, 4}}; a[1, 0] += a[0][1];", "a[1, 0] + sizeof(a, 1)", 7),
        ("def twice(int n) -> int { if (n < 0) return 0; return 2 * n; }", "twice(4) + twice(-1)", 8),
        ("def clear(mutable array[int, #dim=1] a) { a[0] = 0; } array[int, 1] a = {5}; clear(a);", "a[0]", 0),
        ("int n = 0; while (true) { n += 1; if (n == 2) continue; if (n > 4) break; }", "n", 5),
        ("int n = 1; { int n = 2; n += 1; }", "n", 1),
        ("int n; switch (3) { case 1, 3 { n = 7; } default { n = 8; } }", "n", 7),
    ],
)
def test_classical_values(setup, text, value):
    assert operations(f"{setup} rz({text}) q[0];")[0].angles == pytest.approx((value,))


def test_a_repeated_statement_sees_new_values():
    found = operations("int n = 0; x q[n]; n = 1; x q[n]; for int i in [1:2] n += 1; x q[n];")
    assert [operation.qubits for operation in found] == [(0,), (1,), (3,)]


@pytest.mark.parametrize(
    ("statements", "qubits"),
    [
        ("x q[1:2];", [1, 2]),
        ("x q[-1];", [3]),
        ("x q[3:-2:0];", [3, 1]),
        ("x q[:1]; x q[2:];", [0, 1, 2, 3]),
        ("x q[{2, 0}];", [2, 0]),
        ("let a = q[3] ++ q[0:1]; x a[0]; x a[2]; x a[1:2][0];", [3, 1, 0]),
        ("for int i in {3, 1} x q[i];", [3, 1]),
        ("for uint i in [2:-1:0] { for int j in [i:1] x q[j]; }", [1, 0, 1]),
        ("def f(qubit[2] a, int n) { x a[n]; } f(q[2:3], 1);", [3]),
        ("x q[0]; end; x q[0];", [0]),
        ("pragma it's { free;\n@note ; }\nx q[1]; if (true) {\n@note }\nx q[2]; } else x q[3];", [1, 2]),
    ],
)
def test_operands(statements, qubits):
    assert [operation.qubits[0] for operation in operations(statements)] == qubits


def test_a_loop_that_ignores_its_index_stays_a_loop():
    (outer,) = parse(REGISTERS + "for int i in [1:1000000] { for int j in [0:2:8] h q[0]; }").body
    assert (outer.count, outer.body[0].count, len(outer.body[0].body[0])) == (1_000_000, 5, 1)


def test_a_loop_with_local_bits_stays_a_loop():
    text = "def m(qubit a) -> bit { return measure a; } for int i in [1:999] { bit b = m(q[0]); if (b) x q[0]; }"
    program = parse(REGISTERS + text)
    assert [type(node) for node in program.body] == [For]
    assert program.bit_names == ["c[0]", "c[1]", "c[2]", "b"]


def test_repeat_until_success_is_a_while_loop():
    _, loop = parse(REGISTERS + "while (true) { h q[0]; c[1] = measure q[0]; if (c[1]) break; }").body
    assert isinstance(loop, While)
    assert loop.condition == Compare((1,), "==", 0)


def test_a_count_that_nothing_reads_does_not_unroll_its_loop():
    loops = (
        "while (!c[0]) { c[0] = measure q[0]; n += 1; } for int i in [1:99999] { c[1] = measure q[0]; n = n + c[1]; }"
    )
    assert [type(node) for node in parse(f"{REGISTERS}int n; {loops}").body] == [While, For]


def test_a_subroutine_measures_straight_into_its_callers_bits():
    program = parse(
        REGISTERS + "def f(qubit[2] a) -> bit[2] { bit[2] b; b = measure a; return b; } c[1:2] = f(q[0:1]);"
    )
    assert [operation.arg for operation in operations_of(program)] == [1, 2]
    assert program.bit_count == 3


def test_an_angle_made_of_measured_bits_becomes_branches():
    _, *branches = parse(REGISTERS + "c = measure q[0:2]; rz(-pi / 8 * uint[3](c)) q[3];").body
    found = [(branch.condition.bits, branch.then[0].angles[0, 0]) for branch in branches if isinstance(branch, If)]
    assert found == [((0,), -math.pi / 8), ((1,), -math.pi / 4), ((2,), -math.pi / 2)]


@pytest.mark.parametrize(
    "statement",
    [
        "rz(θ) q[0]; rx(-2 * θ) q[1]; ry(θ / 3) q[2];",
        "negctrl @ U(θ, 0.2, -θ) q[0], q[1];",
        "cp(θ) q[0], q[1]; crx(θ) q[1], q[2]; cry(θ) q[2], q[0]; cu(θ, θ, 1, θ) q[3], q[1];",
        "rxx(θ) q[0], q[1]; ryy(θ) q[1], q[2]; ctrl @ rzz(θ) q[3], q[2], q[0];",
        "gate g(a) u { gphase(a); p(2 * a) u; h u; } ctrl(2) @ pow(-2) @ g(θ) q[0], q[1], q[2];",
    ],
)
def test_input_angles_mean_what_their_values_would(statement):
    symbolic = parse(f"{REGISTERS}input angle θ; {statement}")
    assert symbolic.expressions == ("θ",)
    assert same_up_to_phase(
        unitary(symbolic), unitary(parse(f"{REGISTERS}const float θ = {SYMBOL_VALUE}; {statement}"))
    )


def test_expressions_of_inputs():
    program = parse(REGISTERS + "input float a; input float b; rz(2 * (sin(abs(a)) ** 2 - b / a + 1)) q[0];")
    (rotation,) = operations_of(program)
    value = rotation.angles[0] * evaluate(program.expressions[rotation.arg], {"a": -0.5, "b": 3})
    assert value == pytest.approx(2 * (np.sin(0.5) ** 2 + 7))


def test_physical_qubits_are_pinned():
    program = parse(HEAD3 + "bit q; x $1; x $4; cx $1, $2; q = measure $2; barrier;")
    assert program.initial_layout == (None, 1, 2, None, 4)
    assert operations_of(program)[-1].qubits == (1, 2, 4)
    assert program.qubit_names[0] == "q_[0]"


def test_delays_are_exact():
    assert operations("duration d = 0.1us; delay[3 * d] q[0]; delay[1e-07s] q[1], q[2]; delay[7dt];") == [
        Operation(Gate.WAIT_NS, (0,), (300.0,)),
        Operation(Gate.WAIT_NS, (1, 2), (100.0,)),
        Operation(Gate.WAIT, (0, 1, 2, 3), arg=7),
    ]


def test_nothing_crosses_a_box():
    assert [(op.gate, op.qubits) for op in operations("box { x q[2]; }")] == [
        (Gate.BARRIER, (2,)), (Gate.X, (2,)), (Gate.BARRIER, (2,)),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("delay[2.5dt] q[0];", "rounded up to 3 cycles"),
        ("box[100ns] { x q[0]; }", "duration of a `box` is ignored"),
        ('bit[2] secret = "10"; if (secret[1]) x q[0];', "`secret` is used while compiling"),
    ],
)
def test_warnings(statement, cause):
    with pytest.warns(QirWarning, match=f"in.qasm:4:1: warning: .*{cause}"):
        parse(REGISTERS + statement)


@pytest.mark.parametrize(
    ("statement", "column", "cause"),
    [
        ("extern f(int) -> int;", 1, "`extern` is not supported"),
        ("defcal x $0 { £ }", 1, "`defcal` is not supported"),
        ("stretch a;", 1, "`stretch` is not supported"),
        ("delay[durationof({x q[0];})] q[0];", 7, "`durationof` is not supported"),
        ("input int n;", 1, "`input int` is not supported"),
        ("x $0;", 3, "mixing physical qubits"),
        ("def f(qubit a) { f(a); } f(q[0]);", 18, "recursion"),
        ("def f(qubit a) { } f q[0];", 20, "write `f(...);`"),
        ("def f() { c[0] = measure q[0]; } f();", 11, "cannot see the variable `c`"),
        ("c[0] = measure q[0]; c[1] = c[0];", 1, "leaving an assigned value in the output `c`"),
        ("bool b = c[0]; c[0] = measure q[0]; if (b) x q[0];", 41, "has been measured again"),
        ("x q[uint[3](c)];", 5, "depends on a measurement"),
        ("U(uint[3](c), 0, 0) q[0];", 1, "an angle that depends on a measurement"),
        ("while (true) x q[0];", 1, "never ends"),
        ("if (c[0]) { qubit r; }", 13, "only outside all blocks"),
        ("break;", 1, "only in a loop"),
        ("x q[4];", 3, "index 4 is out of range: `q` has 4 qubits"),
        ("x q[1.0];", 5, "an integer is needed"),
        ("x c[0];", 3, "a qubit is needed"),
        ("ctrl @ x q[0];", 8, "`x` with 1 control takes 2 qubits"),
        ("ctrl @ x q[0], q[0];", 1, "qubit q[0] twice"),
        ("cntrl @ x q[0], q[1];", 1, "unknown modifier"),
        ("gate g a { reset a; }", 12, "only gates"),
        ("const int n = 1; n = 2;", 18, "cannot be assigned"),
        ("int gate;", 1, "is a keyword"),
        ("let a = q ++ q[0];", 9, "a part of itself"),
        ("delay[-1ns] q[0];", 7, "neither negative"),
        ("delay[5] q[0];", 7, "a duration such as"),
        ("for int i in [0:0:3] x q[0];", 15, "cannot be 0"),
        ("switch (c) { case 1 { } case 1 { } }", 25, "one `case`"),
    ],
)
def test_errors_have_a_place_and_a_cause(statement, column, cause):
    error = refusal(REGISTERS + statement)
    assert cause in error.cause
    assert (error.line, error.column, error.excerpt) == (4, column, statement)


@pytest.mark.parametrize(
    ("call", "gate"), [("prx(a, 0)", Gate.RX_SYM), ("u(a, -pi/2, pi/2)", Gate.RX_SYM), ("u(0, 0, a)", Gate.RZ_SYM)]
)
def test_a_native_spelling_of_a_symbolic_rotation_is_one_row(call, gate):
    (run,) = parse(f'OPENQASM 3.0; include "stdgates.inc"; input float a; qubit q; {call} q;').body
    assert [(row.gate, row.angles) for row in run.operations()] == [(gate, (1.0,))]
