import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from routing_cases import assert_pins_kept, cnots, unplaced_programs
from state_vectors import assert_routed_like

from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.passes.sipf.embedding import Embedder
from qir.passes.sipf.pairs import ComingPairs
from qir.passes.sipf.sipf_place import SipfPlace
from qir.passes.sipf.sipf_route import SipfRoute


@given(unplaced_programs(), st.booleans(), st.booleans(), st.booleans())
def test_random_programs_keep_their_meaning(program, optimal, nearest, restore):
    placed = SipfPlace(optimal).transform(program)
    assert_pins_kept(program, placed)
    routed = SipfRoute(optimal, nearest, restore).transform(placed)
    assert_routed_like(program, routed)
    assert not restore or routed.final_layout == routed.initial_layout


@given(unplaced_programs())
def test_an_optimal_partition_is_the_longest_that_networkx_embeds(program):
    pairs, _ = ComingPairs(program.body[0]).since(0, 100)
    chip = nx.Graph(program.device.edges)
    prefixes = [nx.Graph(pairs[: count + 1]) for count in range(len(pairs))]
    longest = sum(nx.isomorphism.GraphMatcher(chip, prefix).subgraph_is_monomorphic() for prefix in prefixes)
    anywhere = np.ones((program.width, program.device.qubits), bool)
    assert Embedder(program.device, optimal=True).longest_prefix(pairs, anywhere)[0] == longest


def test_the_failure_heuristic_can_cut_further_back_than_needed():
    """The last pair closes a square, but the search meets the conflict at the third."""
    square, anywhere = [(0, 2), (1, 2), (1, 3), (0, 3)], np.ones((4, 6), bool)
    embedders = [Embedder(load_device("line:6"), optimal) for optimal in (False, True)]
    assert [embedder.longest_prefix(square, anywhere)[0] for embedder in embedders] == [2, 3]


def test_islands_that_fit_need_no_swap():
    program = cnots(6, [(0, 5), (1, 4), (4, 2), (2, 3), (3, 1)], load_device("grid2x3"))
    assert SipfRoute().transform(SipfPlace().transform(program)).statistics["swaps"] == 0


def test_a_layout_that_serves_is_kept():
    program = cnots(2, [(0, 1)], load_device("line:6"), initial_layout=(5, 4))
    assert SipfRoute().transform(program).final_layout == (5, 4)


def test_a_triangle_on_a_line_takes_two_partitions():
    program = cnots(3, [(0, 1), (1, 2), (0, 1), (0, 2)], load_device("line:3"))
    statistics = SipfRoute(nearest=True).transform(SipfPlace().transform(program)).statistics
    assert (statistics["partitions"], statistics["swaps"]) == (2, 1)


def test_routing_needs_a_layout():
    with pytest.raises(QirError, match="needs a place for every qubit"):
        SipfRoute().transform(cnots(2, [(0, 1)], load_device("line:2")))
