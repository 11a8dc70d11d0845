import math
from dataclasses import replace

import pytest

from qir.core.conditions import Compare
from qir.core.devices.calibration import calibration_of, success_probability
from qir.core.devices.device import EdgeCalibration, QubitCalibration
from qir.core.devices.loading import load_device
from qir.core.gates import Gate
from qir.core.program import For, If, Program
from qir.core.table import GateTable, Operation

NOISY = replace(
    load_device("line:3"),
    qubit_calibration=(QubitCalibration(0, 0.001, 0.02), QubitCalibration(1, 0.003, 0.04)),
    edge_calibration=(EdgeCalibration((1, 0), 0.01), EdgeCalibration((1, 2), 0.05)),
)
DECAY_PER_NS = (1 / (6 * 10) + 1 / (3 * 20)) / 1000
CX, X = Operation(Gate.CX, (0, 1)), Operation(Gate.X, (0,))


def success(device, *body, timed=False):
    nodes = tuple(GateTable.of(node) if isinstance(node, list) else node for node in body)
    return success_probability(Program((), (), nodes, device=device, physical=True, timed=timed))


def decaying(name):
    return replace(load_device(name), qubit_calibration=(QubitCalibration(0, rotation_ns=20, t1_us=10, t2_us=20),))


def test_a_missing_figure_is_the_median():
    assert calibration_of(NOISY).measure_error.tolist() == pytest.approx([0.02, 0.04, 0.03])


def test_there_is_no_estimate_without_calibration():
    assert success(load_device("line:3"), [CX]) is None


def test_errors_multiply():
    operations = [CX, Operation(Gate.SWAP, (1, 2)), Operation(Gate.MEASURE, (1,)), Operation(Gate.BARRIER, (0, 1))]
    assert success(NOISY, operations) == pytest.approx(0.99 * 0.95**3 * 0.96)


@pytest.mark.parametrize(("theta", "pulses"), [(0, 0), (math.pi / 2, 1), (-math.pi, 1), (0.3, 2)])
def test_a_rotation_costs_its_pulses(theta, pulses):
    assert success(NOISY, [Operation(Gate.U, (0,), (theta, 0.1, 0.2))]) == pytest.approx(0.999**pulses)


def test_a_loop_repeats_and_a_branch_counts_as_its_worse_arm():
    cx, x = (GateTable.of([CX]),), (GateTable.of([X]),)
    assert success(NOISY, For(10, cx), If(Compare((0,), "==", 1), x, cx)) == pytest.approx(0.99**11)


def test_a_qubit_decays_between_its_operations_only():
    pulses = [Operation(Gate.RX, (qubit,), (1.0,), start=start) for qubit, start in ((0, 5), (0, 106), (1, 900))]
    assert success(decaying("surface7"), pulses, timed=True) == pytest.approx(math.exp(-2000 * DECAY_PER_NS))


def test_an_untimed_program_runs_as_late_as_it_can():
    late = Operation(Gate.X, (1,))
    assert success(decaying("line:2"), [late, X, X, X, CX]) == 1
    assert success(decaying("line:2"), [CX, X, X, X, CX]) == pytest.approx(math.exp(-60 * DECAY_PER_NS))
