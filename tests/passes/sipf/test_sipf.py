from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from routing_cases import assert_pins_kept, cnots, unplaced_programs
from state_vectors import assert_routed_like, program_of

from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import on
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.passes.sipf.embedding import Embedder
from qir.passes.sipf.kernels.conflicts import ConflictSearch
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


def pooled_conflicts(chip, edges, allowed):
    """The paper's search as it is written: every vertex of the frontier, in every order."""
    dag, by_size = nx.DiGraph(edges), {}

    def extend(places, room):
        frontier = [v for v in dag if v not in places and dag.pred[v] and dag.pred[v].keys() <= places.keys()]
        by_size.setdefault(len(places), set()).update(frontier)
        if not frontier and len(places) < len(dag):
            frontier, room = [len(places)], chip.subgraph(chip.nodes - places.values())
        for vertex, qubit in product(frontier, room.nodes - places.values()):
            beside_parents = all(chip.has_edge(places[parent], qubit) for parent in dag.pred[vertex])
            if beside_parents and allowed[vertex, qubit] and room.degree[qubit] >= dag.degree[vertex]:
                extend(places | {vertex: qubit}, room)

    extend({}, chip)
    return by_size[max(by_size)]


@given(unplaced_programs(), st.integers(1, 7), st.integers(0, 1000))
def test_the_conflicts_are_those_of_the_papers_search(program, count, seed):
    device, (pairs, _) = program.device, ComingPairs(program.body[0]).since(0, count)
    allowed = np.random.default_rng(seed).random((program.width, device.qubits)) < 0.9
    order = Embedder(device, optimal=False)._order(pairs, allowed)
    edges = sorted((sorted(map(order.index, pair)) for pair in pairs), key=max)
    conflicted = ConflictSearch(device.distances, device.neighbours).run(edges, allowed[order], 10**6)
    assert set(np.flatnonzero(conflicted)) == pooled_conflicts(nx.Graph(device.edges), edges, allowed[order])


def test_conflicts_are_pooled_over_the_frontier():
    """Two triangles share wire 0. No third corner fits on a grid, and the cut is where the later one closes."""
    bow_tie = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (3, 4)]
    device = load_device("grid:3x3")
    conflicted = ConflictSearch(device.distances, device.neighbours).run(
        sorted(bow_tie, key=max), np.ones((5, 9)), 1000
    )
    assert np.flatnonzero(conflicted).tolist() == [2, 4]


@pytest.mark.parametrize("optimal", [False, True])
def test_tagged_and_opaque_operations_arrive_in_order_on_edges(optimal):
    steps = [on(Gate.CX, 0, 1), on(Gate.CX, 1, 2), Operation(Gate.OPAQUE, (2, 0), arg=7, tag=1)]
    steps += [Operation(Gate.OPAQUE, (1,), tag=1), on(Gate.ISWAP, 1, 3)._replace(tag=2), on(Gate.CX, 3, 0)]
    program = program_of(4, steps, device=load_device("line:4"), tags=(Tag("own"), Tag(label="a")))
    routed = SipfRoute(optimal).transform(SipfPlace(optimal).transform(program))
    wire_on, found = {place: wire for wire, place in enumerate(routed.initial_layout)}, []
    for step in routed.body[0].operations():
        assert max(step.qubits) - min(step.qubits) == len(step.qubits) - 1
        if step.gate is Gate.SWAP:
            a, b = step.qubits
            wire_on[a], wire_on[b] = wire_on[b], wire_on[a]
        else:
            found.append(step._replace(qubits=tuple(wire_on[qubit] for qubit in step.qubits)))
    assert found == steps


def test_an_opaque_pair_counts_in_the_placement():
    steps = [Operation(Gate.OPAQUE, pair, tag=1) for pair in ((0, 3), (3, 1), (1, 2))]
    program = program_of(4, steps, device=load_device("line:4"), tags=(Tag("own"),))
    assert SipfRoute().transform(SipfPlace().transform(program)).statistics["swaps"] == 0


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
