"""Damaged programs give a located error or a program that can be written, and never anything else."""

import re
import warnings
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qasm_programs import HEAD2, HEAD3, parse

from qir.backends import qasm2, qasm3
from qir.core.diagnostics import QirError

VERSION_2 = """qreg q[3]; creg c[2]; opaque delay(t) a;
gate g(s, t) a, b { U(s/2, -t^2, sin(pi)) a; CX a, b; barrier a, b; }
g(0.5, 1e-3) q[0], q[1]; h q; rz(1) q[0]; rz(2) q[1]; delay(4) q[2]; measure q[0] -> c[1]; if (c == 2) reset q[1];"""
DECLARATIONS = """qubit[3] q; bit[2] c; const uint[4] n = 2; input float t; angle[3] w = pi; duration d = 2 * 10ns;
array[int[8], 2, 2] m = {{1, 2}, {3, 4}}; let r = q[0:1] ++ q[{2}]; bool b; int k; float y;
gate g(s) u, v { for int i in [0:1] rx(s) u; ctrl @ gphase(s) v; }
def f(qubit u, int j, readonly array[int[8], #dim=2] a) -> bit { bit o = measure u; if (o) return o; return o; }
"""
VERSION_3 = [
    "negctrl(1) @ pow(-2) @ inv @ g(t / 2) r[-1], q[0], q[1]; pow(0.5) @ cx q[0], q[1]; box { delay[d + 3dt] q; }",
    'c[0] = f(q[0], sizeof(m, 1), m); m[0, 1] += ~n << 1; w[0] = c[0]; p(w) q[1]; if (c != "01") barrier q[:1];',
    "c = measure q[0:1]; k = popcount(c) % 2; y = k * 0.5; b = y > 0.2 || !c[0]; if (b) rz(y) q; else { nop q; }",
    "for int i in {0, 1} { measure q[i] -> c[0]; if (c[0]) break; } while (int[2](c) < 0) { c[1] = measure q[2]; }",
    "switch (c) { case 0, n { x q[m[0][0]]; } default { rz(rotl(n, 1) / floor(2.5) + d / 1us) q[2]; } }",
]
STRANGERS = [
    "0",
    "-1",
    "1e999",
    "99999999999",
    "0.0",
    "$0",
    '""',
    "1im",
    "é",
    "\0",
    "/*",
    "//",
    "end",
    "@",
    "true",
    "()",
]


def words(text):
    return re.findall(r'"[^"]*"|[\w.#]+|[-+<>=!|&*]{1,2}|\S', text)


@st.composite
def damaged(draw, text):
    tokens = words(text)
    vocabulary = sorted({*words(VERSION_2 + DECLARATIONS + "".join(VERSION_3)), *STRANGERS})
    values = [*"qcntwdmrbky", "c[0]", "q[0]", "m[0]", '"1"', *STRANGERS]
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(tokens) - 1))
        # Changing one value for another gets past the parser more often than anything else.
        new = [draw(st.sampled_from(values))] if tokens[place].isalnum() and draw(st.booleans()) else None
        removed = 1 if new else draw(st.integers(0, 2))
        tokens[place : place + removed] = new or draw(st.lists(st.sampled_from(vocabulary), max_size=2))
    return " ".join(tokens)


def survives(text):
    try:
        with warnings.catch_warnings(action="ignore"):
            program = parse(text)
    except QirError as error:
        assert error.line and error.file
        return
    assert parse(qasm3.emit(program)).bit_count == program.bit_count
    with suppress(QirError):
        qasm2.emit(program)


@pytest.mark.parametrize("text", [HEAD2 + VERSION_2, *(HEAD3 + DECLARATIONS + line for line in VERSION_3)], ids=len)
def test_the_undamaged_programs_are_valid(text):
    assert parse(text).body


@settings(max_examples=settings.default.max_examples * 4)
@given(damaged(VERSION_2))
def test_version_2(text):
    survives(HEAD2 + text)


@settings(max_examples=settings.default.max_examples * 6)
@given(
    st.sampled_from(VERSION_3).flatmap(damaged).map(DECLARATIONS.__add__)
    | st.tuples(damaged(DECLARATIONS), st.sampled_from(VERSION_3)).map("".join)
)
def test_version_3(text):
    survives(HEAD3 + text)
