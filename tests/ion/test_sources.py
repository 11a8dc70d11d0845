"""What the readers produce is carried to the ion trap, warned of, or refused at its line."""

import pytest
from ion_circuits import replayed

from qir import ion
from qir.core.diagnostics import QirError, QirWarning

QUICK = ion.Options(2, effort=0)
QASM2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\n'
QASM3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[3] q;\n'
STIM_ROUNDS = "R 0 1\nREPEAT 2 {\nCX 0 1\nMR 1\nDETECTOR rec[-1]\n}\n"


def names(mapping):
    return [line.split()[0] for line in mapping.circuit().splitlines() if not line.startswith("qubit")]


def test_an_opaque_gate_on_one_qubit_is_an_instruction(referee):
    mapping = ion.map_circuit(QASM2 + "opaque kick(a, b) x;\nh q[0];\nkick(0.5, 2) q[0];", QUICK)
    assert names(mapping) == ["h", "kick(0.5;2.0)"]
    assert replayed(referee, mapping.circuit(), mapping.trace(), 2) == mapping.program.latency_us


@pytest.mark.parametrize(
    ("text", "language", "two_ion_instructions"),
    [
        ("OPENQASM 3.0;\nqubit[3] q;\nprx(0.1, 0.2) q[0];\necr q[0], q[1];\niswap q[1], q[2];", None, 3),
        ("H 0\nSPP X0*Y1*Z2\n", "stim", 4),
    ],
)
def test_other_gates_are_decomposed(referee, text, language, two_ion_instructions):
    mapping = ion.map_circuit(text, QUICK, language)
    assert mapping.report["two_ion_instructions"] == two_ion_instructions
    assert replayed(referee, mapping.circuit(), mapping.trace(), 2) == mapping.program.latency_us


@pytest.mark.parametrize(
    ("text", "language", "cause", "line"),
    [
        (QASM3 + "h q[0];\n@mine\ncx q[0], q[1];\n@more\nh q[1];", None, "labels and attributes are dropped", 6),
        (QASM3 + "#pragma braket verbatim\nbox {\nx q[0];\n}", None, "verbatim regions are decomposed", 5),
        ('OPENQASM 3.0;\ninclude "stdgates.inc";\ncx $0, $3;', None, "pins to physical qubits are dropped", 0),
        (STIM_ROUNDS, "stim", "detectors, observables and coordinates are dropped", 0),
    ],
)
def test_what_is_dropped_gets_one_warning(text, language, cause, line):
    with pytest.warns(QirWarning) as caught:
        ion.map_circuit(text, QUICK, language)
    assert [each.message.line for each in caught if each.message.cause.startswith(cause)] == [line]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (QASM2 + "opaque ms a, b;\nms q[0], q[1];", "`ms` is opaque, but"),
        (QASM3 + "input duration t;\ndelay[t] q[0];", "no instruction for a wait"),
        (QASM3 + "input float t;\nrz(t) q[0];", "no symbolic angles"),
    ],
)
def test_what_a_trace_cannot_express_is_refused_at_its_line(text, cause):
    with pytest.raises(QirError, match=cause) as caught:
        ion.map_circuit(text, QUICK)
    assert caught.value.line == 5


def test_a_warning_in_a_design_names_its_file(tmp_path):
    (path := tmp_path / "ONE.qasm").write_text(QASM2 + "h q[0];\nbarrier q;")
    with pytest.warns(QirWarning, match="ONE.qasm:5:1: warning: barriers"):
        ion.design({"ONE": path}, sizes=[1], options=QUICK)


def test_an_opaque_gate_in_a_workload_is_the_operation_of_its_name():
    workload = ion.Workload(QASM2 + "opaque magic a, b, c;\nh q[0];\nmagic q[0], q[1], q[2];")
    assert workload.critical_path({"H": 10, "MAGIC": 50}, 1).weights == {"MAGIC": 1, "H": 1}


def test_a_workload_warns_of_its_waits():
    with pytest.warns(QirWarning, match="5:1: warning: waits and barriers do not count"):
        ion.Workload(QASM3 + "h q[0];\ndelay[100ns] q[0];")
