import itertools
import math
from dataclasses import replace

import pytest
from cqasm_oracles import consult
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import operations_of

import qir
from qir.backends import cqasm, cqasm3
from qir.backends.cqasm.decisions import cases, decide
from qir.core.conditions import Combine, Compare, holds
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import Gate
from qir.core.program import For, If, Program, Register, While, join
from qir.core.source import Source
from qir.core.table import GateTable, Operation
from qir.frontends import read

DEVICE = load_device("surface17")


def logical(*body):
    return Program((Register("q", 6),), (Register("c", 3),), join(body))


def timed(*body):
    return replace(logical(*body), device=DEVICE, physical=True, timed=True)


def run(*operations):
    return GateTable.of(operations)


def flip(qubit, start=0):
    return Operation(Gate.RX, (qubit,), (math.pi,), start=start)


def measure(qubit, bit, start=0):
    return Operation(Gate.MEASURE, (qubit,), arg=bit, start=start)


def body_of(text):
    return text.split("\n\n", 1)[1].splitlines()


def test_a_schedule():
    table = run(
        flip(0, 1),
        Operation(Gate.RX, (2,), (-math.pi,), start=1),
        Operation(Gate.CZ, (0, 2), start=2),
        Operation(Gate.BARRIER, (0, 2), start=4),
        Operation(Gate.RY, (0,), (1e-5,), start=4),
        measure(2, 0, 4),
        Operation(Gate.WAIT, (0,), arg=30, start=5),
    )
    assert body_of(cqasm.emit(timed(table))) == [
        "skip 1",
        "{ x q[0] | rx q[2], -3.141592653589793 }",
        "cz q[0], q[2]",
        "skip 1",
        "{ ry q[0], 0.000010000000000 | measure_z q[2] }",
        "skip 30",
    ]


PULSES = st.tuples(st.sampled_from([Gate.RX, Gate.RY]), st.sampled_from([math.pi, -math.pi, -math.pi / 2, 0.1]))


@given(st.lists(st.tuples(PULSES, st.integers(0, 16), st.integers(0, 9)), min_size=1))
def test_a_schedule_reads_back_here_and_in_the_referee(referee, pulses):
    operations = [Operation(gate, (qubit,), (angle,), start=start) for (gate, angle), qubit, start in pulses]
    operations.sort(key=lambda operation: operation.start)
    text = cqasm.emit(timed(run(*operations)))
    expected = [(op.start, op.qubits, pytest.approx(op.angles[0])) for op in operations]
    assert [(op.start, op.qubits, op.radians) for op in referee.timed.read(text)] == expected
    assert [(op.start, op.qubits, op.angles[0]) for op in operations_of(read(Source.from_text(text)))] == expected


BITS = st.lists(st.integers(0, 2), min_size=1, max_size=3, unique=True).map(tuple)
CONDITIONS = st.recursive(
    st.builds(Compare, BITS, st.sampled_from(["==", "!=", "<", "<=", ">", ">="]), st.integers(-1, 9)),
    lambda inner: st.builds(
        Combine, st.sampled_from(["all", "any", "odd"]), st.lists(inner, min_size=1, max_size=3).map(tuple)
    ),
    max_leaves=4,
)


@given(CONDITIONS)
def test_exactly_one_case_holds_where_the_condition_does(condition):
    paths = list(cases(decide(condition, {}), True))
    for values in itertools.product((False, True), repeat=3):
        assert sum(all(values[bit] == value for bit, value in path.items()) for path in paths) == holds(
            condition, values
        )


@pytest.mark.parametrize("stage", [logical, timed])
def test_conditions_follow_the_measured_qubit_on_qx(stage):
    conditions = [
        Compare((0, 1), "==", 2),
        Compare((1, 0, 2), "<", 3),
        Combine("odd", (Compare((0,), "==", 0), Compare((1,), "==", 1))),
    ]
    programs, expected = [], []
    for condition, (first, second) in itertools.product(conditions, itertools.product((0, 1), repeat=2)):
        prepare = run(*[flip(3)] * first, *[flip(1)] * second, measure(3, 0, 1), measure(1, 1, 1))
        nested = If(Compare((0,), "==", 0), (run(flip(5)),))
        branch = If(condition, (run(flip(0)), nested), (run(flip(2)),))
        finish = run(measure(0, 2))
        programs.append(stage(prepare, For(3, (branch,)), finish))
        taken = holds(condition, [first, second, 0])
        expected.append(([taken, second, not taken, first, 0, taken and not first], [taken, second, 0, first]))
    texts = [cqasm.emit(replace(program, device=program.device and load_device("surface7"))) for program in programs]
    for text, answer, (qubits, bits) in zip(texts, consult(1, texts), expected):
        (label,) = (label for label, parts in answer["state"].items() if math.hypot(*parts) > 0.5)
        assert [int(digit) for digit in reversed(label)][:6] == qubits, text
        assert answer["bits"][:4] == bits, text


