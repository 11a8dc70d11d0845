import pytest
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CXGate, ECRGate, RZGate, SXGate, XGate
from qiskit.providers import QubitProperties
from qiskit.transpiler import InstructionProperties, Target

from qir.core.devices.device import EdgeCalibration, QubitCalibration
from qir.core.devices.loading import device_from_json, device_to_json
from qir.core.diagnostics import QirError, QirWarning
from qir.qiskit import device_from_target


def target_of(errors, gate=CXGate, qubits=3):
    target = Target(num_qubits=qubits, dt=0.5e-9, qubit_properties=[QubitProperties(1e-4, 2e-4)] * qubits)
    target.add_instruction(SXGate(), {(q,): InstructionProperties(32e-9, 0.001) for q in range(qubits)})
    target.add_instruction(RZGate(Parameter("t")))
    target.add_instruction(Measure(), {(q,): InstructionProperties(1e-6, 0.02) for q in range(qubits)})
    target.add_instruction(gate(), {edge: InstructionProperties(error=error) for edge, error in errors.items()})
    return target


def test_figures_arrive_in_our_units():
    device = device_from_target(target_of({(1, 0): 0.01, (1, 2): 0.02}, ECRGate))
    assert (device.edges, device.directed, device.cycle_ns) == (((1, 0), (1, 2)), True, 0.5)
    assert device.qubit_calibration[2] == pytest.approx(
        QubitCalibration(2, 0.001, 0.02, None, 32, 1000, None, 100, 200)
    )
    assert device.edge_calibration == (EdgeCalibration((1, 0), 0.01), EdgeCalibration((1, 2), 0.02))
    assert device_from_json(device_to_json(device)) == device


def test_a_much_better_direction_is_kept_alone_on_request():
    target = target_of({(0, 1): 0.03, (1, 0): 0.01, (1, 2): 0.011, (2, 1): 0.01})
    plain, choosy = device_from_target(target), device_from_target(target, best_directions=True)
    assert (plain.edges, plain.directed, plain.edge_calibration[0].error) == (((0, 1), (1, 2)), False, 0.02)
    assert (choosy.edges, choosy.directed, choosy.edge_calibration[0].error) == (((1, 0), (1, 2), (2, 1)), True, 0.01)


def test_what_a_broken_edge_cuts_off_is_dead():
    with pytest.warns(QirWarning, match="no working edge to qubit 0"):
        device = device_from_target(target_of({(0, 1): 1.0, (1, 2): 0.01}))
    assert (device.dead_qubits, device.edges) == ((0,), ((1, 2),))


def test_a_target_without_a_coupling_map_is_fully_connected():
    assert len(device_from_target(Target.from_configuration(["u", "cx"], num_qubits=4)).edges) == 6


@pytest.mark.parametrize("given", [Target(), "surface17"])
def test_what_is_no_chip(given):
    with pytest.raises(QirError, match="must"):
        device_from_target(given)


def test_a_target_is_converted_once_until_it_changes():
    target = target_of({(0, 1): 0.01, (1, 2): 0.01})
    first = device_from_target(target)
    assert device_from_target(target) is first
    target["cx"][0, 1].error = 0.5
    assert device_from_target(target).edge_calibration[0].error == 0.5
    target.dt = 1e-9
    assert device_from_target(target).cycle_ns == 1


def test_gates_and_durations_differ_by_qubit_and_by_direction():
    target = target_of({(0, 1): 0.01, (1, 0): 0.01, (1, 2): 0.01, (2, 1): 0.01})
    target.add_instruction(XGate(), {(1,): InstructionProperties(40e-9)})
    for edge, duration in zip(list(target["cx"]), (100e-9, 120e-9, 100e-9, 100e-9)):
        target.update_instruction_properties("cx", edge, InstructionProperties(duration))
    device = device_from_target(target)
    assert [device.cycles_of("cx", *edge) for edge in target["cx"]] == [200, 240, 200, 200]
    assert ["x" in device.gates_on(qubit) for qubit in range(3)] == [False, True, False]
    assert device_from_json(device_to_json(device)) == device


def test_figures_that_cannot_be_meant_are_set_aside():
    target = target_of({(0, 1): 1.0, (1, 0): 1.0, (1, 2): 1.0, (2, 1): 1.0})
    with pytest.warns(QirWarning, match="every edge an error of 1"):
        assert device_from_target(target).edges == ((0, 1), (1, 2))
    target = target_of({(0, 1): 0.01, (1, 2): 0.01})
    target.dt = 1e-19
    with pytest.warns(QirWarning, match="untimed"):
        assert not device_from_target(target).timed
