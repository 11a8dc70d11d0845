"""Tagged rows and barriers stop every rewrite, and the gates that other compilers write are decomposed."""

from dataclasses import replace
from functools import reduce
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import NAMED, assert_same_state, circuits
from state_vectors import SYMBOL_VALUE, evolved, operations_of, program_of, random_state

from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.gates.matrices import rotation
from qir.core.gates.operation import on
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.passes.decomposition.decompose import Decompose
from qir.passes.decomposition.raise_controls import RaiseControls
from qir.passes.decomposition.split_phases import SplitPhases
from qir.passes.optimize.cancel import Cancel
from qir.passes.optimize.drop_phases import DropPhases
from qir.passes.optimize.elide_swaps import ElideSwaps
from qir.passes.optimize.fold_phases import FoldPhases
from qir.passes.optimize.merge_pairs import MergePairs
from qir.passes.optimize.raise_blocks import RaiseBlocks

PASSES = [ElideSwaps(), RaiseControls(), Cancel(), RaiseBlocks(), FoldPhases(), MergePairs(), DropPhases()]
BARRIER = Operation(Gate.BARRIER, (0, 1))
TAGS = (Tag(label="kept"),)


def after(passes, operations, qubits=4, **fields):
    program = program_of(qubits, operations, **{"tags": TAGS, **fields})
    return reduce(lambda program, a_pass: a_pass.transform(program), passes, program)


@given(circuits(4, [gate for gate in NAMED if gate is not Gate.PAULI]), st.integers(0, 1 << 60))
def test_tagged_gates_come_through_as_they_are(operations, chosen):
    operations = [step._replace(tag=chosen >> index & 1) for index, step in enumerate(operations)]
    result = after(PASSES, operations)
    for wire in range(4):
        want, got = ([s for s in run if s.tag and wire in s.qubits] for run in (operations, operations_of(result)))
        assert [(step.gate, step.angles) for step in got] == [(step.gate, step.angles) for step in want]
    got = evolved(random_state(4), operations_of(result)).transpose(result.final_wires or range(4))
    assert_same_state(evolved(random_state(4), operations), got)


@pytest.mark.parametrize("keep_blocks", [False, True])
def test_the_parts_of_a_tagged_gate_keep_its_tag(keep_blocks):
    wide = Operation(Gate.X, (0, 1, 2, 3), controls=(True,) * 3, tag=1)
    pauli = Operation(Gate.PAULI, (0, 1), (0.3,), tag=1, paulis="XY")
    result = after([Decompose(keep_blocks, share=True)], [wide, pauli, on(Gate.CCX, 0, 1, 2)._replace(tag=1)])
    assert {(step.tag, len(step.qubits)) for step in operations_of(result)} == {(1, 1), (1, 2)}


@pytest.mark.parametrize("paulis", ["X", "Y", "ZZ", "XYZ", "YZXY"])
def test_a_pauli_rotation_is_decomposed(paulis):
    width = len(paulis)
    result = after([Decompose()], [Operation(Gate.PAULI, tuple(range(width)), (0.7,), paulis=paulis)] * 2, width)
    want = rotation(paulis, 1.4) @ random_state(width).ravel()
    np.testing.assert_allclose(evolved(random_state(width), operations_of(result)).ravel(), want, atol=1e-12)


@pytest.mark.parametrize("controls", [(), (True,), (False, True)])
@pytest.mark.parametrize("gate", [Gate.PRX, Gate.ECR, Gate.ISWAP])
def test_other_chips_gates_are_decomposed(gate, controls):
    source = Operation(
        gate, tuple(range(len(controls) + gate.qubit_count)), (0.3, 0.8)[: gate.angle_count], controls=controls
    )
    result = operations_of(after([Decompose(keep_blocks=True)], [source]))
    assert gate not in {step.gate for step in result}
    assert_same_state(evolved(random_state(4), [source]), evolved(random_state(4), result))


def test_a_swap_between_barriers_runs():
    result = after([*PASSES, Decompose(), Cancel()], [BARRIER, *[on(Gate.SWAP, 0, 1)] * 2, BARRIER])
    assert [step.gate for step in operations_of(result)] == [Gate.BARRIER, *[Gate.CX] * 6, Gate.BARRIER]


def test_no_phase_crosses_a_barrier_to_a_measurement():
    result = after(PASSES, [on(Gate.RZ, 0, by=0.3), BARRIER, on(Gate.MEASURE, 0)])
    assert operations_of(result)[0] == on(Gate.RZ, 0, by=0.3)


@pytest.mark.parametrize(("initially_zero", "scratch"), [(True, 1), (False, 0)])
def test_only_qubits_in_zero_serve_as_scratch(initially_zero, scratch):
    program = program_of(4, [Operation(Gate.X, (0, 1, 2, 3), controls=(True,) * 3)], device=load_device("line:5"))
    assert Decompose().transform(replace(program, initially_zero=initially_zero)).scratch == scratch


@given(circuits(4, [Gate.PHASES, Gate.H]))
def test_split_phases_keeps_the_unitary(operations):
    device = Device("ions", 4, tuple(combinations(range(4), 2)), gates=("prx", "rxx"))
    result = operations_of(after([SplitPhases()], operations, device=device))
    assert sum(len(step.qubits) > 1 for step in result) <= 5 * sum(step.gate is Gate.PHASES for step in operations)
    assert_same_state(evolved(random_state(4), operations), evolved(random_state(4), result))


@pytest.mark.parametrize("controls", [(), (True,)])
@pytest.mark.parametrize(("gate", "bound"), [(Gate.RZZ_SYM, Gate.RZZ), (Gate.RXX_SYM, Gate.RXX)])
def test_symbolic_pairs_are_decomposed(gate, bound, controls):
    source = Operation(gate, (3, 1, 0)[-2 - len(controls) :], (0.5,), controls=controls)
    want = evolved(random_state(4), [source._replace(gate=bound, angles=(0.5 * SYMBOL_VALUE,))])
    assert_same_state(want, evolved(random_state(4), operations_of(after([Decompose()], [source]))))


def test_three_cnots_are_a_swap():
    result = after(
        [ElideSwaps()], [on(Gate.CX, 0, 1), on(Gate.H, 2), on(Gate.CX, 1, 0), on(Gate.CX, 0, 1), on(Gate.T, 0)]
    )
    assert (operations_of(result), result.final_wires) == ([on(Gate.H, 2), on(Gate.T, 1)], (1, 0, 2, 3))
