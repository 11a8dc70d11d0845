import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qir.core.conditions import Compare
from qir.core.devices.loading import device_to_json, exclude, load_device
from qir.core.devices.rules import violations
from qir.core.gates import Gate
from qir.core.program import For, If, While
from qir.core.table import GateTable, Operation
from qir.core.timing import latency_cycles

SURFACE17 = load_device("surface17")
KINDS = {Gate.RX: "rotation", Gate.RY: "rotation", Gate.CZ: "cz", Gate.MEASURE: "measure", Gate.RESET: "reset"}


def at(start, gate, *qubits, degrees=90, arg=0):
    return Operation(gate, qubits, (math.radians(degrees),) * gate.angle_count, arg, start)


def faults(*operations, device=SURFACE17, timed=True, **options):
    return list(violations(GateTable.of(operations), device, timed, **options))


@st.composite
def schedules(draw, device):
    """Few enough operations that a good share of the schedules is legal."""
    start = st.sampled_from([0, 0, 1, 1, 2, 3, 14, 15, 16])
    one = st.tuples(st.sampled_from([Gate.RX, Gate.RY, Gate.MEASURE, Gate.RESET]), st.integers(0, device.qubits - 1))
    two = st.sampled_from(device.edges).flatmap(st.permutations).map(lambda edge: (Gate.CZ, *edge))
    drawn = draw(st.lists(st.tuples(start, one | two, st.sampled_from([90, -90])), min_size=2, max_size=6))
    return [at(start, *what, degrees=degrees) for start, what, degrees in sorted(drawn)]


def referee_rejects(referee, device, operations):
    chip = referee.timed.Chip(json.loads(device_to_json(device)))
    theirs = [
        referee.timed.Operation(op.start, KINDS[op.gate], op.qubits, op.gate.mnemonic, *op.angles) for op in operations
    ]
    assert chip.latency(theirs) == latency_cycles(GateTable.of(operations), device)
    return any(chip.violations(theirs))


@pytest.mark.parametrize("name", ["surface7", "surface17", "surface:4"])
@settings(max_examples=300)
@given(data=st.data())
def test_the_referee_gives_the_same_verdict(referee, name, data):
    device = load_device(name)
    operations = data.draw(schedules(device))
    assert bool(faults(*operations, device=device)) == referee_rejects(referee, device, operations)


def test_the_referee_agrees_on_every_pair_of_czs(referee):
    for first in SURFACE17.edges:
        for second in SURFACE17.edges:
            pair = [at(0, Gate.CZ, *first), at(1, Gate.CZ, *second)]
            assert bool(faults(*pair)) == referee_rejects(referee, SURFACE17, pair)


@pytest.mark.parametrize(
    ("operations", "row", "cause"),
    [
        ([at(0, Gate.CZ, 0, 2), at(1, Gate.RX, 0)], 1, "cycle 1: rx(90°) on qubit 0 clashes with cz on qubits 0, 2"),
        ([at(5, Gate.RX, 0), at(0, Gate.RY, 0)], 1, "in the program's order"),
        ([at(0, Gate.WAIT, 0, 1, arg=5), at(4, Gate.RX, 0)], 2, "qubit 0 is in one operation at a time"),
        ([at(0, Gate.CZ, 0, 2), at(1, Gate.BARRIER, 0, 1)], 1, "barrier on qubit 0 clashes"),
        ([at(3, Gate.RX, 1), at(3, Gate.RX, 2, degrees=45)], 1, "generator 0 plays one pulse at a time"),
        ([at(3, Gate.RX_SYM, 1, arg=0), at(3, Gate.RX_SYM, 2, arg=1)], 1, "generator 0"),
        ([at(0, Gate.MEASURE, 13), at(14, Gate.MEASURE, 16)], 1, "feedline 0 must start together"),
        ([at(0, Gate.CZ, 0, 2), at(1, Gate.RX, 5)], 1, "qubit 5 is parked"),
        ([at(0, Gate.CZ, 0, 2), at(1, Gate.CZ, 8, 10)], 1, "must keep its frequency"),
        ([at(-1, Gate.RX, 0)], 0, "before cycle 0"),
        ([at(0, Gate.H, 0)], 0, "h on qubit 0 is not native"),
        ([at(0, Gate.CZ, 0, 1)], 0, "no edge between 0 and 1"),
        ([at(0, Gate.RX, 17)], 0, "has the qubits 0 to 16"),
    ],
)
def test_a_fault_names_its_row_and_rule(operations, row, cause):
    (fault,) = faults(*operations)
    assert fault.row == row
    assert cause in fault.cause


def test_what_may_overlap():
    assert not faults()
    assert not faults(at(0, Gate.RX, 1), at(0, Gate.RX, 2), at(0, Gate.RY, 7))
    assert not faults(at(0, Gate.CZ, 0, 2), at(0, Gate.WAIT, 5, arg=9))


def test_untimed_tables_keep_to_edges_and_directions():
    def causes(operation, **options):
        return " ".join(fault.cause for fault in faults(operation, device=load_device("qx5"), timed=False, **options))

    assert not causes(at(0, Gate.CX, 1, 0)) + causes(at(0, Gate.SWAP, 0, 1)) + causes(at(0, Gate.BRIDGE, 0, 1, 2))
    assert not causes(at(0, Gate.CX, 0, 1), direction=False) + causes(at(0, Gate.BARRIER, 0, 5, 9))
    assert "from control 1 to target 0" in causes(at(0, Gate.CX, 0, 1))
    assert "no edge between 1 and 3" in causes(at(0, Gate.BRIDGE, 0, 1, 3))
    assert "not native" in causes(at(0, Gate.SWAP, 0, 1), native=True)
    assert "not a gate on one edge" in causes(at(0, Gate.CCX, 0, 1, 2))
    assert "not a gate on one edge" in causes(Operation(Gate.X, (0, 5), controls=(True,)))


def test_dead_parts_run_nothing_but_still_have_to_be_parked():
    device = exclude(SURFACE17, [0], [(5, 2)])
    assert "qubit 0 is dead" in faults(at(0, Gate.RX, 0), device=device)[0].cause
    assert "between 2 and 5 is dead" in faults(at(0, Gate.CZ, 2, 5), device=device)[0].cause
    assert "qubit 5 is parked" in faults(at(0, Gate.CZ, 2, 6), at(0, Gate.RX, 5), device=device)[0].cause


def test_latency_of_control_flow():
    pulse, cz = GateTable.of([at(0, Gate.RX, 0)]), GateTable.of([at(3, Gate.CZ, 0, 2)])
    condition = Compare((0,), "==", 1)
    body = (pulse, If(condition, (pulse,), (cz,)), For(4, (cz,)), While(condition, (pulse,)))
    assert latency_cycles(body, SURFACE17) == 1 + (15 + 5) + 4 * 5 + (15 + 1 + 15)
