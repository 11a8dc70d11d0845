from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routing_cases import assert_pins_kept, cnots, unplaced_programs

from qir.core.devices.loading import exclude, load_device
from qir.core.diagnostics import QirError
from qir.passes.qmap import assignment
from qir.passes.qmap.place_ilp import PlaceIlp
from qir.passes.qmap.place_trivial import PlaceTrivial


@settings(max_examples=15)
@given(st.lists(st.sampled_from(list(combinations(range(5), 2))), min_size=1, max_size=10), st.booleans())
def test_the_integer_program_finds_the_optimum_from_a_poor_start(pairs, pinned):
    problem = assignment.Assignment(5, Counter(pairs), load_device("surface7").distances, {0: 0} if pinned else {})
    every = np.array([places for places in permutations(range(7), 5) if not pinned or places[0] == 0])
    places = assignment._branch_and_bound(problem, every[problem.cost(every).argmax()], node_limit=10_000)
    assert len(set(places)) == 5
    assert problem.cost(places) == problem.cost(every).min()


@settings(max_examples=20)
@pytest.mark.parametrize("place", [PlaceIlp(nodes=5), PlaceTrivial()], ids=lambda place: place.name)
@given(program=unplaced_programs())
def test_every_used_qubit_gets_its_own_place(place, program):
    placed = place.transform(program)
    assert_pins_kept(program, placed)
    assert all(placed.initial_layout[qubit] is not None for qubit in program.used_qubits())


def test_only_the_first_gates_count():
    device = load_device("line:3")
    program = cnots(3, [(0, 1), (1, 2)] + [(0, 2)] * 5, device)
    assert PlaceIlp(gates=2).transform(program).initial_layout[1] == 1
    assert PlaceIlp().transform(program).initial_layout[1] != 1


def test_a_chain_is_embedded_in_a_large_chip():
    device, pairs = load_device("eagle127"), [(qubit, qubit + 1) for qubit in range(6)]
    layout = PlaceIlp().transform(cnots(7, pairs, device)).initial_layout
    assert [device.distances[layout[a], layout[b]] for a, b in pairs] == [1] * 6


def test_dead_qubits_are_skipped():
    device = exclude(load_device("surface17"), [1], [])
    assert PlaceTrivial().transform(cnots(4, [(0, 1), (1, 3)], device)).initial_layout == (0, 2, None, 3)


def test_too_large_an_integer_program_is_refused():
    program = cnots(40, [(qubit, qubit + 1) for qubit in range(39)], load_device("eagle127"))
    with pytest.raises(QirError, match="join 40 qubits"):
        PlaceIlp(gates=100).transform(program)
