import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state

import qir
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation
from qir.passes.qmap import rules
from qir.passes.qmap.cliffords import clifford_tables
from qir.passes.qmap.expand_gates import ExpandGates
from qir.passes.qmap.merge_pulses import MergePulses


def assert_same_action(state, one, other):
    assert abs(np.vdot(evolved(state, one), evolved(state, other))) == pytest.approx(1)


@pytest.mark.parametrize("gate", rules.ALL, ids=lambda gate: gate.mnemonic)
def test_each_rule_makes_its_gate(gate):
    operation = Operation(gate, tuple(range(gate.qubit_count)), (7.1, -0.4, 2.2)[: gate.angle_count])
    steps = operations_of(ExpandGates().transform(program_of(3, [operation])))
    assert {step.gate for step in steps} <= {Gate.RX, Gate.RY, Gate.RX_SYM, Gate.CZ}
    assert all(-math.pi < step.angles[0] <= math.pi for step in steps if step.gate in (Gate.RX, Gate.RY))
    assert_same_action(random_state(1, zeros=2) if gate is Gate.MOVE else random_state(3), [operation], steps)


def test_a_gate_without_a_rule_is_named():
    with pytest.raises(QirError, match=r"`ccx`.*run `decompose`") as raised:
        ExpandGates().transform(program_of(3, [Operation(Gate.CCX, (0, 1, 2), line=7)]))
    assert raised.value.line == 7


def test_there_are_24_cliffords_of_at_most_three_pulses():
    products, words = clifford_tables()
    assert products.shape == (24, 6)
    assert (words >= 0).sum(axis=1).max() == 3


def pulses(eighths):
    axes = st.sampled_from([Gate.RX, Gate.RY])
    return st.builds(lambda gate, n: Operation(gate, (0,), (n * math.pi / 4,)), axes, st.sampled_from(eighths))


@given(st.lists(pulses(range(-9, 10)) | st.just(Operation(Gate.CZ, (0, 1))), max_size=30), st.booleans())
def test_merging_keeps_the_circuit_and_leaves_nothing_to_merge(operations, cliffords):
    merged = MergePulses(cliffords).transform(program_of(2, operations))
    assert_same_action(random_state(2), operations, operations_of(merged))
    assert MergePulses(cliffords).transform(merged) == merged


@given(st.lists(pulses([-2, 2, 4]), max_size=20))
def test_any_clifford_stretch_shrinks_to_three_pulses(operations):
    assert len(operations_of(MergePulses(cliffords=True).transform(program_of(1, operations)))) <= 3


def test_a_qubit_whose_gates_all_cancel_still_needs_a_place():
    program = program_of(2, [Operation(Gate.H, (1,))] * 2)
    merged = MergePulses(cliffords=True).transform(ExpandGates().transform(program))
    assert (operations_of(merged), merged.used_qubits()) == ([], [1])


@pytest.mark.parametrize("mapper", ["trivial", "qmap"])
def test_a_cz_follows_the_direction_of_its_edge(mapper, tmp_path):
    (chip := tmp_path / "chip.json").write_text(
        '{"qubits": 2, "edges": [[1, 0]], "directed": true, "cycles": {"rx": 1, "ry": 1, "cz": 2, "measure": 5}}'
    )
    result = qir.compile("OPENQASM 2.0; qreg q[2]; CX q[0], q[1]; CX q[1], q[0];", chip, mapper=mapper)
    assert [row.qubits for row in operations_of(result.program) if row.gate is Gate.CZ] == [(1, 0)] * 2
    assert result.verify().ok
