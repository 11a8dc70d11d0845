"""Random routed circuits, turned into pulses and given their start cycles."""

from collections import defaultdict
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import ANGLES, assert_legal, assert_right, devices
from state_vectors import operations_of, program_of

from qir.core.dependencies import COMMUTING_RUN, dependencies
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles, latency_cycles
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling import schedule
from qir.passes.scheduling.schedule import Schedule

GATES = [Gate.H, Gate.T, Gate.X, Gate.RX, Gate.RZ, Gate.U, Gate.RZ_SYM, Gate.CX, Gate.CZ, Gate.CZ, Gate.SWAP, Gate.RZZ]
SURFACE7 = load_device("surface7")
SCHEDULERS = st.builds(Schedule, st.sampled_from(["alap", "asap"]), st.integers(0, 2), st.booleans())


@st.composite
def on_edges(draw, device):
    operations = []
    for gate in draw(st.lists(st.sampled_from(GATES), min_size=1, max_size=20)):
        edge = draw(st.sampled_from(device.edges))[:: draw(st.sampled_from([1, -1]))]
        operations.append(
            Operation(gate, edge[: gate.qubit_count], tuple(draw(ANGLES) for _ in range(gate.angle_count)))
        )
    return operations


def routed(device, operations):
    layout = tuple(range(device.qubits))
    return program_of(
        device.qubits, operations, device=device, physical=True, initial_layout=layout, final_layout=layout
    )


def timed(operations, scheduler, device=SURFACE7):
    program = scheduler.transform(Lower().transform(routed(device, operations)))
    assert_legal(program)
    return program


def measure(*qubits):
    return [Operation(Gate.MEASURE, (qubit,), arg=qubit) for qubit in qubits]


@given(st.data(), devices(), st.builds(Lower, st.booleans(), st.just(False), st.sampled_from([0, 1])), SCHEDULERS)
def test_the_result_is_legal_and_equivalent_with_any_options(data, device, lower, scheduler):
    source = routed(device, data.draw(on_edges(device)))
    assert_right(source, scheduler.transform(lower.transform(source)))


def test_a_run_may_come_to_nothing():
    assert Lower(effort=4).transform(routed(SURFACE7, [Operation(Gate.H, (0,))] * 2)).body == ()


@given(on_edges(SURFACE7), SCHEDULERS, st.sets(st.integers(0, 6), min_size=2), st.booleans())
def test_the_final_measurements_of_a_feedline_start_together(operations, scheduler, qubits, barrier):
    closing = [Operation(Gate.BARRIER, (0, 1, 2))] * barrier
    starts = defaultdict(set)
    for step in operations_of(timed([*operations, *measure(*sorted(qubits)), *closing], scheduler)):
        if step.gate is Gate.MEASURE:
            starts[next(line for line in SURFACE7.feedlines if step.qubits[0] in line)].add(step.start)
    assert {len(cycles) for cycles in starts.values()} == {1}


@given(on_edges(SURFACE7), SCHEDULERS, st.integers(0, 6), st.sampled_from([1, 5, 64, 2**31 - 1]))
def test_a_wait_between_two_pulses_is_exact(others, scheduler, qubit, cycles):
    pulse = Operation(Gate.RX, (qubit,), (0.5,))
    others = [step for step in others if qubit not in step.qubits]
    program = timed([pulse, *others, Operation(Gate.WAIT, (qubit,), arg=cycles), pulse], scheduler)
    first, wait, second = (step for step in operations_of(program) if step.qubits == (qubit,))
    assert (wait.arg, second.start - first.start - 1) == (cycles, cycles)


@pytest.mark.parametrize(("mode", "start"), [("asap", 0), ("alap", 14)])
def test_an_operation_with_slack_goes_to_the_chosen_end(mode, start):
    program = timed([*measure(0), Operation(Gate.RX, (6,), (0.5,))], Schedule(mode))
    assert {step.gate: step.start for step in operations_of(program)} == {Gate.MEASURE: 0, Gate.RX: start}


@given(on_edges(SURFACE7))
def test_more_rounds_never_lengthen_a_schedule(operations):
    latencies = [latency_cycles(timed(operations, Schedule(rounds=rounds)).body, SURFACE7) for rounds in (0, 1, 4)]
    assert latencies == sorted(latencies, reverse=True)


def test_only_commuting_lets_a_cz_overtake_another():
    operations = [Operation(Gate.RESET, (0,)), Operation(Gate.CZ, (0, 3)), Operation(Gate.CZ, (3, 6))]
    for commute, first in ((True, {3, 6}), (False, {0, 3})):
        steps = operations_of(timed(operations, Schedule("asap", commute=commute)))
        assert next(set(step.qubits) for step in steps if step.gate is Gate.CZ) == first


@given(on_edges(SURFACE7), SCHEDULERS, st.integers(1, 4))
def test_a_run_that_is_cut_into_stretches_stays_right(operations, scheduler, czs):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schedule, "STRETCH_CZS", czs)
        assert_right(routed(SURFACE7, operations), timed(operations, scheduler))
        (table,) = timed([*operations, *measure(0, 2, 3)], scheduler).body
    assert len(set(end_cycles(table, SURFACE7)[table.gate == Gate.MEASURE])) == 1


def test_durations_come_from_the_device():
    slow = replace(SURFACE7, cycles={**SURFACE7.cycles, "rotation": 3, "cz": 70, "measure": 200})
    program = timed([Operation(Gate.RX, (0,), (0.5,)), Operation(Gate.CZ, (0, 2)), *measure(2)], Schedule(), slow)
    assert [step.start for step in operations_of(program) if step.gate is Gate.MEASURE] == [73]


def test_a_long_run_of_commuting_gates_keeps_the_graph_linear_and_its_end_last():
    table = GateTable.of([*[Operation(Gate.CZ, (0, 1))] * 1000, Operation(Gate.H, (0,))])
    graph = dependencies(table, commute=True)
    assert graph.predecessors[1] == []
    assert len(graph.predecessors.nodes) <= COMMUTING_RUN * len(table)
    assert [row for row in range(len(table)) if not graph.successors[row]] == [1000]
