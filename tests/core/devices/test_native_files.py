"""Device files and names that state their gates, durations and crosstalk."""

import math
import pickle

import pytest
from hypothesis import given
from native_devices import device_with, native_devices

from qir.core.devices.instructions import native_form
from qir.core.devices.loading import device_from_json, device_to_json, load_device
from qir.core.devices.resources import resources_of
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError, QirWarning
from qir.core.gates import Gate
from qir.core.table import GateTable, Operation


@given(native_devices())
def test_a_device_is_written_and_read_back_whole(device):
    resources_of(device)
    assert device_from_json(device_to_json(device)) == device == pickle.loads(pickle.dumps(device))


def test_durations_alone_time_a_device_with_pulses_and_cz():
    device = device_from_json('{"qubits": 2, "edges": [[0, 1]], "cycles": {"rotation": 4, "cz": 9}}')
    assert (device.timed, device.runs_xy_pulses, device.shares_control) == (True, True, False)
    assert not device_with("rz sx cz").timed


def test_a_site_overrides_calibration_which_overrides_the_device():
    device = device_with(
        "rz sx cx",
        3,
        cycle_ns=2,
        cycles={"sx": 5, "cx": 50},
        calibration={"qubits": [{"qubit": q, "rotation_ns": 13} for q in (0, 1)]},
        sites=[{"qubits": [1], "cycles": {"sx": 9}}, {"qubits": [2, 1], "cycles": {"cx": 70}}],
    )
    steps = [(Gate.SX, 0), (Gate.SX, 1), (Gate.SX, 2), (Gate.S, 0), (Gate.CX, 0, 1), (Gate.CX, 1, 2)]
    table = GateTable.of(Operation(gate, tuple(qubits)) for gate, *qubits in steps)
    assert resources_of(device).durations(table).tolist() == [7, 9, 5, 0, 50, 70]


@pytest.mark.parametrize(
    ("gates", "keys", "cause"),
    [
        ("rz x cz", {}, "not universal.*superposition: add `sx`"),
        ("sx x cz", {}, "any angle: add `rz`"),
        ("rx cz", {}, "second axis: add `rz`, `ry`"),
        ("u iswp", {}, "an entangling gate.*`iswp` is unknown"),
        ("u cz", {"sites": [{"qubits": [1], "gates": ["x"]}]}, "of qubit 1"),
        ("u CZ", {}, "did you mean `cz`"),
        ("u cz", {"cycles": {"mesure": 3}}, "did you mean `measure`"),
        ("u rzz", {"angle_bounds": {"rzz": [0, 1]}}, "must cover 0 to π/2"),
        ("u cz", {"cycles": {"cz": 1}, "crosstalk": [[[0, 1], [0, 2]]]}, "a qubit from 0 to 1"),
        ("u cz", {"sites": [{"qubits": [0]}, {"qubits": [0]}]}, "twice"),
    ],
)
def test_a_fault_is_named_with_its_place(gates, keys, cause):
    with pytest.raises(QirError, match=rf"<device>:1:\d+: .*{cause}"):
        device_with(gates, **keys)


@pytest.mark.parametrize("keys", [{"crosstalk": [[[0, 1], [1, 2]]]}, {"cycles": {"cz": 2, "ecr": 3}}])
def test_a_key_without_effect_gets_a_warning(keys):
    with pytest.warns(QirWarning, match="has no effect"):
        device_with("u cz", 3, **keys)


def test_a_name_takes_a_gate_set():
    device = load_device("grid:2x2:rz,sx=14,ecr=133,measure=300,cycle_ns=0.5")
    assert (device.edges, device.gates) == (load_device("grid:2x2").edges, ("rz", "sx", "ecr"))
    assert [device.cycles_of(name, 0) for name in ("rz", "sx", "measure")] == [None, 14, 300]
    assert device.cycle_ns == 0.5
    assert resources_of(load_device("surface7:prx,iswap")).cz_cycles.tolist() == [2] * 8
    with pytest.raises(QirError, match="`sqrtx` is not a gate"):
        load_device("line:3:rz,sqrtx,cz")


def test_a_gate_is_written_under_the_devices_name_for_it():
    assert native_form(device_with("r cz"), Gate.RX_SYM, [0], ["t"]) == ("r", ("t", 0.0))
    assert native_form(device_with("u3 cz"), Gate.RZ_SYM, [0], ["t"]) == ("u3", (0.0, 0.0, "t"))


@pytest.mark.parametrize(
    ("operations", "cause"),
    [
        ([Operation(Gate.H, (0,))], "not native: device runs rz, sx there"),
        ([Operation(Gate.RZZ, (1, 0), (1.0,))], "direction is from 0 to 1"),
        ([Operation(Gate.RZZ, (0, 1), (0.0,))], "takes one above 0 and up to π/2"),
        ([Operation(Gate.RZZ, (0, 1), (math.pi,))], "takes one above 0 and up to π/2"),
        ([Operation(Gate.SX, (0,), start=3)], "multiple of 2 cycles"),
        ([Operation(Gate.MEASURE, (0,), start=2)], "multiple of 8 cycles"),
        ([Operation(Gate.SX, (0,)), Operation(Gate.RZ, (0,), (1.0,), start=2)], "one operation at a time"),
        ([Operation(Gate.RZZ, (0, 1), (1.0,)), Operation(Gate.RZZ, (2, 3), (1.0,), start=8)], "crosstalk"),
        ([Operation(Gate.RESET, (0,)), Operation(Gate.SX, (2,), start=8)], "generator 0"),
    ],
)
def test_a_broken_rule_is_named(operations, cause):
    device = device_with(
        "rz sx rzz",
        4,
        directed=True,
        cycles={"sx": 4, "rzz": 10, "measure": 40, "reset": 40},
        alignment={"pulse": 2, "acquire": 8},
        crosstalk=[[[1, 0], [2, 3]]],
        frequency_groups=[[0, 2], [1], [3]],
        cz_rules=[{"edge": [q, q + 1], "parks": [], "excludes": []} for q in range(3)],
        holds={"reset": "generator"},
    )
    ((row, found),) = violations(GateTable.of(operations), device, timed=True)
    assert (row, cause in found) == (len(operations) - 1, True)


def test_a_wide_opaque_operation_must_lie_on_joined_qubits():
    def causes(*qubits):
        table = GateTable.of([Operation(Gate.OPAQUE, qubits, tag=1)])
        return [cause for _, cause in violations(table, load_device("line:6"), timed=False)]

    assert causes(3, 1, 2) == []
    assert causes(0, 1, 3) == ["opaque on qubits [0, 1, 3]: line:6 has no edges that join them all"]