def structured():
    again = run(flip(4), measure(4, 0, 1))
    return (
        again,
        While(Compare((0,), "==", 0), (again,)),
        While(Compare((0,), "==", 1), (again,)),
        For(2, (For(5, (run(flip(0)),)),)),
        If(Compare((0,), "==", 0), (run(Operation(Gate.RESET, (1,))),), (run(flip(2)),)),
    )


def test_version_1_2_is_accepted_and_reads_back():
    texts = [cqasm.emit(stage(*structured())) for stage in (logical, timed)]
    assert consult(1, texts) == [{}, {}]
    for text in texts:
        assert text.startswith("version 1.2")
        assert cqasm.emit(read(Source.from_text(text))) == text


def test_a_branch_waits_for_the_measurement_and_the_feedback():
    text = cqasm.emit(timed(run(measure(3, 0)), If(Compare((0,), "==", 0), (run(flip(1)),))))
    assert body_of(text) == ["measure_z q[3]", "skip 28", "not b[3]", "{ c-x b[3], q[1] | not b[3] }"]


@pytest.mark.parametrize(
    "between", [run(measure(0, 1)), run(Operation(Gate.RESET, (0,))), If(Compare((0,), "==", 1), (run(measure(1, 0)),))]
)
def test_a_condition_on_an_overwritten_bit_names_another_format(between):
    program = logical(run(measure(0, 0)), between, If(Compare((0,), "==", 1), (run(flip(1)),), line=9))
    with pytest.raises(QirError, match=r":9:1: error: this condition reads c\[0\].*OpenQASM 3"):
        cqasm.emit(program)


def test_a_later_round_may_overwrite_a_bit():
    body = If(Compare((0,), "==", 1), (run(flip(1)),)), run(measure(0, 1))
    with pytest.raises(QirError, match="OpenQASM 3"):
        cqasm.emit(logical(run(measure(0, 0)), For(2, body)))


def test_an_overwritten_result_is_reported():
    with pytest.warns(QirWarning, match=r"overwrites c\[0\]"):
        cqasm.emit(logical(run(measure(0, 0), measure(0, 1))))


@pytest.mark.parametrize("backend", [cqasm, cqasm3])
@pytest.mark.parametrize(
    "operation",
    [
        Operation(Gate.RX_SYM, (0,), (1.0,)),
        Operation(Gate.WAIT_NS, (0,), (20.0,)),
        Operation(Gate.X, (0, 1, 2, 3), controls=(True,) * 3),
    ],
)
def test_what_cannot_be_expressed_names_another_format(backend, operation):
    with pytest.raises(QirError, match="OpenQASM 3"):
        backend.emit(logical(run(operation)))


def test_cqasm_3_shows_a_schedule_as_waits_and_unrolls_loops():
    text = cqasm3.emit(timed(For(2, (run(flip(0), Operation(Gate.CZ, (0, 2), start=1)),))))
    assert text.splitlines()[5:] == ["X q[0]", "wait(1) q[2]", "CZ q[0], q[2]"] * 2


def test_cqasm_3_renames_only_what_it_must():
    table = run(Operation(Gate.WAIT, (0, 1, 2), arg=3), measure(2, 0))
    text = cqasm3.emit(Program((Register("pi", 2), Register("α", None)), (Register("out", None),), (table,)))
    assert text.endswith("out = measure _\n")
    assert "errors" not in consult(3, [text])[0]


@pytest.mark.parametrize("node", [If(Compare((0,), "==", 1), (run(flip(0)),)), For(10**12, (run(flip(0)),))])
def test_cqasm_3_has_no_control_flow(node):
    with pytest.raises(QirError, match="OpenQASM 3"):
        cqasm3.emit(logical(node))


@pytest.mark.parametrize("language", ["cqasm", "cqasm3"])
def test_a_native_gate_that_becomes_cnots_gets_a_warning(language):
    result = qir.compile('OPENQASM 3; include "stdgates.inc"; qubit[2] q; cz q[0], q[1];', "line:2:rz,rx,rzz")
    with pytest.warns(qir.QirWarning, match="CNOTs in place of the native `rzz`"):
        result.emit(language)
