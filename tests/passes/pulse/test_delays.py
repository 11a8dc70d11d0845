"""Delays that are parameters, from the source text to `bind`."""

import json
from collections import Counter

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from qblox_bench import chip
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter

import qir
from qir.backends.delays import with_common_parameters, with_delays
from qir.core.devices.rules import violations
from qir.core.gates import Gate
from qir.core.timing import end_cycles
from qir.passes.setup.bind import Bind

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; input duration gap; qubit[3] q; bit[3] c; '
ECHO = HEAD + "sx q[0]; cz q[1], q[2]; delay[gap / 2] q[0]; x q[0]; h q[1]; delay[gap / 2 + 40ns] q[0]; c = measure q;"


def starts(result, qubit):
    (table,) = result.program.body
    idle = (Gate.WAIT, Gate.BARRIER)
    return [op.start for op in table.operations() if qubit in op.qubits and op.gate not in idle]


@pytest.fixture(scope="module")
def echo():
    return qir.compile(ECHO, "surface17", initial_layout=[0, 5, 8])


@given(st.integers(0, 5000))
def test_any_length_is_exact_and_leaves_the_schedule_legal(echo, cycles):
    bound = echo.bind({"gap": 40 * cycles})
    first, second, measured = starts(bound, 0)
    assert (second - first, measured - second) == (1 + cycles, 1 + cycles + 2)
    assert list(violations(bound.program.body[0], bound.program.device, timed=True)) == []


def test_a_value_before_compiling_gives_the_same_gaps():
    first, second, measured = starts(qir.compile(ECHO, "surface17", initial_layout=[0, 5, 8], bind={"gap": 400}), 0)
    assert (second - first, measured - second) == (11, 13)


def test_delays_add_across_a_barrier_and_overlap_without_one(tmp_path):
    def length(between):
        text = f"{HEAD} x q; delay[gap] q[0]; {between} delay[gap] q[1]; x q;"
        return qir.compile(text, chip(tmp_path), keep_placement=True, level=0).bind([400]).report["latency_cycles"]

    assert (length(""), length("barrier q;")) == (110, 210)


STATEMENTS = [
    "x q[0];", "x q[2];", "cz q[0], q[1];", "cz q[1], q[2];", "barrier q;", "barrier q[1], q[2];", "delay[gap] q[0];",
    "delay[gap] q[1], q[2];", "c[1] = measure q[1];",
]  # fmt: skip


@given(st.lists(st.sampled_from(STATEMENTS), max_size=8))
@example(["cz q[0], q[1];", "barrier q;", "delay[gap] q[0];", "x q[0];", "c[1] = measure q[1];"])
def test_the_spelt_schedule_is_that_of_the_bound_program(statements):
    source = f"{HEAD} {' '.join(statements)} barrier q; delay[gap] q[0]; x q;"
    result = qir.compile(source, "line:3:prx=1,cz=2,measure=7,cycle_ns=1", keep_placement=True)
    (table,), device = result.program.body, result.program.device
    spelt = with_common_parameters(with_delays(table, end_cycles(table, device)), range(3))
    free, found = Counter(), {qubit: [] for qubit in range(3)}
    for op in spelt.operations():
        start = max(free[qubit] for qubit in op.qubits)
        length = {Gate.WAIT_SYM: 100, Gate.WAIT: op.arg, Gate.BARRIER: 0}.get(op.gate)
        for qubit in op.qubits:
            free[qubit] = start + (device.cycles[op.gate.mnemonic] if length is None else length)
            found[qubit] += [start] * (length is None)
    assert found == {qubit: starts(result.bind([100]), qubit) for qubit in range(3)}


def test_qiskit_gets_the_delay_on_every_qubit_of_the_schedule(echo):
    symbolic = [item for item in echo.to_qiskit(delays=True).data if item.is_parameterized()]
    assert list(Counter(item.qubits for item in symbolic).values()) == [2, 2, 2]


def test_different_delays_side_by_side_are_scheduled_once_they_are_bound(tmp_path):
    text = f"{HEAD} input duration other; x q; delay[gap] q[0]; delay[other] q[1]; x q;"
    result = qir.compile(text, chip(tmp_path), keep_placement=True, level=0)
    with pytest.raises(qir.QirError, match="put a barrier between them"):
        result.emit("qasm3")
    with pytest.warns(qir.QirWarning, match="made anew"):
        bound = result.bind({"gap": 400, "other": 80})
    assert (starts(bound, 0), starts(bound, 1), bound.verify().status) == ([0, 105], [80, 105], "verified")


def test_a_length_is_rounded_up_with_a_warning_and_never_negative(echo):
    with pytest.warns(qir.QirWarning, match="25 cycles is rounded up") as caught:
        echo.bind([10])
    assert "a delay of 0.25 cycles is rounded up to 1" in str(caught[0].message)
    with pytest.raises(qir.QirError, match="cannot be negative"):
        echo.bind([-200])


def test_a_fixed_wait_that_a_parameter_lengthens_gets_a_warning(tmp_path):
    text = f"{HEAD} x q; delay[gap] q[0]; delay[20ns] q[1]; x q[0]; x q[0]; x q[1];"
    result = qir.compile(text, chip(tmp_path), keep_placement=True, level=0)
    with pytest.warns(qir.QirWarning, match="this wait grows"):
        result.bind([400])


@pytest.mark.filterwarnings("ignore:.*placeholder")
def test_a_bound_rotation_is_a_gate_of_the_device(tmp_path):
    result = qir.compile(HEAD + "input float a; rx(a) q[0]; rz(a) q[0];", chip(tmp_path)).bind({"a": 0.3})
    assert set(result.program.body[0].gate) == {Gate.PRX}
    assert len(json.loads(result.emit("qblox"))["sequencers"]) == 1


def test_a_value_that_leaves_a_native_angles_range_is_folded_or_refused(tmp_path):
    cycles = {"prx": 5, "rzz": 9, "cz": 9, "measure": 9, "reset": 9}
    device = chip(tmp_path, gates=["prx", "cz", "rzz"], parametric_gates=["rzz"], cycles=cycles)
    circuit = QuantumCircuit(2)
    circuit.rzz(Parameter("a"), 0, 1)
    result = qir.compile(circuit, device)
    program = result.program
    for angle in (-2, 0, 3):
        with pytest.warns(qir.QirWarning, match="made anew"):
            bound = result.bind([angle])
        assert bound.verify().status == "verified"
        assert bound.report["two_qubit_gates"] == bool(angle)
    assert Gate.RZZ in Bind(values=(0.4,)).transform(program).body[0].gate
    with pytest.raises(qir.QirError, match="give `rzz` the angle -2, and six takes one from 0 to"):
        Bind(values=(-2,)).transform(program)
