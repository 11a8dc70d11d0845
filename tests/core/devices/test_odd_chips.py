"""Compiles for chips with every irregularity at once: uneven durations, dead parts and arbitrary groups."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

import qir
from qir.backends.timeline.circuit import chart_of
from qir.core.devices.loading import device_from_json, load_device
from qir.core.devices.rules import violations

CIRCUIT = """OPENQASM 2.0; include "qelib1.inc"; qreg q[5]; creg c[5];
h q; ccx q[0], q[2], q[4]; rx(0.3) q; cx q[1], q[3]; measure q[1] -> c[1]; reset q[1]; cx q[4], q[1]; cx q[0], q[3];
ry(0.3) q; measure q -> c;"""


@st.composite
def chips(draw):
    edges, nanoseconds = load_device("grid:3x3").edges, st.integers(1, 100)

    def partition():
        labels = draw(st.lists(st.integers(0, 2), min_size=9, max_size=9))
        return [[qubit for qubit in range(9) if labels[qubit] == label] for label in sorted(set(labels))]

    def figures(*keys):
        return draw(st.dictionaries(st.sampled_from(keys), nanoseconds))

    calibration = {
        "qubits": [{"qubit": q, **figures("rotation_ns", "measure_ns", "reset_ns", "t1_us")} for q in range(9)],
        "edges": [{"edge": edge, "error": draw(st.floats(0, 1)), **figures("duration_ns")} for edge in edges],
    }
    chip = {"qubits": 9, "edges": edges, "frequency_groups": partition(), "feedlines": partition(), "cycle_ns": 20}
    chip |= {"cycles": {"rotation": 1, "free_rotation": 2, "cz": 2, "measure": 9, "reset": 4}, "preset_degrees": [90]}
    chip |= {"dead_qubits": draw(st.sampled_from([[], [0], [2, 6]])), "dead_edges": [[4, 5]]}
    return device_from_json(json.dumps(chip | {"calibration": calibration}))


@settings(max_examples=25)
@given(chips(), st.sampled_from(["latency", "fidelity"]), st.sampled_from(["asap", "alap"]))
def test_the_schedule_is_legal_and_its_critical_path_reaches_the_end(device, objective, schedule):
    result = qir.compile(CIRCUIT, device, objective=objective, schedule=schedule)
    assert not list(violations(result.program.body[0], device, timed=True))
    assert 0 <= result.report["success_probability"] <= 1
    chart = chart_of(result.program)
    last = chart.events[chart.critical[-1]]
    assert last.start + last.look.duration == result.report["latency_cycles"]
