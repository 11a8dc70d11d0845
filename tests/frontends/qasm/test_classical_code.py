"""Random classical code, written in OpenQASM 3 and in Python, must run the same gates on the same measurements."""

import random
import textwrap

from hypothesis import given, reject, settings
from hypothesis import strategies as st
from qasm_programs import HEAD3, parse, trace

from qir.core.diagnostics import QirError
from qir.core.gates import Gate

QASM = """qubit q; bit[3] c; bool b; int n; uint[3] u;
def one(qubit a) -> bit { bit r = measure a; if (r) { rx(50) a; return r; } rx(51) a; return r; }
def two(qubit a) -> bool { bit[2] r; r[0] = one(a); if (r[0]) return false; r[1] = measure a; return r[1]; }
"""
PYTHON = """c, b, n, u = [0, 0, 0], False, 0, 0
def one():
    r = measure(); rx(50 if r else 51); return r
def two():
    return False if one() else measure()
def word():
    return c[0] + 2 * c[1] + 4 * c[2]
"""


def both(qasm, python=None):
    """Fills the same parts, each a pair of texts or a plain value, into a template for each language."""
    return lambda *parts: tuple(
        template.format(*(part[side] if isinstance(part, tuple) else part for part in parts))
        for side, template in enumerate((qasm, python or qasm))
    )


def block(statements):
    qasm, python = zip(*statements)
    return "{ " + " ".join(qasm) + " }", "\n" + textwrap.indent("\n".join(python), "  ") + "\n"


PLACE, SMALL = st.integers(0, 2), st.integers(0, 8)
RELATION = st.sampled_from(["==", "!=", "<", "<=", ">", ">="])
WORD = st.sampled_from(
    [("c", "word()"), ("u", "u"), ("(c & 5)", "(word() & 5)"), ("(c >> 1)", "(word() >> 1)"), ("(~c)", "(7 - word())")]
)
NUMBER = WORD | st.sampled_from(
    [
        ("n", "n"),
        ("popcount(c)", "sum(c)"),
        ("(c[0] + 2 * c[2] - n)", "(c[0] + 2 * c[2] - n)"),
        ("(uint[3](c) % 3)", "(word() % 3)"),
        ("(int[3](c) + 0)", "(word() - 8 * c[2])"),
    ]
)
TEST = st.recursive(
    st.builds(both("c[{}]"), PLACE)
    | st.just(("b", "b"))
    | st.builds(both("({} {} {})"), NUMBER, RELATION, SMALL | NUMBER)
    | st.builds(both("(int[3](c) < {})", "(word() - 8 * c[2] < {})"), st.integers(-5, 4)),
    lambda inner: (
        st.builds(both("!{}", "(not {})"), inner)
        | st.builds(both("({} && {})", "({} and {})"), inner, inner)
        | st.builds(both("({} || {})", "({} or {})"), inner, inner)
        | st.builds(both("({} ^ {})", "(bool({}) != bool({}))"), inner, inner)
    ),
    max_leaves=3,
)
GATE = st.builds(both("rx({}) q;", "rx({})"), st.integers(1, 9))
MEASURE = st.builds(both("c[{}] = measure q;", "c[{}] = measure()"), PLACE)
SIMPLE = st.one_of(
    GATE,
    MEASURE,
    st.builds(both("c[{}] = one(q);", "c[{}] = one()"), PLACE),
    st.just(("b = two(q);", "b = bool(two())")),
    st.just(("b ^= one(q);", "b ^= bool(one())")),
    st.just(("n += 1;", "n += 1")),
    st.builds(both("b = {};", "b = bool({})"), TEST),
    st.builds(both("u = {};", "u = {} % 8"), NUMBER),
    st.builds(both("rz({}) q;", "rz({})"), NUMBER),
)


def statements(depth, in_loop=False):
    simple = SIMPLE
    if in_loop:
        simple |= st.builds(both("if ({}) {};", "if {}: {}"), TEST, st.sampled_from(["break", "continue"]))
    if not depth:
        return simple
    arm, body = (
        st.lists(statements(depth - 1, looping), min_size=1, max_size=3).map(block) for looping in (in_loop, True)
    )
    return st.one_of(
        simple,
        st.builds(both("if ({}) {} else {}", "if {}:{}else:{}"), TEST, arm, arm),
        st.builds(both("for int i in [1:{}] {}", "for i in range({}):{}"), st.integers(0, 4), body),
        st.builds(
            both("while (c[{0}]) {{ c[{0}] = measure q; {1} }}", "while c[{0}]:\n  c[{0}] = measure(){1}"), PLACE, body
        ),
        st.builds(
            both(
                "switch ({0}) {{ case 1, 2 {1} default {2} }}",
                "if {0} in (1, 2):{1}else:{2}",
            ),
            NUMBER,
            arm,
            arm,
        ),
    )


def coin(seed):
    generator = random.Random(seed)
    return iter(lambda: int(generator.random() < 0.45), None)


def merged(steps):
    """Adjacent Z rotations as one, since a measured angle becomes one for each bit."""
    result = []
    for name, angle in steps:
        angle += result.pop()[1] if name == "rz" and result and result[-1][0] == "rz" else 0
        result += [(name, angle)] if angle or name != "rz" else []
    return result


@settings(max_examples=settings.default.max_examples * 3)
@given(st.lists(statements(2), min_size=1, max_size=5))
def test_the_program_does_what_its_source_says(pairs):
    qasm, python = zip(*pairs)
    try:
        program = parse(HEAD3 + QASM + "for int i in [0:2] c[i] = measure q;\n" + "\n".join(qasm))
    except QirError as error:
        assert "not supported" in error.cause or "limit" in error.cause
        reject()
    for seed in range(12):
        steps, outcomes = [], coin(seed)
        names = {
            "measure": lambda steps=steps, outcomes=outcomes: steps.append(("measure", 0)) or next(outcomes),
            "rx": lambda angle, steps=steps: steps.append(("rx", angle)),
            "rz": lambda angle, steps=steps: steps.append(("rz", angle)),
        }
        exec(PYTHON + "c = [measure() for _ in c]\n" + "\n".join(python), names)
        operations, bits = trace(program, coin(seed))
        ran = [(op.gate.mnemonic, 0 if op.gate is Gate.MEASURE else op.angles[0]) for op in operations]
        assert merged(ran) == merged(steps)
        assert [bits[f"c[{place}]"] for place in range(3)] == names["c"]
