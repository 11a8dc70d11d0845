import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from routing_cases import assert_pins_kept, cnots, unplaced_programs
from state_vectors import assert_routed_like, evolved, operations_of, program_of, random_state

from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation
from qir.passes.datta.datta_decompose import DattaDecompose
from qir.passes.datta.datta_place import DattaPlace
from qir.passes.datta.datta_route import DattaRoute
from qir.passes.decomposition.decompose import Decompose


def toffoli(controls):
    active = tuple(control != 1 for control in range(controls))
    return program_of(controls + 1, [Operation(Gate.X, tuple(range(controls + 1))[::-1], line=4, controls=active)])


@pytest.mark.parametrize("controls", range(3, 7))
def test_the_gray_code_is_exact_and_as_long_as_the_paper_counts(controls):
    program, state = toffoli(controls), random_state(controls + 1)
    circuit = operations_of(Decompose().transform(DattaDecompose().transform(program)))
    assert sum(step.gate is Gate.CX for step in circuit) == 3 * 2**controls - 4
    np.testing.assert_allclose(evolved(state, circuit), evolved(state, operations_of(program)), atol=1e-9)


def test_a_gray_code_too_long_is_refused_at_its_line():
    with pytest.raises(QirError, match="the limit is 16") as caught:
        DattaDecompose().transform(toffoli(40))
    assert caught.value.line == 4


@given(unplaced_programs(), st.integers(0, 8), st.integers(0, 99))
def test_random_programs_keep_their_meaning(program, lookahead, seed):
    placed = DattaPlace(generations=5, seed=seed).transform(program)
    assert_pins_kept(program, placed)
    assert_routed_like(program, DattaRoute(lookahead).transform(placed))


def test_the_search_lays_a_shuffled_chain_along_a_line():
    program = cnots(6, [(3, 0), (0, 5), (5, 1), (1, 4), (4, 2)], load_device("line:9"))
    placed = DattaPlace().transform(program)
    assert placed == DattaPlace().transform(program)
    assert DattaRoute().transform(placed).statistics["swaps"] == 0


@pytest.mark.parametrize(("next_gate", "swapped"), [((0, 3), {0, 1}), ((1, 3), {1, 2})])
def test_lookahead_chooses_the_swap_that_helps_the_next_gate(next_gate, swapped):
    program = cnots(4, [(0, 2), next_gate], load_device("line:4"), initial_layout=(0, 1, 2, 3))
    assert set(operations_of(DattaRoute(lookahead=1).transform(program))[0].qubits) == swapped


def test_a_circuit_too_wide_is_refused():
    with pytest.raises(QirError, match="uses or pins 3 qubits"):
        DattaPlace().transform(cnots(3, [(0, 1), (1, 2)], load_device("line:2")))
