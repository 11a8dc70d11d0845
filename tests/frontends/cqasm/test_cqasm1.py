import math

import pytest
from state_vectors import operations_of

from qir.core.conditions import Compare, holds
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import Gate
from qir.core.program import For, If, While
from qir.core.source import Source
from qir.frontends import read


def parse(body, version="1.2"):
    return read(Source.from_text(f"version {version}\nqubits 4\n{body}"))


def summary(table_or_program):
    operations = operations_of(table_or_program) if hasattr(table_or_program, "body") else table_or_program.operations()
    return " ".join(f"{op.gate.mnemonic}{''.join(map(str, op.qubits))}" for op in operations)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("H Q[0:1]; cnot q[1,2], q[3,0]", "h0 h1 cx13 cx20"),
        ('{ x q[0] | y q[1]\n z q[2] } @a.b(1, [1;2], "#|", {| } |})', "x0 y1 z2"),
        ("map q[2:3], pair\nmap last = pair[1]\nx last\nmap q[0], last\nx last", "x3 x0"),
        ("x /* | y q[1]\n */ \\\n q[(1 | 2)] # | z q[0]", "x3"),
        ("prep_y q[0]\nmeasure_x q[1]", "reset0 h0 s0 h1 measure1 h1"),
        ("measure_parity q[0], x, q[2], z", "h0 cx02 measure2 measure2 cx02 h0"),
        ("barrier q[0:2]\nwait q[1,3], 7\ndisplay", "barrier012 wait13"),
        ("var i: int\nforeach (i = 3..1) { x q[i] }", "x3 x2 x1"),
        (
            "var i: int\nfor (i = 0; i < 4; i = i + 1) { if (i == 1) { continue }; if (i == 3) { break }; x q[i] }",
            "x0 x2",
        ),
        ("var i: int\nx q[i]\nset i = 2\nx q[i]\nrepeat { y q[i]; set i = i - 1 } until (i == 0)", "x0 x2 y2 y1"),
        ("var a, c: qubit\ncnot c, a", "cx54"),
    ],
)
def test_statements(body, expected):
    assert summary(parse(body)) == expected


def test_lines_follow_the_text():
    program = parse("/* a\n*/ x q[0]\n{\ny q[0]\n\nz q[0] }\n\nx q[0]")
    assert [op.line for op in operations_of(program)] == [4, 6, 8, 10]


def test_older_spelling():
    text = "qubits 3\n.4mod5-v1_22\n  { prepz q2  | ym90 q0 }\n  qwait 3\n  cnot q0,q2\n  measure\n"
    with pytest.warns(QirWarning, match="earlier schedule"):
        program = read(Source.from_text(text))
    assert summary(program) == "reset2 ry0 cx02 measure0 measure1 measure2"
    assert operations_of(program)[1].angles == (-math.pi / 2,)
    assert not program.timed


def test_a_schedule_keeps_its_timing():
    program = parse("{ x q[0] | y90 q[1] }\ncz q[0], q[1]\nskip 5\nmeasure_z q[1]", "1.0")
    assert program.timed and program.physical
    assert [(op.gate, op.start) for op in operations_of(program)] == [
        (Gate.RX, 0), (Gate.RY, 0), (Gate.CZ, 1), (Gate.MEASURE, 7),
    ]  # fmt: skip


def test_a_matrix_typed_with_few_digits():
    (hadamard,) = operations_of(parse("u q[0], [0.707, 0.707; 0.707, -0.707]"))
    assert hadamard.angles[0] == pytest.approx(math.pi / 2)


def test_not_is_folded_into_the_condition():
    _, branch = parse("measure q[0:1]\nnot b[0]\nc-x b[0,1], q[2]\ncond (b[0,1]) h q[3]\nnot b[0]", "1.0").body
    assert branch.condition == Compare((0, 1), "==", 2)
    assert summary(branch.then[0]) == "x2 h3"


def test_operators_on_measured_bits():
    body = "var d: bool\nmeasure q\nset d = b[0] != b[1]\nif (d && !b[2] || (b[3] ? b[0] : false)) { x q[0] }"
    condition = parse(body).body[1].condition
    for number in range(16):
        a, b, c, d = bits = [number >> place & 1 for place in range(4)]
        assert holds(condition, bits) == bool((a != b and not c) or (d and a))


@pytest.mark.parametrize(
    "loop",
    [
        ".loop(1000000)\nh q[0]",
        "var i: int\nforeach (i = 1..1000000) { h q[0] }",
        "var i: int\nfor (i = 2000000; i > 0; i = i - 2) { h q[0] }",
    ],
)
def test_a_loop_that_only_repeats_stays_a_loop(loop):
    (node,) = parse(loop).body
    assert isinstance(node, For)
    assert (node.count, summary(node.body[0])) == (1_000_000, "h0")


@pytest.mark.parametrize(
    "loop",
    [
        "repeat { h q[0]; measure q[0] } until (b[0])",
        "while (true) { h q[0]; measure q[0]; if (b[0]) { break } }",
        "var done: bool\nrepeat { h q[0]; measure q[0]; set done = b[0] } until (done)",
    ],
)
def test_repeat_until_success(loop):
    first, again = parse(loop).body
    assert isinstance(again, While) and again.body == (first,)
    assert [holds(again.condition, [bit]) for bit in (0, 1)] == [True, False]


def test_else_if():
    (branch,) = parse("if (b[0]) { x q[0] } else if (b[1]) { y q[0] } else { z q[0] }").body
    assert isinstance(inner := branch.otherwise[0], If) and summary(inner.otherwise[0]) == "z0"


@pytest.mark.parametrize(
    ("body", "place", "cause"),
    [
        ("x q[0] | cnot q[1], q[4]", "3:23", "out of range"),
        ("rx q[0], 1.0e999", "3:10", "infinite"),
        ("rx q[0], 1 / 0", "3:10", "division by zero"),
        ("rx q[0], " + "(" * 10_000 + "1" + ")" * 10_000, "3:110", "nested deeper"),
        ("measure q[0]\nnot b[0]", "4:1", "inverted at the end"),
        (".a(2)\nnot b[0]", "4:1", "across the edge"),
        ("var i: int\n.a(2)\nx q[i]\nset i = i + 1", "6:1", "from one round"),
        ("var i: int\nif (b[0]) { set i = 1 }\nx q[i]", "5:5", "only at run time"),
        ("var d: bool\nset d = b[0]\nmeasure q[0]\nc-x d, q[1]", "6:5", "only at run time"),
        ("var i: int\nforeach (i = 0..99999999) { rx q[0], i }", "4:1", "unrolling"),
        ("while (true) { x q[0] }", "3:1", "never ends"),
        ("while (b[0]) { x q[0]; break }", "3:24", "depends on a measurement"),
        ("break", "3:1", "outside any loop"),
        ("map a = b[0]\n" + "map a = a ^^ !a\n" * 60, "20:9", "larger than the limit"),
        ("wait q[0], -1", "3:12", "number of cycles"),
        ("qubits 2", "3:1", "only once"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(body, place, cause):
    with pytest.raises(QirError, match=f"<input>:{place}: error: .*{cause}"):
        parse(body)


def test_a_feature_needs_its_version():
    with pytest.raises(QirError, match=r"needs `version 1\.2`"):
        parse("if (b[0]) { x q[0] }", "1.0")
