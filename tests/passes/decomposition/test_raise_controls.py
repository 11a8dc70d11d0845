import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state

from qir.core.gates import Gate
from qir.core.gates.definitions import on
from qir.core.table import GateTable, Operation
from qir.passes.decomposition.commutators import merged
from qir.passes.decomposition.decompose import Decompose
from qir.passes.decomposition.raise_controls import RaiseControls
from qir.passes.decomposition.toffolis import with_toffolis
from qir.passes.optimize.kernels.raising import raised


def ladder(controls, borrowed, target):
    """Lemma 7.2 of Barenco et al."""
    targets = [*borrowed, target]
    rungs = [on(Gate.CCX, controls[i + 2], targets[i], targets[i + 1]) for i in range(len(borrowed))]
    down_and_up = [*rungs[-2::-1], on(Gate.CCX, controls[0], controls[1], targets[0]), *rungs[:-1]]
    return [rungs[-1], *down_and_up] * 2


def clifford_t(qubits, circuit):
    return Decompose().transform(program_of(qubits, circuit))


def assert_equal_up_to_phase(qubits, first, second):
    state = random_state(qubits)
    assert abs(np.vdot(evolved(state, first), evolved(state, second))) == pytest.approx(1)


def shuffled(circuit, random):
    """Another order that keeps each qubit's gates in theirs."""
    free_at, keyed = {}, []
    for operation in circuit:
        time = max(free_at.get(qubit, 0) for qubit in operation.qubits) + random.uniform(0.1, 5)
        free_at |= dict.fromkeys(operation.qubits, time)
        keyed.append((time, operation))
    return [operation for _, operation in sorted(keyed)]


@given(st.integers(3, 8), st.randoms(use_true_random=True))
def test_a_ladder_in_clifford_t_becomes_one_gate_in_any_order(count, random):
    program = clifford_t(2 * count, ladder(range(count), range(count, 2 * count - 2), 2 * count - 1))
    program = program_of(2 * count, shuffled(operations_of(program), random))
    result = RaiseControls().transform(program)
    assert operations_of(result) == [Operation(Gate.X, (*range(count), 2 * count - 1), controls=(True,) * count)]
    assert result.used_qubits() == program.used_qubits()


def test_nested_ladders_become_one_gate():
    halves = ladder([0, 1, 2], [4], 6) + ladder([3, 4, 5, 6], [0, 1], 7)
    result = RaiseControls().transform(program_of(8, halves * 2))
    assert operations_of(result) == [Operation(Gate.X, (0, 1, 2, 3, 4, 5, 7), controls=(True,) * 6)]


@pytest.mark.parametrize("fence", [Gate.BARRIER, Gate.MEASURE, Gate.RESET, Gate.H])
@pytest.mark.parametrize("qubit", [2, 3, 4])
def test_nothing_merges_across_another_operation(fence, qubit):
    outer, inner = on(Gate.CCX, 2, 3, 4), on(Gate.CCX, 0, 1, 3)
    circuit = [outer, inner, on(fence, qubit), outer]
    assert merged(circuit) == circuit


def test_a_run_that_would_not_gain_stays():
    program = clifford_t(5, ladder([0, 1, 2], [3], 4)[:3])
    assert RaiseControls().transform(program) == program


@st.composite
def networks(draw):
    """Gates from a small stock, so that many have twins, with whole ladders among them."""
    kinds = st.sampled_from([Gate.CCX] * 10 + [Gate.CX, Gate.X] * 2 + [Gate.H, Gate.T, Gate.CCZ, Gate.CSWAP, Gate.CZ])
    stock = []
    for gate, qubits in draw(st.lists(st.tuples(kinds, st.permutations(range(7))), min_size=2, max_size=7)):
        stock += [[on(gate, *qubits[: gate.qubit_count])]] * 4 + [ladder(qubits[:4], qubits[4:6], qubits[6])]
    return [gate for piece in draw(st.lists(st.sampled_from(stock), min_size=4, max_size=25)) for gate in piece]


@given(networks())
def test_merging_keeps_the_meaning(circuit):
    assert_equal_up_to_phase(7, circuit, merged(circuit))


@given(networks())
def test_reading_toffolis_keeps_the_meaning(circuit):
    for table in GateTable.of(circuit), clifford_t(7, circuit).body[0]:
        assert_equal_up_to_phase(7, circuit, with_toffolis(raised(table)))
