import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ion_circuits import circuits, replayed

from qir.backends.ion import trace
from qir.core.diagnostics import QirError
from qir.core.ion.fabric import Fabric
from qir.core.ion.rules import check
from qir.core.source import Source
from qir.frontends.ion import parse
from qir.passes.ion import router
from qir.passes.ion.ion_route_dynamic import IonRouteDynamic
from qir.passes.ion.ion_set_fabric import IonSetFabric
from qir.passes.ion.kernels.distances import distance
from qir.passes.ion.kernels.reservations import FOREVER, Reservations


def routed_at_random(text, fabric_pass, rng):
    program = fabric_pass.transform(parse(Source.from_text(text)))
    wells = rng.choices(program.fabric.interaction_wells, k=len(program.instructions))
    creation_wells = rng.sample(program.fabric.creation_wells, len(program.ancillas))
    return IonRouteDynamic().transform(program.placed(wells, dict(zip(program.ancillas, creation_wells))))


@given(circuits(size=2), st.integers(2, 5), st.integers(0, 99))
def test_any_placement_routes(referee, text, capacity, seed):
    program = routed_at_random(text, IonSetFabric(2, capacity=capacity), random.Random(seed))
    check(program)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(referee.ions, "CAPACITY", capacity)
        assert replayed(referee, text, trace.emit(program), 2) == program.latency_us


@pytest.mark.parametrize("seed", range(5))
def test_a_block_with_every_parking_place_taken_does_not_deadlock(seed):
    rng, count = random.Random(seed), Fabric(1, capacity=2).parking_places
    lines = [f"qubit q{n},0,0,50,100,50" for n in range(count)] + [f"x q{n}" for n in range(count)]
    lines += ["g q{}, q{}".format(*rng.sample(range(count), 2)) for _ in range(100)]
    program = routed_at_random("\n".join(lines), IonSetFabric(1, capacity=2), rng)
    check(program)
    assert program.is_routed


def test_too_many_moves_are_refused(monkeypatch):
    monkeypatch.setattr(router, "MAX_MOVES", 9)
    with pytest.raises(QirError, match="limit of 9 moves"):
        routed_at_random("qubit a,0\nx a\n", IonSetFabric(1), random.Random(0))


def test_distances_are_those_of_the_graph_of_wells():
    graph = nx.grid_2d_graph(21, 21).subgraph(filter(Fabric(2).has_well, nx.grid_2d_graph(21, 21)))
    for well, lengths in nx.all_pairs_shortest_path_length(graph):
        assert {other: distance(well, other) for other in graph} == lengths


@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20) | st.just(FOREVER), st.integers(-2, 2))), st.data())
def test_reservations_behave_as_an_array_of_loads(bookings, data):
    table, loads = Reservations(1), [0] * 40
    for start, end, amount in bookings:
        table.add(0, start, end, amount)
        loads = [load + amount * (start <= tick < end) for tick, load in enumerate(loads)]
        since, length = data.draw(st.integers(0, 25)), data.draw(st.integers(1, 5))
        windows = (tick for tick in range(since, 30) if max(loads[tick : tick + length]) <= 0)
        assert table.first_window(0, since, length, 0) == next(windows, FOREVER)
