"""The `control` key of a device file."""

import json
import warnings

import pytest
from qblox_bench import chip

import qir
from qir.core.devices.loading import device_to_json, load_device
from qir.dialects.pulse import read_pulses

BELL = 'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; bit[2] c; h q[0]; cx q[0], q[1]; c = measure q;'
COMPLETE = {
    "drive_ghz": [5.1, 5.2, 5.3, 5.4, 5.5, 5.6], "drive_amplitude": 0.5, "drive_sigma_ns": 4, "drive_beta": [0.2] * 6,
    "readout_ghz": 7.2, "readout_amplitude": 0.1, "threshold": 0,
    "qubits": [{"qubit": 1, "readout_ghz": 7.3, "readout_amplitude": 0.2, "threshold_degrees": -90}],
    "edges": [{"edge": [1, 0], "cz_samples": [0.1, 0.2], "cz_phases": [0.3, 0.4]}],
    "qblox": [
        {"lines": ["drive0", "drive1"], "slot": 2, "output": 1},
        {"lines": ["coupler1_0"], "slot": 4, "cluster": 2},
        {"lines": ["readout0", "readout1"], "module": "QRM", "slot": 6, "lo_ghz": 7},
    ],
}  # fmt: skip


def test_a_device_reads_back_as_it_was_written(tmp_path):
    device = load_device(str(chip(tmp_path, COMPLETE)))
    (tmp_path / "again.json").write_text(device_to_json(device))
    assert load_device(str(tmp_path / "again.json")) == device
    assert device.control.of_edge(0, 1).cz_phases == (0.4, 0.3)
    assert [device.control.of_qubit(qubit).readout_amplitude for qubit in (0, 1)] == [0.1, 0.2]


def test_a_complete_calibration_gets_no_warning_and_reaches_the_settings(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        text = qir.compile(BELL, chip(tmp_path, COMPLETE), emit="qblox", keep_placement=True).emit()
    settings = {name: entry["settings"] for name, entry in json.loads(text)["sequencers"].items()}
    assert settings["drive1"]["module"]["out1_lo_freq"] + settings["drive1"]["sequencer"]["nco_freq"] == 5.2e9
    assert [settings[f"readout{qubit}"]["sequencer"]["nco_freq"] for qubit in (0, 1)] == [0.2e9, 0.3e9]
    assert settings["readout1"]["sequencer"]["thresholded_acq_rotation"] == 270
    assert settings["coupler0_1"]["cluster"] == 2


@pytest.mark.parametrize("format", ["qblox", "openpulse"])
def test_the_warning_names_the_placeholders_in_use(tmp_path, format):
    control = {**COMPLETE, "qubits": [{"qubit": 0, "drive_beta": 0.1}], "readout_ghz": [7, 7.1] * 3}
    del control["drive_beta"]
    with pytest.warns(qir.QirWarning, match="placeholder values for drive_beta, which"):
        qir.compile(BELL, chip(tmp_path, control), emit=format, keep_placement=True).emit()


@pytest.mark.parametrize(("flux", "kind"), [(None, "couple"), ("qubit", "cz")])
def test_a_cz_plays_on_a_coupler_or_a_qubit(tmp_path, flux, kind):
    result = qir.compile(BELL, chip(tmp_path, flux and {"cz_flux": flux}), emit="openpulse", keep_placement=True)
    (run,) = read_pulses(result.lowered, "test").score
    assert [pulse.kind for pulse in run.pulses if len(pulse.qubits) == 2] == [kind]


@pytest.mark.parametrize(
    ("control", "message"),
    [
        ({"drive_amplitude": [0.5]}, "a list of 6 numbers, one for each qubit"),
        ({"qubits": [{"qubit": 0, "drive_amplitude": 2}]}, r"`control.qubits\[0\].drive_amplitude` must be .* -1 to 1"),
        ({"qubits": [{"qubit": 0, "amp": 0.2}]}, "has no key `amp`"),
        ({"qubits": [{"qubit": 6}]}, "a qubit from 0 to 5"),
        ({"edges": [{"edge": [0, 1]}, {"edge": [1, 0]}]}, "has an entry already"),
        ({"edges": [{"edge": [0, 5]}]}, "edge"),
        ({"qubits": [{"qubit": 0, "drive_beta": 1}]}, "qubits 0 and 2 share a generator"),
        ({"qblox": [{"lines": ["coupler0_5"], "slot": 1}]}, "edge"),
        ({"qblox": [{"lines": ["drive0", "flux0"], "slot": 1}]}, "lines of the same kind"),
        ({"qblox": [{"lines": ["drive0"], "slot": 1, "output": 2}]}, "an output from 0 to 1"),
        ({"qblox": [{"lines": ["drive0"], "slot": 1}, {"lines": ["drive1"], "slot": 1}]}, "has an entry already"),
        ({"qblox": [{"lines": ["drive0"], "slot": 1}, {"lines": ["flux0"], "slot": 1}]}, "holds a QCM_RF already"),
        ({"qblox": [{"lines": ["drive0"], "slot": 1, "module": "QCM"}]}, "lacks the key `lo_ghz`"),
    ],
)
def test_a_mistake_is_a_located_error(tmp_path, control, message):
    with pytest.raises(qir.QirError, match=message) as caught:
        load_device(str(chip(tmp_path, control, frequency_groups=[[0, 2, 4], [1, 3, 5]])))
    assert caught.value.column > 1


def test_a_pass_on_pulse_ops_reaches_every_output(tmp_path):
    (tmp_path / "halve.py").write_text(
        "from xdsl.dialects.builtin import FloatAttr, f64\n"
        "from xdsl.passes import ModulePass\n"
        "class Halve(ModulePass):\n"
        "    name = 'halve'\n"
        "    def apply(self, ctx, module):\n"
        "        for op in module.walk():\n"
        "            if op.name == 'pulse.drag':\n"
        "                op.amplitude = FloatAttr(op.amplitude.value.data / 2, f64)\n"
    )
    options = {"load": [tmp_path / "halve.py"], "after": {"pulse": "halve"}, "keep_placement": True}
    text = 'OPENQASM 3.0; include "stdgates.inc"; qubit q; x q;'
    with pytest.warns(qir.QirWarning) as caught:
        assert "set_awg_gain 8192,8192" in qir.compile(text, "surface7", emit="qblox", **options).emit()
        assert "drag(0.25, " in qir.compile(text, "surface7", emit="openpulse", **options).emit()
        qir.compile(text, "surface7", emit="eqasm", **options)
    assert "@x differs from the device's calibration" in str(caught[-1].message)


@pytest.mark.filterwarnings("ignore:.*placeholder")
def test_a_label_that_pulses_cannot_hold_gets_a_warning():
    with pytest.warns(qir.QirWarning, match="a pulse program has no labels"):
        qir.compile('OPENQASM 3.0; include "stdgates.inc"; qubit q;\n@my.note\nx q;', "surface7", emit="openpulse")
