"""What Qblox's simulator plays for compiled programs."""

import json
import runpy

import numpy as np
import pytest
from qblox_bench import EXAMPLE, bursts, chip, gates, play, prx, rotations, scheduled_times, source_fidelity
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_circuit

import qir

pytestmark = pytest.mark.filterwarnings("ignore:.*placeholder")

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; '
RESET_NS, PULSE_NS, MEASURE_NS = 400, 20, 1000


def compiled(text, device, **options):
    return qir.compile(HEAD + text, device, emit="qblox", **{"keep_placement": True, **options})


def same_up_to_phase(one, other):
    return abs(np.vdot(one, other)) / len(one) == pytest.approx(1, abs=1e-6)


def product(pulses):
    matrix = np.eye(2)
    for _, angle, phase in pulses:
        matrix = prx(angle, phase) @ matrix
    return matrix


def rz(angle):
    return np.diag([1, np.exp(1j * angle)])


@pytest.mark.parametrize("seed", range(2))
def test_the_samples_are_the_sources_unitary_at_the_schedules_times(tmp_path, seed):
    amplitudes = {qubit: 0.3 + 0.1 * qubit for qubit in range(6)}
    device = chip(tmp_path, {"drive_amplitude": list(amplitudes.values()), "drive_beta": 0.7})
    source = random_circuit(4, 5, max_operands=2, seed=seed)
    result = qir.compile(source, device, emit="qblox")
    decoded = gates(play(result.emit()), amplitudes)
    assert [gate[:2] for gate in decoded] == scheduled_times(result)
    assert source_fidelity(source, result, decoded) > 1 - 1e-4


def test_virtual_z_and_the_corrections_of_a_cz_turn_later_pulses(tmp_path):
    control = {"edges": [{"edge": [1, 0], "cz_phases": [0.3, -1.1], "cz_samples": [0.25] * 16 + [-0.25] * 16}]}
    device = chip(
        tmp_path, control, gates=["rz", "sx", "x", "cz"], cycles={"sx": 5, "x": 5, "cz": 10, "measure": 250, "reset": 9}
    )
    source = QuantumCircuit(2)
    source.compose(random_circuit(2, 6, seed=3), inplace=True)
    result = qir.compile(source.measure_all(inplace=False), device, emit="qblox", keep_placement=True)
    played = play(result.emit())
    assert bursts(played.samples["coupler0_1"], 40)[0][1] == pytest.approx(
        [0.25] * 16 + [-0.25] * 16 + [0] * 8, abs=1e-4
    )
    assert source_fidelity(source, result, gates(played, cz_phases={(0, 1): (-1.1, 0.3)})) > 1 - 1e-5
    assert source_fidelity(source, result, gates(played)) < 0.99


def test_loops_run_on_registers_and_carry_their_frames(tmp_path):
    device = chip(
        tmp_path, gates=["rz", "sx", "x", "cz"], cycles={"sx": 5, "x": 5, "cz": 10, "measure": 250, "reset": 9}
    )
    text = "qubit q; rz(0.2) q; for int i in [1:7] { rz(0.4) q; for int j in [1:20] { sx q; rz(0.3) q; } } sx q;"
    result = compiled(text, device, level=0)
    assert result.report["sequencers"]["drive0"]["instructions"] < 120
    pulses = rotations(play(result.emit()).samples["drive0"])
    assert [start for start, *_ in pulses] == list(range(0, 141 * PULSE_NS, PULSE_NS))
    turned = np.cumsum([0.2, *([0.4] + [0.3] * 20) * 7])
    wanted = [turned[1 + 21 * i + j] for i in range(7) for j in range(20)] + [turned[-1]]
    assert np.exp(1j * np.array([phase for *_, phase in pulses])) == pytest.approx(
        np.exp(-1j * np.array(wanted)), abs=1e-3
    )


@pytest.mark.parametrize(("first", "last", "points"), [(100, 20_000, 10), (0, 9, 10), (150_000, 0, 4)])
def test_t1_has_the_right_delay_and_a_bin_at_each_point(tmp_path, first, last, points):
    text = "input duration t; qubit q; bit c; x q; delay[t] q; c = measure q;"
    result = compiled(text, chip(tmp_path), sweep={"t": (first, last, points)}, shots=2)
    played = play(result.emit())
    starts, (times, bins) = (
        [start for start, *_ in rotations(played.samples["drive0"])],
        zip(*played.acquired["readout0"]),
    )
    assert np.subtract(times, starts) - PULSE_NS == pytest.approx(np.tile(np.linspace(first, last, points), 2), abs=0.5)
    assert bins == (*range(points),) * 2
    assert len(set(played.end_ns.values())) == 1
    assert result.report["acquisitions"]["c"][0]["loops"] == [
        {"passes": 2, "stride": 0},
        {"passes": points, "stride": 1},
    ]


