from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper_cases import assert_compiled, circuits, transformed
from routing_cases import cnots
from state_vectors import operations_of, program_of

from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation
from qir.core.timing import latency_cycles
from qir.passes.qmap.expand_gates import ExpandGates
from qir.passes.qmap.place_trivial import PlaceTrivial
from qir.passes.qmap.route_minpath import RouteMinpath
from qir.passes.qmap.route_qmap import RouteQmap
from qir.passes.qmap.route_trivial import RouteTrivial
from qir.passes.qmap.schedule_qmap import ScheduleQmap

ROUTERS = [RouteTrivial(), RouteMinpath(), RouteQmap(), RouteQmap(moves=False, paths=1, restore=True)]
SURFACE17 = load_device("surface17")


@settings(max_examples=25)
@pytest.mark.parametrize("router", ROUTERS, ids=str)
@given(program=circuits(), mode=st.sampled_from(["alap", "asap"]))
def test_routed_and_scheduled_circuits_are_legal_and_equivalent(router, program, mode):
    assert_compiled(program, transformed(program, PlaceTrivial(), router, ExpandGates(), ScheduleQmap(mode)))


def movements(program):
    return [(op.gate, *op.qubits) for op in operations_of(program) if op.gate in (Gate.SWAP, Gate.MOVE)]


@pytest.mark.parametrize("router", [RouteMinpath, RouteQmap])
def test_moves_go_only_onto_empty_qubits_and_can_be_turned_off(router):
    program = cnots(2, [(0, 1)], load_device("line:4"), initial_layout=(0, 3))
    assert [gate for gate, *_ in movements(router().transform(program))] == [Gate.MOVE] * 2
    assert [gate for gate, *_ in movements(router(moves=False).transform(program))] == [Gate.SWAP] * 2


@pytest.mark.parametrize("seed", range(5))
def test_qmap_moves_the_qubit_that_is_idle(seed):
    busy = [Operation(Gate.X, (0,)), Operation(Gate.Y, (0,))] * 10
    program = program_of(2, [*busy, Operation(Gate.CX, (0, 1))], device=load_device("line:4"), initial_layout=(0, 3))
    assert movements(RouteQmap(seed=seed).transform(program)) == [(Gate.MOVE, 3, 2), (Gate.MOVE, 2, 1)]


def test_minpath_reaches_every_path_and_meeting_point():
    program = cnots(2, [(0, 1)], load_device("grid:2x2"), initial_layout=(0, 3))
    assert len({tuple(movements(RouteMinpath(seed=seed).transform(program))) for seed in range(40)}) == 4


def test_a_commuting_cnot_that_needs_no_movement_goes_first():
    program = cnots(3, [(0, 2), (0, 1)], load_device("line:3"), initial_layout=(0, 1, 2))
    assert operations_of(RouteQmap().transform(program))[0][:2] == (Gate.CX, (0, 1))
    assert operations_of(RouteTrivial().transform(program))[0][:2] == (Gate.SWAP, (0, 1))


def test_the_paths_across_a_large_grid_are_not_all_tried():
    program = cnots(2, [(0, 1)], load_device("grid:20x20"), initial_layout=(0, 399))
    assert RouteQmap().transform(program).statistics["moves"] == 37


def starts(operations, mode):
    program = ScheduleQmap(mode).transform(program_of(17, operations, device=SURFACE17, physical=True))
    return {op.qubits: op.start for op in operations_of(program)}, latency_cycles(program.body, SURFACE17)


def test_the_critical_gate_gets_the_generator():
    pulses = [Operation(Gate.RX, (7,), (1.0,)), Operation(Gate.RY, (9,), (1.0,)), Operation(Gate.CZ, (9, 12))]
    assert starts(pulses, "asap") == ({(9,): 0, (7,): 1, (9, 12): 1}, 3)
    assert starts(pulses, "alap") == ({(9,): 0, (7,): 2, (9, 12): 1}, 3)


def test_a_long_wait_costs_no_time():
    wait = Operation(Gate.WAIT, (0, 2), arg=2**31 - 1)
    assert starts([wait, Operation(Gate.CZ, (0, 2)), wait], "alap")[1] == 2**32


def test_passes_in_the_wrong_order_say_what_is_missing():
    program = cnots(2, [(0, 1)], SURFACE17)
    with pytest.raises(QirError, match="run `place` first"):
        RouteQmap().transform(program)
    with pytest.raises(QirError, match="needs physical qubits"):
        ScheduleQmap().transform(program)
    with pytest.raises(QirError, match="run `lower` or `expand-gates`"):
        ScheduleQmap().transform(RouteQmap().transform(replace(program, initial_layout=(0, 2))))
