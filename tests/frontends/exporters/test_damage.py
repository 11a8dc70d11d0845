"""Other tools' dialects, damaged, give only diagnostics."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qasm_programs import parse

from qir.backends import braket, cqasm, cqasm3, qasm2, qasm3
from qir.core.diagnostics import QirError

TEXTS = [
    "OPENQASM 3.0;\ninput float w;\nbit[2] b;\n#pragma braket verbatim\nbox{\nms(w, 0, 2) $0, $1;\n@a\ngpi(w) $0;}\n"
    "#pragma braket unitary([[0, 1.0im], [1.0, 0]]) $1\nmeasure_ff(0) $0;\ncc_prx(1, 2, 0) $1;\nb[0] = measure $0;",
    'OPENQASM 3;include "stdgates.inc";qubit[2] q;bit[2] b = "00";angle[2] a = pi;complex z = 1 + 2im;\n'
    "pragma qir.opaque g(t0) a0\nb = measure q;g(real(z * z)) q[0];for bit v in b { if (v) end; }\n"
    "ctrl @ pow(0.5) @ U(a / 2, -a, a * 3) q[0], q[1];rx(angle[2](b) / a) q[0];if (int(b) in {1, 2}) x q;",
    'OPENQASM 2.0;\ninclude "hqslib1_dev.inc";\nqreg q[2];creg a[2];creg s[1];measure q -> a;\ns[0] = (a[0] ^ a[1]);\n'
    "if(s[0]==1) U1q(0.5*pi,1/2) q[0];barrier q[0],a[0];sleep(1) q[1];order2 q[0],q[1];",
    'OPENQASM 2.0;include "hqslib1.inc";opaque g(t) a;gate ecr a,b { cx a,b; }qreg q[2];creg a[2];\n'
    "if(a[0]>=1) gphase(1) ;id q[0],q[1];id ;g(2) q;ecr q[0],q[1];barrier q,a;",
    'version 1.2\npragma @ql.name("p")\n.a\nset creg(0) = 1\n{ wait 3, q[0], q[1]\ncw q[2], 0.5 }\nbarrier\n'
    "measure q[0], breg(1)\nprx q[0], 1, 2\ncond (creg(0) == 0) goto a\n.b @x.y()\ncond (breg(1)) x q[1]",
]
PIECES = ["", *"()[]{},;\n@$-0q", "im", "w", "b", "a", "z", "1e308", "9" * 30, "b[0]", "q[1]", "ctrl @ ", " / ", " ** "]


@pytest.mark.filterwarnings("ignore::qir.core.diagnostics.QirWarning")
@pytest.mark.parametrize("text", TEXTS, ids=["braket", "classical", "pytket", "version 2", "openql"])
@given(data=st.data())
def test_damage_gives_only_diagnostics(text, data):
    assert parse(text).body
    for _ in range(data.draw(st.integers(1, 2))):
        start = data.draw(st.integers(0, len(text)))
        text = text[:start] + data.draw(st.sampled_from(PIECES)) + text[start + data.draw(st.integers(0, 3)) :]
    try:
        program = parse(text)
    except QirError as error:
        assert error.line
        return
    with contextlib.suppress(QirError):
        assert data.draw(st.sampled_from([qasm3, qasm2, braket, cqasm, cqasm3])).emit(program)