def test_ramsey_sweeps_a_phase_inside_a_delay_from_qiskit(tmp_path):
    circuit, wait, phi = QuantumCircuit(1, 1), Parameter("wait"), Parameter("phi")
    circuit.sx(0)
    circuit.delay(wait, 0, "us")
    circuit.rz(phi, 0)
    circuit.sx(0)
    circuit.measure(0, 0)
    sweep = {"wait": (0.1, 0.3, 3), "phi": (-1, 9, 7)}
    played = play(qir.compile(circuit, chip(tmp_path), emit="qblox", keep_placement=True, sweep=sweep).emit())
    pulses = rotations(played.samples["drive0"])
    points = [(ns, angle) for ns in (100, 200, 300) for angle in np.linspace(-1, 9, 7)]
    for (ns, angle), one, other in zip(points, pulses[::2], pulses[1::2], strict=True):
        assert other[0] - one[0] == PULSE_NS + ns
        assert np.abs(product([one, other])) == pytest.approx(
            np.abs(prx(np.pi / 2, 0) @ rz(angle) @ prx(np.pi / 2, 0)), abs=1e-3
        )
        assert np.exp(1j * (one[2] - other[2])) == pytest.approx(np.exp(1j * angle), abs=1e-3)
    assert [slot for _, slot in played.acquired["readout0"]] == list(range(21))


@pytest.mark.parametrize("device", ["own lines", "surface7"])
def test_rabi_sweeps_an_amplitude_up_to_full_scale(tmp_path, device):
    device = chip(tmp_path) if device == "own lines" else device
    text = "input float a; input float b; qubit q; bit c; rx(a * b) q; c = measure q;"
    result = compiled(text, device, sweep={"a": (-np.pi, np.pi, 8)}, bind={"b": 2})
    found = [angle * np.exp(1j * phase) for _, angle, phase in rotations(play(result.emit()).samples["drive0"])]
    assert found == pytest.approx(np.linspace(-2 * np.pi, 2 * np.pi, 8), abs=2e-3)


@pytest.mark.parametrize(
    ("body", "first", "last"),
    [("x q; delay[p] q;", 100, 20_000), ("sx q; delay[1us] q; rz(p) q; sx q;", 0, 6.28), ("rx(p) q;", 0, 3.14)],
)
def test_the_file_does_not_grow_with_the_points(tmp_path, body, first, last):
    text = f"input {'duration' if '[p]' in body else 'float'} p; qubit q; bit c; {body} c = measure q;"
    few, many = (compiled(text, chip(tmp_path), sweep={"p": (first, last, n)}).emit() for n in (10, 200))
    assert len(many) < 1.01 * len(few)


