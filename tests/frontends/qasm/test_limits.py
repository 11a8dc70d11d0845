import pytest
from qasm_programs import HEAD2, HEAD3, parse, refusal

from qir.core import limits
from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.frontends import read


def doubling(body, levels=60):
    gates = "".join(f"gate g{n + 1}(t) a {{ g{n}(t + 1) a; g{n}(2 * t) a; }}\n" for n in range(levels))
    return f"gate g0(t) a {{ {body} }}\n{gates}g{levels}(1) q[0];"


BOTH = {
    "doubling gates": (doubling("x a;"), "20,000,000 gates"),
    "doubling empty gates": (doubling(""), "20,000,000 gates"),
    "deep gates": ("gate g0 a { }" + "".join(f"gate g{n + 1} a {{ g{n} a; }}" for n in range(600)), "nested deeper"),
    "brackets": (f"rz({'(' * 10_000}1{')' * 10_000}) q[0];", "brackets are nested deeper"),
    "signs": (f"rz({'-' * 10_000}1) q[0];", "nested deeper"),
    "qubits": ("qreg r[10000000000];", "100,000"),
    "bits": ("creg c[10000000000];", "1,000,000"),
    "digits": (f"x q[{'9' * 10_000}];", "wider than the limit"),
    "infinite literal": ("rz(1) q[0]; rz(1e999) q[0];", "infinite"),
    "infinite product": ("rz(1e308 * 10) q[0];", "infinite"),
    "infinite inside": ("rz(1 / 1) q[0]; rz(1 / 1e999) q[0];", "infinite"),
    "wide broadcast": ("qreg r[90000];" + doubling("x a;", 10).replace("q[0]", "r"), "20,000,000 gates"),
}
VERSION_3 = {
    "blocks": ("{" * 10_000 + "}" * 10_000, "brackets are nested deeper"),
    "branches": ("bit c; " + "if (c) " * 200 + "x q[0];", "nested deeper"),
    "indexed loop": ("for int i in [0:1000000000] rx(i) q[0];", "unroll to more"),
    "indexed loops": ("for int i in [0:9999] for int j in [0:999] rx(i + j) q[0];", "unroll to more"),
    "counting loop": ("int n; for int i in [0:1000000000] n += 1;", "unroll to more"),
    "loop in a gate": ("gate g a { for int i in [0:1000000000] x a; } g q[0];", "unroll to more"),
    "rounds": ("for int i in [0:10**30] x q[0];", "more rounds"),
    "doubling subroutines": (
        "def f0() { }" + "".join(f"def f{n + 1}() {{ f{n}(); f{n}(); }}" for n in range(60)) + "f60();",
        "unroll to more",
    ),
    "doubling powers": (
        "gate g0 a, b { h a; cx a, b; }"
        + "".join(f"gate g{n + 1} a, b {{ pow(2) @ g{n} a, b; }}" for n in range(60))
        + "g60 q[0], q[1];",
        "20,000,000 gates",
    ),
    "doubling angle": ("input float t; float a = t; for int i in [0:99] a = a * a;", "symbolic angle passes"),
    "doubling condition": ("bit[3] c; bool b = c[0]; for int i in [0:99] b = (b && c[1]) ^ (b || c[2]);", "condition"),
    "power": ("rz(9 ** 9 ** 9) q[0];", "wider than the limit"),
    "shift": ("rz(1 << 10000000000) q[0];", "wider than the limit"),
    "array": ("array[int, 100000, 100000] a;", "larger than the limit"),
    "delay": ("delay[1e300dt] q[0];", "over the limit"),
}
CASES = [pytest.param(HEAD2, *case, id=f"2 {name}") for name, case in BOTH.items()]
CASES += [pytest.param(HEAD3, *case, id=f"3 {name}") for name, case in (BOTH | VERSION_3).items()]


@pytest.mark.parametrize(("head", "statements", "cause"), CASES)
def test_input_past_a_limit_is_refused(head, statements, cause):
    error = refusal(f"{head}qreg q[2];\n{statements}")
    assert cause in error.cause
    assert error.line >= 4


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
def test_input_at_the_limits_is_read(head):
    depth = limits.MAX_NESTING - 1
    gates = "gate g1 a { x a; }" + "".join(f"gate g{n + 1} a {{ g{n} a; }}" for n in range(1, limits.MAX_CALL_DEPTH))
    angles = f"rz({'(' * depth}1{')' * depth}) q[0]; rz({'-' * (limits.MAX_EXPRESSION_DEPTH - 3)}1) q[0];"
    program = parse(f"{head}qreg q[{limits.MAX_QUBITS}]; {gates} g{limits.MAX_CALL_DEPTH} q[9]; {angles}")
    assert len(program.body[0]) == 3


def test_repeated_statements_count_toward_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_GATES", 10)
    assert refusal(HEAD2 + "qreg q[1];\n" + "x q[0];\n" * 20).line == 14


@pytest.mark.parametrize(
    ("next_file", "cause"),
    [
        (lambda n: f'include "{(n + 1) % 3}.inc";', "circular include"),
        (lambda n: f'include "{n + 1}.inc";', "includes are nested deeper"),
        (lambda n: f'include "{n + 1}.inc";' * 2 * (n < 30), "includes more than"),
    ],
)
def test_includes_without_end(tmp_path, next_file, cause):
    for n in range(40):
        (tmp_path / f"{n}.inc").write_text(next_file(n))
    with pytest.raises(QirError, match=cause):
        read(Source.read(tmp_path / "0.inc"), "qasm2")
