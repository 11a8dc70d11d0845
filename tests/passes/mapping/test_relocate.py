import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import qir
from qir.core.devices.calibration import success_probability
from qir.core.devices.device import EdgeCalibration, QubitCalibration
from qir.core.devices.loading import device_to_json, exclude, load_device
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError

CIRCUIT = """OPENQASM 2.0; include "qelib1.inc"; qreg q[4]; creg c[4];
ry(0.3) q; ccx q[0], q[1], q[2]; barrier q; rx(0.2) q[1]; cx q[2], q[0]; measure q[0] -> c[0]; measure q[3] -> c[3];"""


def calibrated(name, seed):
    device, draw = load_device(name), np.random.default_rng(seed).uniform
    return replace(
        device,
        qubit_calibration=tuple(QubitCalibration(q, draw(0, 0.01), draw(0, 0.1)) for q in range(device.qubits)),
        edge_calibration=tuple(EdgeCalibration(edge, draw(0, 0.05)) for edge in device.edges),
    )


@pytest.mark.parametrize("seed", range(3))
def test_no_other_embedding_is_likelier_to_succeed(seed):
    device = calibrated("grid:2x3", seed)
    program = qir.compile(CIRCUIT, device, passes="decompose,place,route,relocate,lower").program
    (table,) = program.body
    moved = (table.relabel(places) for places in permutations(range(device.qubits)))
    legal = (replace(program, body=(other,)) for other in moved if not any(violations(other, device, timed=False)))
    assert success_probability(program) == pytest.approx(max(map(success_probability, legal)))


@pytest.mark.parametrize(("name", "output"), [("qx5", "out.qasm"), ("surface17", "out.cq")])
def test_the_moved_program_is_still_the_circuit(referee, tmp_path, name, output):
    device = exclude(calibrated(name, 1), [0])
    result = qir.compile(CIRCUIT.replace("barrier q;", ""), device, objective="fidelity")
    (tmp_path / "in.qasm").write_text(result.source.text)
    (tmp_path / output).write_text(result.emit())
    referee.check.check(tmp_path / "in.qasm", tmp_path / output, result.report, json.loads(device_to_json(device)))
    assert 0 not in result.report["initial_layout"]


@pytest.mark.parametrize("place", range(0, 16, 5))
def test_pins_hold_whether_an_option_or_the_source_gives_them(place):
    device = calibrated("grid:4x4", 2)
    by_option = qir.compile(CIRCUIT, device, objective="fidelity", initial_layout={1: place})
    by_source = qir.compile(
        f"OPENQASM 3.0;\nbit c; U(1, 0, 0) ${place}; c = measure ${place};", device, objective="fidelity"
    )
    assert by_option.report["initial_layout"][1] == by_source.report["bits"]["c"] == place


def test_it_needs_a_routed_program_and_error_rates():
    with pytest.raises(QirError, match="right after `route`"):
        qir.compile(CIRCUIT, calibrated("line:4", 0), passes="relocate")
    with pytest.raises(QirError, match="no `calibration`"):
        qir.compile(CIRCUIT, "line:4", passes="decompose,place,route,relocate")


def test_a_program_of_one_empty_loop_stays_where_it_is():
    source = "OPENQASM 3; qubit q; for int i in [1:5000] { U(0, 0, 0) q; }"
    assert qir.compile(source, calibrated("qx5", 0), level=1, objective="fidelity").report["gates"] == 0
