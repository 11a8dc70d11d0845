"""Lowering and scheduling on devices that list their gates."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mapper_cases import ANGLES, assert_legal, assert_right, assert_same_state, circuits, devices, share_of_examples
from native_devices import ENTANGLERS, ONE_QUBIT_SETS, device_with, native_devices
from state_vectors import evolved, operations_of, program_of, random_state

import qir
from qir.core.devices.loading import load_device
from qir.core.devices.prices import Block, block_of, block_prices
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.core.timing import latency_cycles
from qir.passes.lowering.lower import Lower
from qir.passes.scheduling.schedule import Schedule

QUARTER = math.pi / 2
NARROW = sorted(gate for gate in UNITARY - {Gate.MOVE, Gate.PAULI, Gate.PARITY} if gate.qubit_count < 3)
GATES = [*NARROW, *[Gate.CX, Gate.CZ, Gate.SWAP, Gate.RZ_SYM, Gate.H] * 3]
TAGS = (Tag(verbatim=1), Tag(order_only=True), Tag(name="echo"))
VERBATIM, ORDERED, ECHO = 1, 2, 3
BLOCKS = {
    Block.LOCAL: (0, math.pi, 0),
    Block.CNOT: (0, -QUARTER, 0),
    Block.ZZ: (2.5, 0, 0),
    Block.CNOT_SWAP: (QUARTER, 0, -QUARTER),
    Block.TWO_AXES: (0, 0.3, QUARTER),
    Block.SWAP: (QUARTER, -QUARTER, QUARTER),
    Block.ZZ_SWAP: (-0.4, QUARTER, QUARTER),
    Block.GENERAL: (0.3, -0.7, 1.1),
}


def op(gate, *qubits, by=(), tag=0):
    return Operation(gate, qubits, by if isinstance(by, tuple) else (by,), tag=tag)


def routed(device, operations):
    layout = tuple(range(device.qubits))
    places = {"initial_layout": layout, "final_layout": layout}
    return program_of(device.qubits, operations, device=device, physical=True, tags=TAGS, **places)


def lowered(device, operations, **options):
    source = routed(device, operations)
    program = Lower(**options).transform(source)
    if all(step.gate in UNITARY for step in (*operations, *operations_of(program))):
        assert_right(source, program)
    return operations_of(program)


def counts(operations):
    return Counter(step.gate.mnemonic for step in operations)


def pairs(operations):
    return sum(len(step.qubits) == 2 for step in operations)


@st.composite
def on_edges(draw, device, gates):
    operations = []
    for gate in draw(st.lists(st.sampled_from(gates), min_size=1, max_size=20)):
        edge = draw(st.sampled_from(device.edges))[:: draw(st.sampled_from([1, -1]))]
        tag = 0 if gate is Gate.ID else draw(st.sampled_from([0] * 8 + [VERBATIM, ORDERED]))
        step = op(gate, *edge[: gate.qubit_count], by=tuple(draw(ANGLES) for _ in range(gate.angle_count)), tag=tag)
        if gate is Gate.WAIT:
            step = step._replace(arg=draw(st.integers(0, 9)))
        around = [op(Gate.CX, *edge[::-1])] * (gate in SYMBOLIC and draw(st.booleans()))
        operations += [*around, step, *around]
    return operations


SCHEDULERS = st.builds(Schedule, st.sampled_from(["alap", "asap"]), st.integers(0, 2), st.booleans())


@given(st.data(), native_devices(), st.booleans(), SCHEDULERS)
def test_any_gates_are_legal_and_equivalent_on_any_device(data, device, merge, scheduler):
    source = routed(device, data.draw(on_edges(device, GATES)))
    assert_right(source, scheduler.transform(Lower(merge).transform(source)))


@given(st.data(), native_devices(), SCHEDULERS)
def test_readouts_and_waits_are_legal_on_any_device(data, device, scheduler):
    gates = [Gate.MEASURE, Gate.RESET, Gate.WAIT, Gate.BARRIER, Gate.H, Gate.T, Gate.CX]
    assert_legal(scheduler.transform(Lower().transform(routed(device, data.draw(on_edges(device, gates))))))


@pytest.mark.parametrize("level", range(4))
@share_of_examples(20)
@given(native_devices(), circuits(3, sorted(UNITARY - SYMBOLIC - {Gate.MOVE, Gate.BRIDGE, Gate.PAULI})))
def test_a_compilation_is_legal_and_equivalent_at_every_level(level, device, operations):
    source = program_of(
        3, [*(op(Gate.H, qubit) for qubit in range(3)), *(o for o in operations if o.gate is not Gate.ID)]
    )
    compiled = qir.compile(source, device, level=level).program
    assert compiled.timed == device.timed
    assert_right(source, compiled)


@pytest.mark.parametrize("mapper", ["ctqr", "qmap", "trivial"])
@share_of_examples(20)
@given(st.data(), st.one_of(native_devices(), devices()))
def test_the_papers_mappers_carry_tags_on_any_device(mapper, data, device):
    operations = data.draw(circuits(3, [Gate.H, Gate.RY, Gate.U, Gate.T, Gate.CX, Gate.CZ, Gate.SWAP, Gate.RZZ]))
    operations = [step._replace(tag=data.draw(st.sampled_from([0, 0, 1, 2]))) for step in operations]
    marked = op(Gate.CZ, 0, 2, tag=1)
    source = program_of(3, [op(Gate.H, 1), marked, *operations], tags=(Tag(label="kept"), Tag(order_only=True)))
    compiled = qir.compile(source, device, mapper=mapper).program
    assert compiled.timed == device.timed
    assert any(step.tag == 1 and len(step.qubits) == 2 for step in operations_of(compiled))
    assert_right(source, compiled)


@pytest.mark.parametrize("mapper", ["ctqr", "qmap", "minpath", "trivial"])
def test_the_papers_mappers_place_a_labelled_native_gate(mapper):
    source = program_of(3, [op(Gate.H, 1), op(Gate.RZZ, 0, 2, by=0.3, tag=1)], tags=(Tag(label="kept"),))
    compiled = qir.compile(source, "line:3:rz,sx,x,rzz", mapper=mapper).program
    assert [step.gate for step in operations_of(compiled) if step.tag] == [Gate.RZZ]
    assert_right(source, compiled)


@pytest.mark.parametrize("entanglers", [*ENTANGLERS, "cz iswap", "cz rzz", "rxx iswap"])
@pytest.mark.parametrize("block", BLOCKS)
def test_a_block_takes_the_gates_that_the_router_was_quoted(block, entanglers):
    device = device_with(f"rz sx x {entanglers}")
    assert block_of(*BLOCKS[block]) is block
    steps = [op(gate, 0, 1, by=angle) for gate, angle in zip((Gate.RXX, Gate.RYY, Gate.RZZ), BLOCKS[block])]
    for circuit in (steps, [op(Gate.CAN, 1, 0, by=BLOCKS[block])]):
        assert pairs(lowered(device, circuit)) == block_prices(device).gates[0, block]


@pytest.mark.parametrize(
    ("gates", "circuit", "expected"),
    [
        ("rz sx iswap", [op(Gate.CX, 0, 1)], 2),
        ("rz sx iswap", [op(Gate.CX, 0, 1), op(Gate.H, 0), op(Gate.SWAP, 0, 1)], 1),
        ("rz sx iswap", [op(Gate.CX, 0, 1), op(Gate.RZ_SYM, 1, by=1.0), op(Gate.CX, 0, 1)], 2),
        (
            "rz sx iswap",
            [op(Gate.CX, 0, 1), op(Gate.RX_SYM, 0, by=1.0), op(Gate.RZ_SYM, 1, by=2.0), op(Gate.CZ, 1, 0)],
            2,
        ),
        ("rz sx cz", [op(Gate.SWAP, 0, 1), op(Gate.RX_SYM, 0, by=1.0), op(Gate.CX, 1, 0)], 2),
        ("rz sx cz iswap", [op(Gate.SWAP, 0, 1)], 2),
        ("rz sx cz rzz", [op(Gate.CX, 0, 1), op(Gate.RZ, 1, by=-2.0), op(Gate.CX, 0, 1)], 1),
        ("prx rxx", [op(Gate.CP, 0, 1, by=0.3)], 1),
        ("rz sx rzz", [op(Gate.RZZ_SYM, 0, 1, by=1.0)], 2),
    ],
)
def test_neighbouring_gates_are_rebuilt_together(gates, circuit, expected):
    assert pairs(lowered(device_with(gates), circuit)) == expected


def test_a_parametric_gate_takes_a_parameter_at_once():
    device = device_with("rz sx cz rzz", parametric_gates=["rzz"])
    layer = [op(Gate.CX, 0, 1), op(Gate.RZ_SYM, 1, by=1.0), op(Gate.CX, 0, 1), op(Gate.RX, 0, by=0.3)]
    found = lowered(device, layer * 2)
    assert (pairs(found), counts(found)["rzz_sym"]) == (2, 2)
    one_line = [step._replace(tag=ORDERED, line=4) for step in layer]
    assert pairs(lowered(device, one_line, merge=False)) == 1


@pytest.mark.parametrize(
    ("gates", "step", "expected"),
    [
        ("rz sx x", op(Gate.T, 0), {"rz": 1}),
        ("rz sx x", op(Gate.X, 0), {"x": 1}),
        ("rz sx x", op(Gate.SX, 0), {"sx": 1}),
        ("rz sx x", op(Gate.H, 0), {"rz": 2, "sx": 1}),
        ("rz sx x", op(Gate.RY, 0, by=0.3), {"rz": 2, "sx": 2}),
        ("rz sx x", op(Gate.RZ_SYM, 0, by=1.0), {"rz_sym": 1}),
        ("rz sx x rx", op(Gate.RX, 0, by=-0.3), {"rx": 1}),
        ("rz sx x rx", op(Gate.RX_SYM, 0, by=1.0), {"rx_sym": 1}),
        ("prx", op(Gate.RY, 0, by=0.3), {"prx": 1}),
        ("prx", op(Gate.U, 0, by=(0.1, 0.2, 0.3)), {"prx": 2}),
        ("u", op(Gate.H, 0), {"u": 1}),
        ("rx ry", op(Gate.H, 0), {"rx": 1, "ry": 1}),
    ],
)
def test_a_one_qubit_gate_takes_the_fewest_native_ones(gates, step, expected):
    assert counts(lowered(device_with(f"{gates} cz"), [step])) == expected


@pytest.mark.parametrize("gates", ONE_QUBIT_SETS)
def test_angles_just_off_a_special_value_stay_right(gates):
    device = device_with(f"{gates} cz")
    for tilt, offset in product((0, QUARTER, math.pi), (3e-11, 1.2e-10, 3e-10, 1e-7)):
        lowered(device, [op(Gate.U, 0, by=(tilt - offset, 0.3, 0.2)), op(Gate.RZZ, 0, 1, by=offset)])
        lowered(device, [op(Gate.U, 0, by=(tilt - offset, 0.3, 0.2))])


def test_a_phase_folds_into_later_pulses():
    circuit = [op(Gate.T, 0), op(Gate.CZ, 0, 1), op(Gate.H, 0), op(Gate.MEASURE, 0), op(Gate.MEASURE, 1)]
    assert counts(lowered(device_with("prx cz"), circuit)) == {"cz": 1, "prx": 1, "measure": 2}


@pytest.mark.parametrize("gates", ONE_QUBIT_SETS)
@pytest.mark.parametrize("entangler", ENTANGLERS)
def test_a_move_carries_any_state_onto_a_zero(gates, entangler):
    before = [op(Gate.U, 0, by=(0.4, 0.5, 0.6)), op(Gate.X, 1), op(Gate.X, 1)]
    found = lowered_only(device_with(f"{gates} {entangler}"), [*before, op(Gate.MOVE, 0, 1), op(Gate.H, 1)])
    start = random_state(1, 1)
    assert_same_state(evolved(start, [*before, op(Gate.SWAP, 0, 1), op(Gate.H, 1)]), evolved(start, found))
    assert pairs(found) == (1 if entangler == "iswap" else 2)


def lowered_only(device, operations):
    return operations_of(Lower().transform(routed(device, operations)))


@pytest.mark.parametrize("device", ["surface7", "line:2:rz,rx=3,cz=5", "line:2:rx=3,ry=3,iswap=5"])
def test_verbatim_pulses_stay_as_written(device):
    device = load_device(device)
    train = [op(Gate.RX, 0, by=angle, tag=VERBATIM) for angle in (math.pi, -math.pi, math.tau)]
    found = lowered(device, [*train, op(Gate.ID, 0, tag=VERBATIM)])
    assert found[:3] == train
    assert (found[3].gate, found[3].arg) == (Gate.WAIT, device.cycles.get("rx", 1))


@pytest.mark.parametrize("gates", ["prx", "u"])
def test_a_verbatim_pulse_keeps_its_angle_in_a_wider_gate(gates):
    train = [op(Gate.RX, 0, by=-math.pi, tag=VERBATIM), op(Gate.RY, 0, by=math.tau + 0.5, tag=VERBATIM)]
    assert [step.angles[0] for step in lowered(device_with(f"{gates} cz"), train)] == [-math.pi, math.tau + 0.5]


@pytest.mark.parametrize("device", ["surface7", "line:3", "line:3:rz,sx,cz", "line:3:prx,iswap"])
@pytest.mark.parametrize("options", [{"tag": VERBATIM}, {"tag": ORDERED}, {}])
def test_gates_that_may_not_merge_do_not_cancel(device, options):
    device = load_device(device)
    found = lowered(device, [op(Gate.CX, *device.edges[0], **options)] * 2, merge=bool(options))
    assert pairs(found) == 2 * block_prices(device).gates[0, Block.CNOT]
    assert {step.tag for step in found if len(step.qubits) == 2} == {options.get("tag", 0)}


@pytest.mark.parametrize("device", ["surface7", "line:2:rz,sx,cz", "line:2:prx,cz"])
def test_no_phase_crosses_a_barrier_to_a_measurement(device):
    found = lowered(load_device(device), [op(Gate.T, 0), op(Gate.BARRIER, 0), op(Gate.MEASURE, 0)])
    start = random_state(1)
    assert_same_state(evolved(start, [op(Gate.T, 0)]), evolved(start, found[:-2]))


def test_an_opaque_gate_takes_the_devices_time_and_keeps_clear_of_crosstalk():
    sites = [{"qubits": [2, 3], "cycles": {"echo": 30}}]
    device = device_with("u cz", 4, cycles={"cz": 10, "echo": 20}, sites=sites, crosstalk=[[[0, 1], [2, 3]]])
    source = routed(device, [op(Gate.OPAQUE, 0, 1, tag=ECHO), op(Gate.OPAQUE, 3, 2, tag=ECHO)])
    program = Schedule().transform(Lower().transform(source))
    assert_legal(program)
    assert latency_cycles(program.body, device) == 50
    free = replace(device, crosstalk=())
    assert latency_cycles(Schedule().transform(Lower().transform(replace(source, device=free))).body, free) == 30


@pytest.mark.parametrize("mode", ["alap", "asap"])
def test_a_wait_is_exact_across_virtual_gates_before_an_aligned_measurement(mode):
    device = device_with("rz sx cz", cycles={"sx": 3, "cz": 50, "measure": 20}, alignment={"acquire": 16})
    wait = Operation(Gate.WAIT, (0,), arg=7)
    source = routed(device, [op(Gate.H, 0), wait, op(Gate.H, 0), wait, op(Gate.MEASURE, 0)])
    first, second, readout = (
        step.start
        for step in operations_of(Schedule(mode).transform(Lower().transform(source)))
        if step.gate in (Gate.SX, Gate.MEASURE)
    )
    assert (second - first, readout - second, readout % 16) == (10, 10, 0)
