"""The reservation API, and the frame around a scheduler."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import assert_legal, share_of_examples
from native_devices import device_with, native_devices
from state_vectors import program_of

from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.frame import schedule_program
from qir.passes.scheduling.timetable import Timetable

DEVICE = device_with("rz sx cz", 4, cycles={"sx": 4, "cz": 10}, crosstalk=[[[0, 1], [2, 3]]])


def test_windows_lie_between_bookings_and_crosstalk_is_kept_clear():
    run = [Operation(Gate.CZ, (0, 1)), Operation(Gate.RZ, (0,), (1.0,), start=14), Operation(Gate.SX, (0,), start=30)]
    timetable = Timetable(DEVICE, GateTable.of(run))
    pulse, gate = Operation(Gate.SX, (0,)), Operation(Gate.CZ, (2, 3))
    assert (timetable.idle_windows(0), timetable.idle_windows(2)) == ([(10, 14), (14, 30)], [(0, 34)])
    assert [timetable.fits(pulse, cycle) for cycle in (9, 10, 11, 14, 27)] == [False, True, False, True, False]
    assert (timetable.duration(gate), timetable.earliest(gate), timetable.book(gate, 12)) == (10, 10, 22)
    with pytest.raises(QirError, match="does not fit at cycle 20; the next chance is at 22"):
        timetable.book(gate, 20)
    with pytest.raises(QirError, match="not native"):
        timetable.duration(Operation(Gate.H, (0,)))


@share_of_examples(40)
@given(st.data(), native_devices().filter(lambda device: device.timed))
def test_whatever_is_booked_is_legal(data, device):
    gates = st.sampled_from([Gate.H, Gate.T, Gate.CX, Gate.MEASURE, Gate.RESET])
    steps = data.draw(st.lists(st.tuples(gates, st.sampled_from(device.edges)), min_size=1, max_size=10))
    table = Lower().native(GateTable.of(Operation(gate, edge[: gate.qubit_count]) for gate, edge in steps), device)
    timetable = Timetable(device)
    for operation in table.operations():
        timetable.book(operation, timetable.earliest(operation, data.draw(st.integers(0, 20))))
    assert list(violations(timetable.table(), device, timed=True)) == []


def test_a_scheduler_needs_only_to_time_one_run():
    def as_soon_as_possible(table, device):
        timetable, free = Timetable(device), {}
        for operation in table.operations():
            start = timetable.earliest(operation, max(free.get(qubit, 0) for qubit in operation.qubits))
            free |= dict.fromkeys(operation.qubits, timetable.book(operation, start))
            yield start

    steps = [Operation(Gate.CZ, (0, 1)), Operation(Gate.CZ, (2, 3)), Operation(Gate.BARRIER, (1, 2))]
    source = program_of(4, steps, device=DEVICE, physical=True)
    program = schedule_program(source, lambda *run: list(as_soon_as_possible(*run)), "mine")
    assert_legal(program)
    assert [step.start for step in program.body[0].operations()] == [0, 10, 20]
    with pytest.raises(QirError, match="`mine` gave 1 start cycles for a run of 3"):
        schedule_program(source, lambda *run: [0], "mine")
