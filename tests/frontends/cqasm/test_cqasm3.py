import numpy as np
import pytest
from state_vectors import evolved, operations_of

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.source import Source
from qir.frontends import read


def parse(body):
    return read(Source.from_text(f"version 3.0\nqubit[3] q; qubit a\nbit[2] b\n{body}"))


def test_one_gate_on_several_qubits():
    program = parse("init q[0, 1]\nCNOT q[0:1], q[2, 0]\nwait(4) q[1:2]\nbarrier q\nb[1, 0] = measure q[0:1] // end")
    assert [(op.gate, op.qubits, op.arg) for op in operations_of(program)] == [
        (Gate.RESET, (0,), 0), (Gate.RESET, (1,), 0), (Gate.CX, (0, 2), 0), (Gate.CX, (1, 0), 0),
        (Gate.WAIT, (1,), 4), (Gate.WAIT, (2,), 4), (Gate.BARRIER, (0, 1, 2), 0),
        (Gate.MEASURE, (0,), 1), (Gate.MEASURE, (1,), 0),
    ]  # fmt: skip


def test_integers_divide_as_integers():
    assert [op.angles for op in operations_of(parse("Rx(1/2) a; Rx(1./2) a"))] == [(0,), (0.5,)]


def test_a_gate_that_comes_to_nothing_still_uses_its_qubits():
    assert parse("ctrl.pow(0).X a, q[1]").used_qubits() == [1, 3]


@pytest.mark.parametrize(("measure", "eigenstate"), [("measureY", [1, 1j]), ("measure(-2, 0, 0)", [1, -1])])
def test_measurement_along_an_axis(measure, eigenstate):
    operations = operations_of(parse(f"b[0] = {measure} q[0]"))
    before = operations[: len(operations) // 2]
    assert abs(evolved(np.array(eigenstate, complex), before)[1]) == pytest.approx(0)


@pytest.mark.parametrize(
    ("body", "place", "cause"),
    [
        ("h a", "4:1", "did you mean `H`"),
        ("measure a", "4:1", "needs a bit"),
        ("inv.ctrl.X a, q[0]", "4:1", "only to a gate on one qubit"),
        ("CNOT a, a", "4:1", "twice"),
        ("init a\nX a\ninit a", "6:1", "before any other use"),
        ("X a[0]", "4:3", "a register to index"),
        ("qubit[10000000000] r", "4:1", "the limit is"),
        ("bit a", "4:5", "already declared"),
        ("Rn(0, 0, 0, 1, 1) a", "4:1", "no direction"),
        ("Rx(10 ** 10 ** 10) a", "4:4", "infinite"),
    ],
)
def test_errors(body, place, cause):
    with pytest.raises(QirError, match=f"<input>:{place}: error: .*{cause}"):
        parse(body)
