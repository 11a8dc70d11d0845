"""Random circuits on random connected devices stay equivalent and legal at every level."""

import math
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from mapper_cases import LADDERS, NAMED, REVERSIBLE, SYMBOLS, assert_right, circuits, devices, share_of_examples
from qasm_programs import HEAD3, parse
from state_vectors import operations_of, program_of

import qir
from qir.core.devices.loading import exclude, load_device
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.table import Operation
from qir.driver import search

LEVELS = pytest.mark.parametrize("level", [0, 1, 2])
THETA = parse(HEAD3 + "input float theta; qubit q; rz(theta) q;").expressions


def random_source(data, gates, most_qubits):
    qubits = data.draw(st.integers(3, most_qubits))
    operations = [Operation(Gate.ID, (q,)) for q in range(qubits)] + data.draw(circuits(qubits, gates))
    return program_of(qubits, operations, expressions=THETA if gates is SYMBOLS else ())


def compiled(source, device, **options):
    result = qir.compile(source, device, **options)
    assert_right(source, result.program)
    return result


def compiled_at_random(data, gates, **options):
    device = data.draw(devices())
    return compiled(random_source(data, gates, device.qubits), device, **options).program


@pytest.mark.parametrize("gates", [NAMED, REVERSIBLE, LADDERS, SYMBOLS], ids=["named", "toffoli", "ladder", "symbol"])
@LEVELS
@share_of_examples(24)
@given(data=st.data())
def test_output_is_equivalent_and_legal(level, gates, data):
    compiled_at_random(data, gates, level=level, schedule=data.draw(st.sampled_from(["alap", "asap"])))


@LEVELS
@share_of_examples(20)
@given(data=st.data())
def test_fixed_angles_use_only_the_fixed_pulses(level, data):
    for operation in operations_of(compiled_at_random(data, REVERSIBLE, level=level, fixed_angles=True)):
        if len(operation.qubits) == 1 and operation.gate is not Gate.WAIT:
            assert operation.gate in (Gate.RX, Gate.RY)
            assert abs(operation.angles[0]) in (math.pi / 4, math.pi / 2, math.pi)


@pytest.mark.parametrize("level", [0, 1, 2, 3])
@pytest.mark.parametrize(
    ("before", "gate", "after", "cause"),
    [
        ("cx q[0], q[1]", "rz(0.3) q[1]", "h q", "17.18"),
        ("h q", "rz(0.3) q[1]", "cx q[0], q[1]", "17.18"),
        ("cx q[0], q[1]", "rz(0.3) q[1]", "cx q[0], q[1]", "17.18"),
        ("cx q[0], q[1]", "rx(theta) q[0]", "h q", "a parameter"),
    ],
)
def test_fixed_angles_name_the_line_that_needs_more(level, before, gate, after, cause):
    text = f"{HEAD3}input float theta; qubit[2] q;\n{before};\n{gate};\n{after};"
    with pytest.raises(QirError, match=f"{cause}.*drop `--fixed-angles`") as caught:
        qir.compile(text, "surface7", level=level, fixed_angles=True)
    assert caught.value.line == 5


@LEVELS
@share_of_examples(20)
@given(data=st.data(), restore=st.booleans(), every=st.sampled_from([1, 2, 3]))
def test_pins_hold_and_a_restored_layout_returns_to_them(level, data, restore, every):
    device = data.draw(devices())
    source = random_source(data, NAMED, device.qubits)
    pins = dict(list(enumerate(data.draw(st.permutations(range(device.qubits)))))[: source.qubit_count : every])
    program = compiled(source, device, level=level, initial_layout=pins, restore_layout=restore).program
    assert {qubit: program.initial_layout[qubit] for qubit in pins} == pins
    assert not restore or program.final_layout == program.initial_layout


@share_of_examples(20)
@given(st.data(), st.integers(0, 2), st.sampled_from(["surface7", "grid:2x4"]))
def test_dead_qubits_and_edges_stay_unused(data, level, name):
    device = load_device(name)
    qubit, edge = data.draw(st.sampled_from(device.live_qubits)), data.draw(st.sampled_from(device.edges))
    left = tuple(other for other in device.edges if other != edge and qubit not in other)
    assume(len(replace(device, edges=left, dead_qubits=(qubit,)).islands()) == 1)
    source = random_source(data, REVERSIBLE, device.qubits - 1)
    program = compiled(source, name, level=level, dead_qubits=(qubit,), dead_edges=(edge,)).program
    assert program.device == exclude(device, [qubit], [edge])
    assert not any(qubit in step.qubits or set(edge) == set(step.qubits) for step in operations_of(program))


@share_of_examples(12)
@given(st.data(), st.sampled_from([NAMED, REVERSIBLE, LADDERS, SYMBOLS]), st.integers(0, 99))
def test_level_3_is_right_and_never_worse_than_level_2(data, gates, seed):
    device = data.draw(devices())
    source = random_source(data, gates, device.qubits)
    figures = ("latency_cycles",) if device.timed else ("two_qubit_gates", "depth")
    second, third = (compiled(source, device, level=level, seed=seed).report for level in (2, 3))
    assert [third[name] for name in figures] <= [second[name] for name in figures]


def test_level_3_gives_the_same_bytes_on_any_number_of_cores(monkeypatch):
    text = HEAD3 + "qubit[5] q; h q; ccx q[0], q[1], q[4]; cp(0.3) q[2], q[4]; ccx q[3], q[4], q[0]; swap q[1], q[3];"
    outputs = set()
    for cores in (1, 2, 5):
        monkeypatch.setattr(search, "usable_cores", lambda cores=cores: cores)
        outputs.add(qir.compile(text, "surface7", passes="search{variants=3},schedule").emit())
    assert len(outputs) == 1


@LEVELS
@pytest.mark.parametrize("angle", ["1e-13", "1e9", "1e17", "-1.7e308"])
def test_an_extreme_angle_does_not_swallow_its_neighbours(level, angle):
    gates = f"h q; rz({angle}) q[0]; t q[0]; cp({angle}) q[0], q[1]; cp({angle}) q[0], q[1]; rx({angle}) q; sx q;"
    compiled(parse(f"{HEAD3}qubit[2] q; {gates}"), "surface7", level=level)


@pytest.mark.parametrize("level", [0, 2, 3])
@pytest.mark.parametrize(
    ("text", "device", "placed"),
    [
        ("", "surface7", []),
        ("qubit q; id q;", "line:1", [0]),
        ("qubit[9] q; barrier q;", "surface7", []),
        ("qubit[2] q; bit[2] c; c = measure q;", "surface7", [0, 1]),
        ("qubit[9] q; cx q[8], q[2]; barrier q; cz q[2], q[8]; cz q[2], q[8];", "line:2", [2, 8]),
    ],
)
def test_only_the_qubits_in_use_get_places(level, text, device, placed):
    result = qir.compile(HEAD3 + text, device, level=level)
    assert [qubit for qubit, place in enumerate(result.report["initial_layout"]) if place is not None] == placed
    assert result.verify().ok


@pytest.mark.parametrize(
    "option",
    ["rebuild-ladders{effort", "place{effort", "route{effort", "lower{effort", "search{variants", "schedule{rounds"],
)
@pytest.mark.parametrize("value", [-1, 10**9])
def test_an_absurd_effort_is_refused(option, value):
    with pytest.raises(QirError, match=f"is {value}; give 0 to "):
        qir.compile(HEAD3 + "qubit q;", "surface7", passes=f"{option}={value}}}")
