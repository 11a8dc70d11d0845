import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from paper_cases import assert_compiled, circuits, transformed
from state_vectors import operations_of, program_of

from qir.core.devices.device import EdgeCalibration, QubitCalibration
from qir.core.devices.loading import load_device
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation
from qir.core.timing import latency_cycles
from qir.passes.ctqr.route_ctqr import RouteCtqr
from qir.passes.ctqr.schedule_in_order import ScheduleInOrder
from qir.passes.qmap.expand_gates import ExpandGates
from qir.passes.qmap.place_trivial import PlaceTrivial
from qir.passes.qmap.schedule_qmap import ScheduleQmap

SURFACE17 = load_device("surface17")
routers = st.builds(RouteCtqr, st.integers(1, 6), st.integers(1, 8), st.booleans(), st.booleans())


@given(circuits(), routers)
def test_routed_circuits_are_legal_and_equivalent(program, router):
    assert_compiled(program, transformed(program, PlaceTrivial(), router, ExpandGates(), ScheduleInOrder()))


@pytest.mark.parametrize("schedule", [ScheduleInOrder(), ScheduleQmap()], ids=lambda schedule: schedule.name)
@given(program=circuits(["surface7"]))
def test_durations_may_differ_by_qubit_edge_and_angle(schedule, program):
    device = replace(
        program.device,
        cycles={**program.device.cycles, "free_rotation": 3},
        preset_degrees=(90, 180),
        qubit_calibration=(QubitCalibration(2, rotation_ns=40, measure_ns=100), QubitCalibration(0, measure_ns=500)),
        edge_calibration=(EdgeCalibration(program.device.edges[1], duration_ns=100),),
    )
    program = replace(program, device=device)
    assert_compiled(program, transformed(program, PlaceTrivial(), RouteCtqr(), ExpandGates(), schedule))


@given(circuits(["surface7"]))
def test_scheduling_a_schedule_in_order_does_not_lengthen_it(program):
    timed = transformed(program, PlaceTrivial(), RouteCtqr(), ExpandGates(), ScheduleQmap())
    again = ScheduleInOrder().transform(timed)
    assert latency_cycles(again.body, again.device) <= latency_cycles(timed.body, timed.device)


def compiled(operations, layout, **options):
    program = program_of(len(layout), operations, device=SURFACE17, initial_layout=layout)
    program = transformed(program, RouteCtqr(**options), ScheduleInOrder())
    return {name: count for name, count in program.statistics.items() if count}, latency_cycles(program.body, SURFACE17)


CZ = Operation(Gate.CZ, (0, 1))
OCCUPY = Operation(Gate.ID, (2,))


def test_an_empty_qubit_is_reached_by_a_move_and_an_occupied_one_by_a_swap():
    """Qubits 4 and 10 are joined by way of 7. The CZ overlaps the last of a MOVE's 7 cycles, or of a SWAP's 10."""
    assert compiled([CZ], (4, 10)) == ({"moves": 1}, 6 + 2)
    assert compiled([CZ, OCCUPY], (4, 10, 7), bridges=False) == ({"swaps": 1}, 9 + 2)


def test_a_pulse_merges_into_a_swap():
    undo = Operation(Gate.RY, (0,), (0.5,))
    plain, merged = (compiled([*pulses, CZ, OCCUPY], (4, 10, 7), bridges=False)[1] for pulses in ([], [undo]))
    assert merged == plain


@pytest.mark.parametrize("device", ["surface17", "surface:5", "line:20", "grid:5x5"])
def test_a_full_chip_of_crossing_gates_comes_to_an_end(device):
    device, draw = load_device(device), random.Random(1)
    layers = [draw.sample(range(device.qubits), device.qubits) for _ in range(12)]
    gates = [Operation(Gate.CZ, pair) for layer in layers for pair in zip(layer[::2], layer[1::2])]
    program = program_of(device.qubits, gates, device=device)
    routed = transformed(program, PlaceTrivial(), RouteCtqr(bridges=False), ScheduleInOrder())
    added = 3 * routed.statistics["swaps"] + 2 * routed.statistics["moves"]
    assert sum(op.gate is Gate.CZ for op in operations_of(routed)) == len(gates) + added
    assert not list(violations(routed.body[0], device, routed.timed, direction=False))


def test_final_measurements_on_a_feedline_do_not_queue():
    pulses = [Operation(gate, (16,), (1.0,)) for gate in (Gate.RX, Gate.RY)]
    measurements = [Operation(Gate.MEASURE, (qubit,), arg=qubit) for qubit in (13, 16)]
    timed = ScheduleInOrder().transform(program_of(17, pulses + measurements, device=SURFACE17, physical=True))
    assert [op.start for op in operations_of(timed) if op.gate is Gate.MEASURE] == [2, 2]


@pytest.mark.parametrize("options", [{"lookahead": 0}, {"batch": 0}, {"batch": 21}])
def test_options_out_of_range_are_refused(options):
    with pytest.raises(QirError, match="give a number from 1 to"):
        compiled([CZ], (4, 10), **options)