def test_active_reset_flips_each_qubit_only_after_a_one(tmp_path):
    text = "qubit[2] q; bit[2] c; bit d; c = measure q; if (c[0]) x q[0]; if (c[1]) x q[1]; d = measure q[0];"
    result = compiled(text, chip(tmp_path, {"acquire_delay_ns": 148}), shots=4)
    first, second = [0, 1, 1, 0], [1, 1, 0, 0]
    # The last measurement of each shot sends a trigger too, which the next shot must not see.
    played = play(result.emit(), {"readout0": [bit for one in first for bit in (one, 1)], "readout1": second})
    shot_ns = RESET_NS + 4 * result.report["latency_cycles"]
    for line, outcomes in (("drive0", first), ("drive1", second)):
        pulses = rotations(played.samples[line])
        assert [start // shot_ns for start, *_ in pulses] == list(np.flatnonzero(outcomes))
        assert [angle for _, angle, _ in pulses] == pytest.approx([np.pi] * 2, abs=1e-3)
    assert (
        len({tuple(time % shot_ns for time, _ in played.acquired["readout0"][at : at + 2]) for at in (0, 2, 4, 6)}) == 1
    )
    (place,) = result.report["acquisitions"]["c[0]"]
    assert played.results[place["sequencer"]][place["bin"] :: place["loops"][0]["stride"]] == first


@pytest.mark.parametrize(
    ("body", "wanted"),
    [
        ("if (c[0]) x q[2]; if (c[1]) rz(0.7) q[2];", lambda a, b: rz(0.7 * b) @ prx(np.pi * a, 0)),
        (
            "if (c[0]) { sx q[2]; } else { x q[2]; s q[2]; }",
            lambda a, b: prx(np.pi / 2, 0) if a else rz(np.pi / 2) @ prx(np.pi, 0),
        ),
        ("if (c == 1) x q[2];", lambda a, b: prx(np.pi * (a and not b), 0)),
        ("if (c[0] ^ c[1]) { for int i in [1:9] { sx q[2]; } }", lambda a, b: prx(np.pi / 2 * (a != b), 0)),
    ],
)
def test_branches_play_the_right_arm_for_every_outcome(tmp_path, body, wanted):
    device = chip(
        tmp_path, gates=["rz", "sx", "x", "cz"], cycles={"sx": 5, "x": 5, "cz": 10, "measure": 100, "reset": 9}
    )
    text = f"qubit[3] q; bit[2] c; c[0] = measure q[0]; c[1] = measure q[1]; {body} barrier q; sx q[2];"
    result = compiled(text, device, shots=4, level=0)
    outcomes = [(1, 1), (0, 0), (1, 0), (0, 1)]
    played = play(result.emit(), dict(zip(("readout0", "readout1"), zip(*outcomes))))
    assert len(set(played.end_ns.values())) == 1
    shot_ns = played.end_ns["drive2"] // 4
    for shot, outcome in enumerate(outcomes):
        pulses = [pulse for pulse in rotations(played.samples["drive2"]) if (pulse[0] - 8) // (shot_ns - 2) == shot]
        # The frame stays behind, so the two agree up to a last Z rotation.
        difference = product(pulses) @ (prx(np.pi / 2, 0) @ wanted(*outcome)).conj().T
        assert np.abs(difference) == pytest.approx(np.eye(2), abs=5e-3)


@pytest.mark.parametrize("keys", [{}, {"frequency_groups": [[0, 2, 4], [1, 3, 5]], "gates": ["rx", "ry", "cz"]}])
def test_a_qubits_own_amplitude_changes_only_its_samples(tmp_path, keys):
    keys = {**keys, "cycles": {"rotation": 5, "cz": 10, "measure": 250, "reset": 9}}
    text = "qubit[3] q; h q; cz q[0], q[1]; rx(0.4) q;"
    before, after = (
        play(compiled(text, chip(tmp_path, control, **keys)).emit()).samples
        for control in ({}, {"qubits": [{"qubit": 2, "drive_amplitude": 0.6}]})
    )
    assert [line for line in before if not np.array_equal(before[line], after[line])] == ["drive2"]
    assert after["drive2"] == pytest.approx(1.2 * before["drive2"], abs=2e-4)


def test_a_slow_line_starts_early_and_long_waits_are_exact(tmp_path):
    control = {"readout_latency_ns": 30, "qubits": [{"qubit": 1, "drive_latency_ns": 7}]}
    text = "qubit[2] q; bit c; x q; delay[393196ns] q; x q; barrier q; c = measure q[0];"
    played = play(compiled(text, chip(tmp_path, control)).emit())
    for line, offset in (("drive0", 30), ("drive1", 23)):
        assert [start - offset for start, *_ in rotations(played.samples[line])] == [0, 393_216]
    assert played.acquired["readout0"] == [(393_236, 0)]
    assert np.abs(played.samples["readout0"][393_235:]) == pytest.approx([0] + [0.1] * MEASURE_NS, abs=1e-4)


def test_rounds_that_come_unrolled_are_rolled_to_fit(tmp_path):
    rounds = 2600
    text = f"qubit[2] q; bit[{rounds}] c; " + "".join(f"c[{n}] = measure q[1];" for n in range(rounds))
    result = compiled(text, chip(tmp_path), level=0)
    assert result.report["sequencers"]["readout1"]["instructions"] < 40
    assert play(result.emit(), render_ns=0).acquired["readout1"] == [(MEASURE_NS * n, n) for n in range(rounds)]
    assert result.report["acquisitions"]["c[2599]"][0]["bin"] == 2599


def test_the_example_loads_a_dummy_cluster_and_plots_its_waveforms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # The assembler leaves files where it runs.
    wiring = [
        {"lines": ["drive0"], "slot": 3, "output": 1, "attenuation_db": 10},
        {"lines": ["drive1"], "module": "QCM", "slot": 5, "output": 2, "lo_ghz": 5.5},
        {"lines": ["coupler0_1", "flux0", "flux1"], "slot": 5},
        {"lines": ["readout1", "readout0"], "slot": 8, "lo_ghz": 7.2},
    ]
    text = "input duration t; qubit[2] q; bit c; h q[0]; cx q[0], q[1]; delay[t] q; c = measure q[0]; if (c) x q[1];"
    result = compiled(text, chip(tmp_path, {"qblox": wiring, "threshold": 0.02}), sweep={"t": (0, 1e5, 5)})
    program, example = json.loads(result.emit())["sequencers"], runpy.run_path(str(EXAMPLE))
    clusters = example["dummy_clusters"](program)
    try:
        loaded = example["load"](program, clusters)
        assert loaded["readout0"] is clusters[1].module8.sequencer1
        assert loaded["readout0"].nco_freq() == pytest.approx(-200e6)
        assert loaded["readout0"].thresholded_acq_threshold() == pytest.approx(20)
        assert (loaded["drive1"].connect_out2(), loaded["drive1"].connect_out3()) == ("I", "Q")
        example["plot"](loaded, "waveforms.png")
    finally:
        clusters[1].close()
    assert (tmp_path / "waveforms.png").read_bytes().startswith(b"\x89PNG")
