"""Each optimising pass keeps the meaning of any circuit, by itself and after the others."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import LADDERS, NAMED, REVERSIBLE, SYMBOLS, assert_same_state, circuits
from state_vectors import evolved, operations_of, program_of, random_state

from qir.core.gates import Gate
from qir.core.table import Operation
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.drop_phases import DropPhases
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.optimize.fold_phases import FoldPhases
from qir.passes.optimize.merge_pairs import MergePairs
from qir.passes.optimize.raise_blocks import RaiseBlocks

PASSES = [Cancel(), ElideSwaps(), FoldPhases(), MergePairs(), RaiseBlocks()]
QUBITS = 4
CIRCUITS = st.tuples(st.integers(3, QUBITS), st.sampled_from([NAMED, REVERSIBLE, LADDERS, SYMBOLS])).flatmap(
    lambda choice: circuits(*choice)
)


def assert_unitary_kept(operations, passes):
    result = reduce(lambda program, a_pass: a_pass.transform(program), passes, program_of(QUBITS, operations))
    got = evolved(random_state(QUBITS), operations_of(result))
    assert_same_state(evolved(random_state(QUBITS), operations), got.transpose(result.final_wires or range(QUBITS)))
    assert result.used_qubits() == program_of(QUBITS, operations).used_qubits()


@pytest.mark.parametrize("a_pass", PASSES, ids=lambda a_pass: a_pass.name)
@given(operations=CIRCUITS)
def test_a_pass_keeps_the_unitary(a_pass, operations):
    assert_unitary_kept(operations, [a_pass])


@given(CIRCUITS, st.lists(st.sampled_from(PASSES), min_size=2, max_size=6))
def test_passes_keep_the_unitary_in_any_order(operations, passes):
    assert_unitary_kept(operations, passes)


@given(circuits(QUBITS, [Gate.H, Gate.X, Gate.CX, Gate.CZ, Gate.CCX, Gate.RZ, Gate.RY, Gate.CP, Gate.RZZ]))
def test_cancel_never_adds_a_gate(operations):
    assert len(operations_of(Cancel().transform(program_of(QUBITS, operations)))) <= len(operations)


@given(CIRCUITS, st.integers(1, QUBITS))
def test_dropped_phases_leave_each_outcome_its_state(operations, measured):
    """Up to a phase for each outcome, so also its probability."""
    readout = [Operation(Gate.MEASURE, (qubit,), arg=qubit) for qubit in range(measured)]
    kept = operations_of(DropPhases().transform(program_of(QUBITS, operations + readout)))
    assert kept[-measured:] == readout
    want, got = (
        evolved(random_state(QUBITS), run).reshape(1 << measured, -1) for run in (operations, kept[:-measured])
    )
    np.testing.assert_allclose(abs(np.vecdot(want, got)), np.vecdot(want, want).real, atol=1e-9)
