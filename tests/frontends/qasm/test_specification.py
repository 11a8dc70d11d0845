"""The OpenQASM 3 specification, where it says more than Qiskit does or differs from it."""

import cmath
import itertools
import math
import warnings

import numpy as np
import pytest
from qasm_programs import HEAD3, parse, refusal, same_up_to_phase, trace, unitary
from state_vectors import operations_of

import qir
from qir.backends import cqasm, qasm3
from qir.core.diagnostics import QirWarning
from qir.core.gates import Gate
from qir.core.gates.matrices import controlled, matrix
from qir.core.program import While, walk
from qir.core.source import Source
from qir.frontends.cqasm1 import parse_timed

ANGLES = "angle[4] a = 7 * (pi / 8); angle[4] b = pi / 8; angle[4] c = 5 * (pi / 4); uint[4] two = 2;"


def gates(text, outcomes=()):
    return "".join(operation.gate.mnemonic[0] for operation in trace(parse(HEAD3 + text), iter(outcomes))[0])


@pytest.mark.parametrize(
    ("call", "angles", "phase"),
    [("U(1, 2, 3)", (1, 2, 3), 0.5), ("u3(1, 2, 3)", (1, 2, 3), -2.5), ("u2(2, 3)", (math.pi / 2, 2, 3), -2.5)],
)
def test_a_control_shows_the_specifications_phase_with_a_warning(call, angles, phase):
    with pytest.warns(QirWarning, match="global phase of `g`"):
        program = parse(f"{HEAD3}qubit[2] q; gate g a {{ {call} a; }} ctrl @ g q[1], q[0];")
    assert same_up_to_phase(unitary(program), controlled(cmath.exp(1j * phase) * matrix(Gate.U, angles)))


@pytest.mark.parametrize("call", ["cu(1, 2, 3, 0.5) q[0], q[1]", "negctrl @ cu(1, 2, 3, 0) q[2], q[0], q[1]"])
def test_we_write_nothing_whose_phase_is_disputed(call):
    with warnings.catch_warnings(action="error"):
        program = parse(f"{HEAD3}qubit[3] q; U(1, 2, 3) q[0]; ctrl @ U(0, 0, 1) q[0], q[1]; {call};")
        assert same_up_to_phase(unitary(parse(qasm3.emit(program))), unitary(program))


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("a + b", math.pi),
        ("b - a", 5 * math.pi / 4),
        ("a / two", 3 * math.pi / 8),
        ("c / 3", 3 * math.pi / 8),
        ("two * c", math.pi / 2),
        ("c / b", 10),
        ("a / (b + b)", 3),
        ("-b", 15 * math.pi / 8),
        ("a + 0.5", 7 * math.pi / 8 + 0.5),
        ("int(2 * c < c)", 1),
        ("int(two in {0, 2})", 1),
        ("real((10.0 + 5.0im) * (-2.0 - 7.0im))", 15),
        ("imag((10.0 + 5.0im) ** (-2.0 - 7.0im))", 0.17536481119721312),
        ("imag(sqrt(complex[float[64]](-4)))", 2),
    ],
)
def test_arithmetic(expression, value):
    (operation,) = operations_of(parse(f"{HEAD3}qubit q; {ANGLES} rx({expression}) q;"))
    assert operation.angles[0] == pytest.approx(value)


@pytest.mark.parametrize("divisor", [2, 3])
def test_a_measured_angle_is_divided_as_its_bits(divisor):
    program = parse(f"{HEAD3}qubit[3] q; bit[3] m = measure q; angle[3] a = angle[3](m); rx(a / {divisor}) q[0];")
    for count in range(8):
        turns = trace(program, iter([count >> place & 1 for place in range(3)]))[0][3:]
        assert sum(turn.angles[0] for turn in turns) == pytest.approx(count // divisor * math.pi / 4)


@pytest.mark.filterwarnings("ignore:.*is used while compiling")
def test_initialised_bits_are_known_until_they_are_measured():
    program = parse(HEAD3 + 'qubit[2] q; bit[2] b = "01"; for bit v in b { if (v) x q[0]; } y q[int(b[1])];')
    assert [(operation.gate, operation.qubits) for operation in operations_of(program)] == [
        (Gate.X, (0,)),
        (Gate.Y, (0,)),
    ]
    assert gates("qubit q; bit b = 0; rx(int(b)) q; b = measure q; rx(int(b)) q;", [0]) == "rm"
    assert gates("qubit q; bit b = 0; for int i in [0:2] { if (b) x q; b = measure q; }", [1, 0, 0]) == "mxmm"
    assert isinstance(parse(HEAD3 + "qubit q; bit b = 0; while (!b) b = measure q;").body[0], While)


def test_a_loop_over_measured_bits():
    for bits in itertools.product((0, 1), repeat=2):
        assert gates("qubit[2] q; bit[2] b = measure q; for bit v in b if (v) x q[0];", bits) == "mm" + "x" * sum(bits)
    text = "qubit[2] q; bit[2] b = measure q; for bit v in b { if (v) x q[0]; b = measure q; }"
    assert "measured again" in refusal(HEAD3 + text).cause


def test_a_loops_variable_can_be_assigned_to():
    program = parse(HEAD3 + "qubit q; for int i in [1:2] { i *= 3; rx(i) q; }")
    assert [operation.angles for operation in operations_of(program)] == [(3,), (6,)]


def test_end_stops_the_program_from_any_scope():
    assert gates("qubit q; def stop() { end; } x q; for int i in [0:5] { y q; if (i == 1) stop(); } x q;") == "xyy"
    text = "qubit q; x q; bit b = measure q; if (b) { y q; end; z q; } x q; gate g a { h a; } g q;"
    assert [gates(text, [bit]) for bit in (0, 1)] == ["xmxh", "xmy"]


@pytest.mark.parametrize("call", ["f(q[1], q[1]);", "g(q, q[0]);"])
def test_a_subroutine_takes_no_qubit_twice(call):
    text = "qubit[2] q; def f(qubit a, qubit b) { x a; x b; } def g(qubit[2] a, qubit b) { x b; }"
    assert "given a qubit twice" in refusal(HEAD3 + text + call).cause


@pytest.mark.parametrize("opening", ["if (c[0]) {", "for int i in [1:2] {", "while (c[0]) { c[0] = measure q[0];"])
def test_regions_nest_as_deeply_as_the_limit_says(opening):
    def nested(depth):
        return f"{HEAD3}qubit[2] q; bit[2] c = measure q; {opening * depth} rx((pi)) q[0]; {'}' * depth}"

    program = parse(nested(100))
    assert sum(not hasattr(node, "gate") for node in walk(program.body)) == 100
    assert parse(qasm3.emit(program)) == program
    assert "limit of 100" in refusal(nested(101)).cause


def test_a_hundred_nested_branches_compile():
    text = f"{HEAD3}qubit[2] q; bit[2] c = measure q; {'if (c[0]) { h q[1];' * 100} cx q[0], q[1]; {'}' * 100}"
    assert qir.compile(text, "line:2").emit("qasm3").count("if (") == 100


def test_the_clock_of_timed_cqasm_runs_on_past_an_empty_subcircuit():
    text = "version 1.0\nqubits 2\ncz q[0], q[1]\nskip 1\n.loop_1(3)\n.after_loop_1\nx q[0]\n"
    program = parse_timed(Source.from_text(text))
    assert np.array_equal(program.body[0].start[program.body[0].gate != Gate.BARRIER], [0, 2])
    assert "skip 1\nx q[0]" in cqasm.emit(program)
